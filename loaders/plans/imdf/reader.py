"""Reads an IMDF archive as a sketch."""

import re

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import Member
from loaders.notes import Notes
from loaders.plans.assembly.sketch import LevelOutline, Passage, Sketch, Space
from loaders.plans.hours import weekly_hours
from loaders.plans.imdf.archive import Archive, ImdfFeature, feature_type, read_archive
from loaders.plans.imdf.categories import category_of
from loaders.plans.imdf.contents import furnishings, points_of_interest
from loaders.plans.imdf.levels import level_names, level_names_by_language, ordinals_by_id
from loaders.plans.imdf.openings import openings_of
from loaders.plans.imdf.units import spaces_and_barriers
from loaders.plans.reading import Reading, has_sign, id_from_file_name
from loaders.plans.venue_file.reader import is_venue_file

_SIGN = re.compile(r'"feature_type"\s*:\s*"', re.I)
_LEVEL_SIGN = re.compile(r'"feature_type"\s*:\s*"level"', re.I)
_UNIT_SIGN = re.compile(r'"(feature_type|level_id)"\s*:', re.I)

_BARRED_AREAS = frozenset({"underconstruction", "private"})


def is_imdf(file: Member) -> bool:
    """A file of units, or of one other type, or of every type: then it has levels too."""
    sign = {"unit": _UNIT_SIGN, None: _LEVEL_SIGN}.get(feature_type(file), _SIGN)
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
        names=next((venue.labels() for venue in archive["venue"]), {}),
        level_names=level_names(archive, notes),
        level_names_by_language=level_names_by_language(archive),
        level_outlines=[
            LevelOutline(level.outline, ordinals[level.id])
            for level in archive["level"]
            if level.outline is not None and level.id in ordinals
        ],
        incomplete_levels={
            ordinals[unit.text("level_id")]
            for unit in archive["unit"]
            if unit.outline is None and unit.text("level_id") in ordinals
        },
        barriers=list(furnishings(archive, ordinals, notes)),
        openings=list(openings_of(archive, ordinals, notes)),
        passages=[_passage(relationship, notes) for relationship in archive["relationship"]],
    )
    for part in spaces_and_barriers(archive, ordinals, notes):
        if isinstance(part, Space):
            sketch.spaces.append(part)
        else:
            sketch.barriers.append(part)
    sketch.points += points_of_interest(archive, sketch.spaces)
    _note_what_is_not_read(archive, notes)
    return sketch


def _note_what_is_not_read(archive: Archive, notes: Notes) -> None:
    for area in (*archive["section"], *archive["geofence"]):
        if area.word("restriction") or area.word("category") in _BARRED_AREAS:
            notes.warn("restricted sections and geofences, which routes do not heed", area.id)
    for venue in archive["venue"]:
        if venue.text("hours") not in (None, "24/7"):
            notes.skipped("the opening hours of the whole venue", venue.id)


def _passage(relationship: ImdfFeature, notes: Notes) -> Passage:
    roles = ("origin", "intermediary", "destination")
    return Passage(
        id=relationship.id,
        through=tuple(id_ for role in roles for id_ in relationship.references(role)),
        category=category_of(relationship.word("category")),
        oneway=relationship.word("direction") == "directed",
        opening_hours=weekly_hours(relationship.text("hours"), relationship.id, notes),
    )
