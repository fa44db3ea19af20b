"""The table of plan formats, and the reading of a plan in whichever it turns out to be."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue import Venue
from loaders.files.archives import Member, members
from loaders.files.text import opening_text
from loaders.plans.assembly.assemble import assemble
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.corrections import corrected, recategorised, with_mapped_settings
from loaders.plans.dxf.files import is_dxf
from loaders.plans.dxf.reader import read_dxf
from loaders.plans.gis import is_gis, read_gis
from loaders.plans.gtfs import is_gtfs, read_gtfs
from loaders.plans.ifc.reader import is_ifc, read_ifc
from loaders.plans.imdf import is_imdf, read_imdf
from loaders.plans.indoorgml import is_indoorgml, read_indoorgml
from loaders.plans.osm import is_osm, read_osm
from loaders.plans.reading import Reading, id_from_file_name
from loaders.plans.venue_file.reader import is_venue_file, read_venue_file


@dataclass(frozen=True, kw_only=True)
class PlanFormat:
    name: str
    """As `--format`, the report and the mapping file spell it."""
    title: str
    detect: Callable[[Member], bool]
    """Whether a file is in this format, or is the sign of a set of files that is."""
    read: Callable[[list[Member], str, Reading], Sketch | Venue]
    """Given the files, and their name for messages. A sketch goes on to the assembly."""
    several_files: bool = False
    """It is given every file at the path, and not just the one that it detected."""
    options: tuple[str, ...] = ("--infer-doors", "--language")
    """The command line's options that it heeds, of those that not every format does."""


FORMATS = (
    PlanFormat(
        name="gtfs",
        title="GTFS",
        detect=is_gtfs,
        read=read_gtfs,
        several_files=True,
        options=("--station", "--length-unit"),
    ),
    PlanFormat(name="imdf", title="IMDF", detect=is_imdf, read=read_imdf, several_files=True),
    PlanFormat(
        name="geojson",
        title="venue GeoJSON",
        detect=is_venue_file,
        read=read_venue_file,
        options=(),
    ),
    PlanFormat(name="osm", title="OpenStreetMap", detect=is_osm, read=read_osm),
    PlanFormat(name="ifc", title="IFC", detect=is_ifc, read=read_ifc, options=("--infer-doors",)),
    PlanFormat(
        name="indoorgml",
        title="IndoorGML",
        detect=is_indoorgml,
        read=read_indoorgml,
        options=("--infer-doors", "--length-unit"),
    ),
    PlanFormat(
        name="gis",
        title="GIS layers",
        detect=is_gis,
        read=read_gis,
        several_files=True,
        options=("--infer-doors", "--language", "--length-unit"),
    ),
    PlanFormat(
        name="dxf",
        title="DXF",
        detect=is_dxf,
        read=read_dxf,
        several_files=True,
        options=("--infer-doors", "--length-unit"),
    ),
)
"""The first that detects any of the files is read."""

_SUFFIXES = (".pbf", ".osm", ".xml", ".ifc", ".gml", ".geojson", ".json")
"""Of one plan in several forms, the first is read: exports lose something."""


def read_plan(
    path: Path, reading: Reading, format_name: str | None = None
) -> tuple[Venue, PlanFormat]:
    """The venue, and the format that it was read as: the one named, or else the one detected."""
    files, place = members(path), str(path)
    stated = next((each for each in FORMATS if each.name == format_name), None)
    plan_format = stated or _detected(files, place, reading)
    if not plan_format.several_files:
        files = [_only_plan(files, place, reading)]
        plan_format = stated or _detected(files, place, reading)
    reading = with_mapped_settings(reading)
    plan = recategorised(plan_format.read(files, place, reading), reading)
    venue = assemble(plan, place, reading) if isinstance(plan, Sketch) else plan
    venue = corrected(venue, reading.mapping, reading.notes)
    if unread := list(reading.mapping.unread()):
        reading.notes.warn("settings in the mapping file that mean nothing here", *unread)
    return venue, plan_format


def _detected(files: list[Member], place: str, reading: Reading) -> PlanFormat:
    for plan_format in FORMATS:
        if any(map(plan_format.detect, files)):
            return plan_format
    if len(files) == 1 and opening_text(files[0])[:1] in "{[":
        reading.json(files[0])  # If it is empty or broken, that is the cause to name.
    titles = ", ".join(each.title for each in FORMATS)
    what = f"{files[0].place} is not a plan" if len(files) == 1 else f"{place} holds no plan"
    raise InvalidInputError(
        f"{what} in a format that crowdpath recognises ({titles}); "
        "if it is one of them, name it with --format"
    )


def _only_plan(files: list[Member], place: str, reading: Reading) -> Member:
    if len(files) == 1:
        return files[0]
    plans = [file for file in files if any(each.detect(file) for each in FORMATS)]
    plans = sorted(plans or [f for f in files if f.name.endswith(_SUFFIXES)], key=_preference)
    if not plans:
        raise InvalidInputError(f"{place} holds no plan; name its file")
    if len({(file.folder, id_from_file_name(file.name)) for file in plans}) > 1:
        raise InvalidInputError(f"{place} holds several plans; name one", [f.place for f in plans])
    for other in plans[1:]:
        reading.notes.skipped(f"other forms of {plans[0].name}", other.place)
    return plans[0]


def _preference(file: Member) -> list[bool]:
    return [not file.name.endswith(suffix) for suffix in _SUFFIXES]
