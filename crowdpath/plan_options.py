"""The options that `check` and `load venue` share, and the reading that they ask for."""

import argparse
import json
import sys
from pathlib import Path

from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, Model
from loaders.plans.formats import FORMATS, read_plan
from loaders.plans.guessing.units import METRES_PER_UNIT
from loaders.plans.mapping.sections import Section, read_mapping
from loaders.plans.reading import Reading
from loaders.plans.report import PlanReport


def add_plan_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("path", type=Path, metavar="PATH", help="a file, a folder or a zip")
    formats = [each.name for each in FORMATS]
    add("--format", type=str.lower, choices=formats, help="instead of detecting it")
    add("--encoding", help="such as cp1252, instead of detecting it")
    add(
        "--length-unit",
        type=str.lower,
        choices=METRES_PER_UNIT,
        metavar="UNIT",
        help="of the file's lengths: m, cm, mm, ft or in",
    )
    add("--mapping", type=Path, metavar="FILE", help="a TOML file of settings and corrections")
    add("--json", action="store_true", help="print the whole report as JSON")

    add = parser.add_argument_group("the venue, instead of what the file says").add_argument
    add("--id")
    add("--name")
    add("--timezone", metavar="ZONE", help="an IANA name, such as Europe/Paris")
    add("--max-density", type=float, metavar="N", help="people/m² in a full partition")
    systems = [each.value for each in Coordinates]
    add("--coordinates", type=str.lower, choices=systems, help="degrees, or metres")
    models = [each.value for each in Model]
    add("--model", type=str.lower, choices=models, help="default: as stored, or flow if new")

    add = parser.add_argument_group(
        "plans that are drawn: all but venue GeoJSON and GTFS"
    ).add_argument
    add("--infer-doors", action="store_true", help="join rooms with no door to the corridor")
    add("--language", metavar="TAG", help="of the names, such as fr")

    add = parser.add_argument_group("GTFS").add_argument
    add("--station", metavar="ID", help="leave it out for a list")


def read_as_asked(arguments: argparse.Namespace) -> tuple[Venue, PlanReport]:
    reading = Reading(
        id=arguments.id,
        name=arguments.name,
        timezone=arguments.timezone,
        max_density=arguments.max_density,
        coordinates=arguments.coordinates and Coordinates(arguments.coordinates),
        model=arguments.model and Model(arguments.model),
        mapping=read_mapping(arguments.mapping) if arguments.mapping else Section(),
        encoding=arguments.encoding,
        language=arguments.language,
        station=arguments.station,
        metres_per_length_unit=METRES_PER_UNIT.get(arguments.length_unit),
        infer_doors=arguments.infer_doors,
        show_progress=True,
    )
    venue, plan_format = read_plan(arguments.path, reading, arguments.format)
    for flag, is_given in (
        ("--station", arguments.station),
        ("--length-unit", arguments.length_unit),
        ("--infer-doors", arguments.infer_doors),
        ("--language", arguments.language),
    ):
        if is_given and flag not in plan_format.options:
            reading.notes.warn(f"options that mean nothing for {plan_format.name}", flag)
    model = venue.model if "model" in reading.stated else None
    return venue, PlanReport(venue, plan_format, reading, model)


def print_report(report: PlanReport, arguments: argparse.Namespace, last_words: str = "") -> None:
    text = (
        json.dumps(report.as_json(), indent=2) if arguments.json else report.as_text() + last_words
    )
    # A name that the terminal cannot show must not fail a load that has succeeded.
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="backslashreplace").decode(encoding))
