"""The options that `check` and `load venue` share, and the reading that they ask for."""

import argparse
import json
import sys
from pathlib import Path

from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates
from loaders.plans.formats import PlanFormat, read_plan
from loaders.plans.reading import Reading
from loaders.plans.report import PlanReport

_METRES_PER_UNIT = {"metres": 1.0, "meters": 1.0, "m": 1.0, "feet": 0.3048, "ft": 0.3048}


def add_plan_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("path", type=Path, metavar="PATH", help="a file, a folder or a zip")
    formats = [each.value for each in PlanFormat]
    add("--format", type=str.lower, choices=formats, help="instead of detecting it")
    add("--encoding", help="such as cp1252, instead of detecting it")
    add("--json", action="store_true", help="print the whole report as JSON")

    add = parser.add_argument_group("the venue, instead of what the file says").add_argument
    add("--id")
    add("--name")
    add("--timezone", metavar="ZONE", help="an IANA name, such as Europe/Paris")
    add("--max-density", type=float, metavar="N", help="people/m² in a full partition")
    systems = [each.value for each in Coordinates]
    add("--coordinates", type=str.lower, choices=systems, help="degrees, or metres")

    add = parser.add_argument_group("IMDF and OpenStreetMap").add_argument
    add("--infer-doors", action="store_true", help="join rooms with no door to the corridor")
    add("--language", metavar="TAG", help="of the names, such as fr")

    add = parser.add_argument_group("GTFS").add_argument
    add("--station", metavar="ID", help="leave it out for a list")
    add("--length-unit", type=str.lower, choices=_METRES_PER_UNIT, help="default: metres")


def read_as_asked(arguments: argparse.Namespace) -> tuple[Venue, PlanReport]:
    reading = Reading(
        id=arguments.id,
        name=arguments.name,
        timezone=arguments.timezone,
        max_density=arguments.max_density,
        coordinates=arguments.coordinates and Coordinates(arguments.coordinates),
        encoding=arguments.encoding,
        language=arguments.language,
        station=arguments.station,
        metres_per_length_unit=_METRES_PER_UNIT.get(arguments.length_unit),
        infer_doors=arguments.infer_doors,
        show_progress=True,
    )
    stated_format = arguments.format and PlanFormat(arguments.format)
    venue, plan_format = read_plan(arguments.path, reading, stated_format)
    for flag, is_given, formats in (
        ("--station", arguments.station, {PlanFormat.GTFS}),
        ("--length-unit", arguments.length_unit, {PlanFormat.GTFS}),
        ("--infer-doors", arguments.infer_doors, {PlanFormat.IMDF, PlanFormat.OSM}),
        ("--language", arguments.language, {PlanFormat.IMDF, PlanFormat.OSM}),
    ):
        if is_given and plan_format not in formats:
            reading.notes.warn(f"options that mean nothing for {plan_format.value}", flag)
    return venue, PlanReport(venue, plan_format, list(reading.notes))


def print_report(report: PlanReport, arguments: argparse.Namespace, last_words: str = "") -> None:
    text = (
        json.dumps(report.as_json(), indent=2) if arguments.json else report.as_text() + last_words
    )
    # A name that the terminal cannot show must not fail a load that has succeeded.
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="backslashreplace").decode(encoding))
