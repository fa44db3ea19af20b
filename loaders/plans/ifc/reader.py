"""Reads an IFC file as a sketch."""

import re

import numpy as np

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.venue.plan import Coordinates
from loaders.files.archives import Member
from loaders.files.extras import require_extra
from loaders.files.isolation import parse_in_isolation
from loaders.files.json_files import MAX_NESTING
from loaders.files.text import opening_text
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.ifc.placing import placed
from loaders.plans.ifc.sketching import draw_model
from loaders.plans.ifc.storeys import levels_of
from loaders.plans.reading import Reading, id_from_file_name

_XML_SIGN = re.compile(r"<(\w+:)?(ifcXML|iso_10303_28)\b")
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']{0,40})'", re.I)
_KNOWN_SCHEMA = re.compile(r"IFC(2X3|4X3|4X[12]|4)(_\w+)?", re.I)
_TEXT_OR_COMMENT = re.compile(r"'[^']*+(?:'|\Z)|/\*(?s:.*?)(?:\*/|\Z)")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"()"))


def is_ifc(file: Member) -> bool:
    text = opening_text(file)
    return text.upper().startswith("ISO-10303-21") or bool(_XML_SIGN.search(text))


def read_ifc(files: list[Member], _: str, reading: Reading) -> Sketch:
    place, notes = files[0].place, reading.notes
    require_extra("ifc", "ifcopenshell", place)
    from loaders.plans.ifc.parsing import parse_ifc

    model = parse_in_isolation(parse_ifc, _checked(reading.text(files[0]), place), place)
    for why, subject in model.skipped:
        notes.skipped(why, subject)
    if not model.rooms:
        raise InvalidInputError(f"{place} has spaces, but none of them has a shape")
    levels = levels_of(model, reading.mapping.section("ifc"), notes)
    sketch = Sketch(
        id=id_from_file_name(place),
        name=model.name,
        coordinates=Coordinates.LOCAL,
        joins_are_stated=True,
        level_names={level.number: level.name for level in levels if level.name},
    )
    draw_model(sketch, model, levels, reading)
    if model.map_conversion and reading.coordinates is not Coordinates.LOCAL:
        return placed(sketch, model.map_conversion, notes)
    return sketch


def _checked(text: str, place: str) -> str:
    """The text as the parser wants it. The parser would take half a file for a whole one."""
    if _XML_SIGN.search(text[:4096]):
        raise InvalidInputError(f"{place} is ifcXML; export the model as .ifc instead")
    if not (stated := _SCHEMA.search(text)):
        raise InvalidInputError(f"{place} is no IFC file: it names no FILE_SCHEMA")
    if not (known := _KNOWN_SCHEMA.fullmatch(stated[1])):
        raise InvalidInputError(
            f"{place} is in the schema {stated[1]!r}; export the model as IFC2X3 or IFC4"
        )
    structure = _TEXT_OR_COMMENT.sub("", text)
    if "END-ISO-10303-21" not in structure[-4096:].upper():
        raise InvalidInputError(f"{place} is cut short: it does not end with END-ISO-10303-21")
    brackets = np.frombuffer(structure.encode().translate(None, _NOT_BRACKETS), dtype=np.int8)
    if (
        np.cumsum(np.where(brackets == ord("("), np.int8(1), np.int8(-1)), dtype=np.int32).max()
        > MAX_NESTING
    ):
        raise LimitExceededError(f"{place} is nested deeper than the limit of {MAX_NESTING} levels")
    schema = known[1].upper().replace("4X3", "4X3_ADD2")
    text = f"{text[: stated.start(1)]}IFC{schema}{text[stated.end(1) :]}".lstrip()
    # The standard wants every other letter escaped, but some tools write them as they are.
    return re.sub(
        r"[^\0-\x7f]+", lambda run: f"\\X4\\{run[0].encode('utf-32-be').hex().upper()}\\X0\\", text
    )
