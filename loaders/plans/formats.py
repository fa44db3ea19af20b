"""Reads a floor plan in whichever format it turns out to be."""

import re
from enum import Enum
from pathlib import Path

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue import Venue
from loaders.files.archives import MEGABYTE, Member, members
from loaders.files.text import opening_text
from loaders.plans.gtfs import read_gtfs
from loaders.plans.gtfs.feed import table_name
from loaders.plans.imdf import read_imdf
from loaders.plans.imdf.archive import feature_type
from loaders.plans.osm import read_osm
from loaders.plans.osm.pbf_files import is_pbf
from loaders.plans.reading import Reading, id_from_file_name
from loaders.plans.venue_file.reader import read_venue_file


class PlanFormat(Enum):
    GEOJSON = "geojson"
    IMDF = "imdf"
    OSM = "osm"
    GTFS = "gtfs"


_SUFFIXES = (".pbf", ".osm", ".xml", ".geojson", ".json")
"""Of one plan in several forms, the first is read: exports lose something."""

_JSON_SIGNS = (
    (PlanFormat.GEOJSON, re.compile(r'"feature"\s*:\s*"\s*(partition|door)', re.I)),
    (PlanFormat.IMDF, re.compile(r'"feature_type"\s*:\s*"', re.I)),
    (PlanFormat.OSM, re.compile(r'"(elements|indoor|highway|other_tags)"\s*:', re.I)),
)


def read_plan(
    path: Path, reading: Reading, plan_format: PlanFormat | None = None
) -> tuple[Venue, PlanFormat]:
    """The venue, and the format that it was read as."""
    files, place = members(path), str(path)
    plan_format = plan_format or _format_of_set(files, path)
    if plan_format is PlanFormat.GTFS:
        return read_gtfs(files, place, reading), plan_format
    if plan_format is PlanFormat.IMDF:
        return read_imdf(files, place, reading), plan_format
    file = _only_plan(files, place, reading)
    plan_format = plan_format or _format_of_file(file)
    if plan_format is PlanFormat.IMDF:
        return read_imdf([file], place, reading), plan_format
    read = read_osm if plan_format is PlanFormat.OSM else read_venue_file
    return read(file, reading), plan_format


def _format_of_set(files: list[Member], path: Path) -> PlanFormat | None:
    if any(table_name(file) in ("stops", "pathways") for file in files):
        if [file.place for file in files] == [path.as_posix()]:
            raise InvalidInputError(f"{path} is one file of a GTFS feed; name its folder or zip")
        return PlanFormat.GTFS
    if len(files) > 1 and any(feature_type(file) == "unit" for file in files):
        return PlanFormat.IMDF
    return None


def _only_plan(files: list[Member], place: str, reading: Reading) -> Member:
    if len(files) == 1:
        return files[0]
    plans = [file for suffix in _SUFFIXES for file in files if file.name.endswith(suffix)]
    plans = [file for file in plans if _sign_of(file)] or plans
    if not plans:
        raise InvalidInputError(
            f"{place} holds no venue GeoJSON, IMDF, OpenStreetMap or GTFS files"
        )
    if len({(file.folder, id_from_file_name(file.name)) for file in plans}) > 1:
        if any(feature_type(file) in ("manifest", "level", "opening") for file in plans):
            raise InvalidInputError(f"{place} looks like IMDF, but it has no unit.geojson")
        raise InvalidInputError(f"{place} holds several plans; name one", [f.place for f in plans])
    for other in plans[1:]:
        reading.notes.skipped(f"other forms of {plans[0].name}", other.place)
    return plans[0]


def _format_of_file(file: Member) -> PlanFormat:
    if sign := _sign_of(file):
        return sign
    if opening_text(file)[:1] in "{[":
        return PlanFormat.GEOJSON
    raise InvalidInputError(
        f"{file.place} is not a venue GeoJSON, IMDF, OpenStreetMap or GTFS file; "
        "if it is one, name its format with --format"
    )


def _sign_of(file: Member) -> PlanFormat | None:
    """By its content, whatever its name."""
    if is_pbf(file) or opening_text(file).startswith("<"):
        return PlanFormat.OSM
    text = opening_text(file, 16 * MEGABYTE)
    return next((plan_format for plan_format, sign in _JSON_SIGNS if sign.search(text)), None)
