"""Reads an IMDF archive as a sketch."""

import re
from collections.abc import Iterator, Mapping

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import Member
from loaders.files.json_files import as_object
from loaders.notes import Notes
from loaders.plans.assembly.hours import weekly_hours
from loaders.plans.assembly.sketch import Opening, Passage, Sketch, Space
from loaders.plans.imdf.archive import Archive, Feature, feature_type, read_archive
from loaders.plans.imdf.levels import level_names, ordinals_by_id
from loaders.plans.imdf.marks import marked_unless_nearly_all
from loaders.plans.imdf.units import category_of, spaces_and_barriers
from loaders.plans.reading import Reading, has_sign, id_from_file_name
from loaders.plans.venue_file.reader import is_venue_file

_SIGN = re.compile(r'"feature_type"\s*:\s*"', re.I)
_UNIT_SIGN = re.compile(r'"(feature_type|level_id)"\s*:', re.I)

_FOR_VEHICLES = frozenset({"automobile", "bicycle"})
_NOT_FOR_VISITORS = frozenset({"service", "emergencyexit"})
_ENTRANCES = frozenset({"pedestrian.principal", "pedestrian.transit", "emergencyexit"})
_LOCKS = frozenset({"badgereader", "fingerprintreader", "keyaccess", "passwordaccess"})
_NOT_FOR_WHEELCHAIRS = frozenset({"turnstile", "revolving"})


def is_imdf(file: Member) -> bool:
    sign = _UNIT_SIGN if feature_type(file) == "unit" else _SIGN
    return has_sign(file, sign) and not is_venue_file(file)


def read_imdf(files: list[Member], place: str, reading: Reading) -> Sketch:
    if len(files) > 1 and not any(feature_type(file) == "unit" for file in files):
        files = [file for file in files if is_imdf(file)]
        if len(files) != 1 or feature_type(files[0]):
            raise InvalidInputError(f"{place} looks like IMDF, but it has no unit.geojson")
    return sketch_of(read_archive(files, reading), place, reading)


def sketch_of(archive: Archive, place: str, reading: Reading) -> Sketch:
    notes = reading.notes
    if not archive["opening"]:
        notes.warn("there are no openings; if opening.geojson has them, name the whole archive")
    ordinals = ordinals_by_id(archive, notes)
    sketch = Sketch(
        id=id_from_file_name(place),
        name=next((venue.label() for venue in archive["venue"]), None),
        level_names=level_names(archive, notes),
        openings=list(_openings(archive, ordinals, notes)),
        passages=[_passage(relationship, notes) for relationship in archive["relationship"]],
    )
    for part in spaces_and_barriers(archive, ordinals, notes):
        if isinstance(part, Space):
            sketch.spaces.append(part)
        else:
            sketch.barriers.append(part)
    return sketch


def _openings(
    archive: Archive, ordinals: Mapping[str | None, float], notes: Notes
) -> Iterator[Opening]:
    openings = archive["opening"]
    for_vehicles = marked_unless_nearly_all(
        openings, _is_for_vehicles, "openings are for vehicles", notes
    )
    staff_only = marked_unless_nearly_all(
        openings, _is_for_staff, "openings are locked or for staff", notes
    )
    unplaced = {unit.text("level_id") for unit in archive["unit"]} - ordinals.keys()
    for opening in openings:
        if not opening.shapes:
            notes.skipped("openings with no usable geometry", opening.id)
        elif opening.id in for_vehicles:
            notes.skipped("openings for vehicles", opening.id)
        elif opening.text("level_id") in unplaced:
            notes.skipped("openings whose level is missing", opening.id)
        else:
            door_type = str(as_object(opening.properties.get("door")).get("type")).lower()
            yield Opening(
                id=opening.id,
                shape=max(opening.shapes, key=lambda shape: shape.length),
                level=ordinals.get(opening.text("level_id")),
                name=opening.label() or opening.label("alt_name"),
                step_free="wheelchair" in opening.words("accessibility")
                or door_type.split(".")[0] not in _NOT_FOR_WHEELCHAIRS,
                staff_only=opening.id in staff_only,
                entrance=opening.word("category") in _ENTRANCES,
            )


def _is_for_vehicles(opening: Feature) -> bool:
    return opening.word("category") in _FOR_VEHICLES


def _is_for_staff(opening: Feature) -> bool:
    is_locked = not _LOCKS.isdisjoint(opening.words("access_control"))
    return is_locked or opening.word("category") in _NOT_FOR_VISITORS


def _passage(relationship: Feature, notes: Notes) -> Passage:
    roles = ("origin", "intermediary", "destination")
    return Passage(
        id=relationship.id,
        through=tuple(id_ for role in roles for id_ in relationship.references(role)),
        category=category_of(relationship.word("category")),
        oneway=relationship.word("direction") == "directed",
        opening_hours=weekly_hours(relationship.text("hours"), relationship.id, notes),
    )
