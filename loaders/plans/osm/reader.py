"""Reads any of OpenStreetMap's file formats as a sketch."""

import re
from collections.abc import Iterable

from shapely import LineString, Point

from crowdmodel.errors import LimitExceededError
from loaders.files.archives import Member
from loaders.files.json_files import as_object
from loaders.files.text import opening_text
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.osm.context import Surroundings, let_rooms
from loaders.plans.osm.elements import Element
from loaders.plans.osm.json_exports import read_export, read_overpass
from loaders.plans.osm.levels import parse_levels
from loaders.plans.osm.pbf_files import is_pbf, read_pbf
from loaders.plans.osm.sketching import Sketcher
from loaders.plans.osm.tagging import Role, bears_on_walking, is_door, is_inside, role_of
from loaders.plans.osm.xml_files import read_xml
from loaders.plans.reading import Reading, has_sign, id_from_file_name

MAX_COPIES = 200_000
"""Elements times the levels that each is on."""

_XML_SIGN = re.compile(r"^(?=<).*<(osm|!DOCTYPE\s+osm)", re.I | re.S)
_JSON_SIGN = re.compile(r'"(elements|indoor|highway|other_tags)"\s*:', re.I)


def is_osm(file: Member) -> bool:
    return is_pbf(file) or bool(_XML_SIGN.search(opening_text(file))) or has_sign(file, _JSON_SIGN)


def read_osm(files: list[Member], _: str, reading: Reading) -> Sketch:
    elements = _distinct(_elements(files[0], reading), reading)
    return _sketch(elements, files[0].place, reading)


def _elements(file: Member, reading: Reading) -> Iterable[Element]:
    if is_pbf(file):
        return read_pbf(file).elements(reading.notes)
    if opening_text(file).startswith("<"):
        return read_xml(file, reading).elements(reading.notes)
    document = reading.json(file)
    if "elements" in as_object(document):
        return read_overpass(document, file.place, reading).elements(reading.notes)
    return read_export(document, file.place, reading)


def _distinct(elements: Iterable[Element], reading: Reading) -> list[Element]:
    """Some exports give each closed way twice: as a line, and as a polygon."""
    ordered = sorted(elements, key=lambda element: element.id)
    areas = {element.id for element in ordered if element.shape.area}
    distinct = []
    for element in ordered:
        if isinstance(element.shape, LineString) and element.id in areas:
            reading.notes.skipped("lines that repeat a polygon", element.id)
        else:
            distinct.append(element)
    return distinct


def _sketch(elements: list[Element], place: str, reading: Reading) -> Sketch:
    sketch = Sketch(id=id_from_file_name(place))
    sketcher = Sketcher(sketch, reading)
    draw = {
        Role.SPACE: sketcher.space,
        Role.OPENING: sketcher.opening,
        Role.PATH: sketcher.path,
        Role.LIFT_STOP: sketcher.lift_stop,
        Role.BARRIER: sketcher.barrier,
        Role.LEVEL: sketcher.level,
        Role.BUILDING: sketcher.building,
        Role.POINT: sketcher.point,
    }
    undecided, copies = [], 0
    for element in elements:
        if (role := role_of(element)) is None:
            if bears_on_walking(element.tags) and not isinstance(element.shape, Point):
                message = "ways indoors whose tags name nothing to walk on or around"
                reading.notes.skipped(message, element.id)
            continue
        levels, repeats = (
            parse_levels(element.tags.get(key, "")) for key in ("level", "repeat_on")
        )
        if levels is None or repeats is None:
            reading.notes.skipped("elements whose level is no number, list or range", element.id)
        elif (copies := copies + len(levels + repeats)) > MAX_COPIES:
            raise LimitExceededError(
                f"{place} has more than the limit of {MAX_COPIES:,} elements over all its levels"
            )
        elif _depends_on_surroundings(element, role, has_level=bool(levels + repeats)):
            undecided.append((element, role))
        else:
            draw[role](element, levels, repeats)

    surroundings = Surroundings(sketch)
    for element, role in undecided:
        if role is Role.PATH and surroundings.is_joined_by(element.shape):
            reading.notes.inferred("level 0, for footways that state none", element.id)
            sketcher.path(element, (), ())
        elif role is Role.LIFT_STOP and (levels := surroundings.levels_at(element.shape)):
            reading.notes.inferred("levels of lifts, from the floors around them", element.id)
            sketcher.lift_stop(element, levels, ())
    surroundings = Surroundings(sketch)
    for element, role in undecided:
        if role is Role.OPENING and surroundings.levels_at(element.shape):
            sketcher.opening(element, (), ())
    let_rooms(sketch, sketcher.tenants, reading.notes)
    return sketch


def _depends_on_surroundings(element: Element, role: Role, *, has_level: bool) -> bool:
    if role is Role.PATH:
        return not is_inside(element.tags)
    if role is Role.OPENING:
        return not is_door(element.tags) and not is_inside(element.tags)
    return role is Role.LIFT_STOP and not has_level
