"""Reads drawings with room outlines as a sketch, one drawing for each level."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Coordinates
from loaders.files.archives import Member
from loaders.notes import Notes
from loaders.plans.assembly.sketch import Opening, Sketch, Space
from loaders.plans.dxf.drawing import DxfDrawing, Points
from loaders.plans.dxf.files import files_by_level, read_drawing
from loaders.plans.dxf.roles import ROOMS, contents_of, listing, roles_of
from loaders.plans.dxf.rooms import outlines_of
from loaders.plans.dxf.storey import DrawnStorey
from loaders.plans.guessing.layer_roles import IGNORED
from loaders.plans.guessing.reference_systems import on_the_globe, reference_system, to_degrees
from loaders.plans.guessing.units import chosen_unit, drawing_unit
from loaders.plans.mapping.sections import Section
from loaders.plans.reading import Reading, id_from_file_name


def read_dxf(files: list[Member], place: str, reading: Reading) -> Sketch:
    section, notes = reading.mapping.section("dxf"), reading.notes
    by_level = files_by_level(files, place, section, reading)
    drawings = {level: read_drawing(file, reading) for level, file in by_level.items()}
    roles = _roles(drawings, section, notes)
    sketch = Sketch(
        id=id_from_file_name(place), coordinates=Coordinates.LOCAL, joins_are_stated=True
    )
    # One floor may have too few rooms to tell by, so those that state the same unit share a guess.
    areas: dict[float | None, list[float]] = defaultdict(list)
    for level, drawing in drawings.items():
        areas[drawing.unit] += _room_areas(drawing, roles, by_level[level].place)
    chosen = chosen_unit(section, reading)
    units = {stated: chosen or drawing_unit(own, stated, reading) for stated, own in areas.items()}
    for level, drawing in drawings.items():
        file = by_level[level]
        if drawing.references:
            notes.warn(
                "other drawings that it inserts are not read; bind them", *drawing.references
            )
        for layer, kind in sorted(drawing.unread):
            if roles.get(layer) != IGNORED:
                message = "objects that are not read; if they are rooms or walls, explode them"
                notes.warn(message, f"{kind} on {layer}")
        storey = DrawnStorey(drawing, roles, level, units[drawing.unit], _shift(section, file))
        _add_level(sketch, *storey.spaces_and_openings(reading))
    _check_alignment(sketch, notes)
    if (name := section.text("crs")) and (system := reference_system(name, section.place)):
        map_unit = system.axis_info[0].unit_conversion_factor
        return on_the_globe(sketch, lambda points: to_degrees(system)(points / map_unit))
    return sketch


def _roles(drawings: Mapping[float, DxfDrawing], section: Section, notes: Notes) -> dict[str, str]:
    contents = contents_of(drawings.values())
    roles, guessed = roles_of(contents, section)
    for name, line in zip(contents, listing(contents, contents), strict=True):
        if name in guessed and roles.get(name, IGNORED) == IGNORED:
            notes.skipped("layers whose lines are not read", line)
        elif name in guessed:
            notes.inferred(f"layers taken as {roles[name]}", line)
    return roles


def _room_areas(drawing: DxfDrawing, roles: Mapping[str, str], place: str) -> list[float]:
    layers = (layer for name, layer in drawing.layers.items() if roles.get(name) == ROOMS)
    if areas := [outline.area for layer in layers for outline in outlines_of(layer)]:
        return areas
    contents = contents_of([drawing])
    raise InvalidInputError(
        f"{place} has no outlines of rooms, and walls alone are not enough; if one of these "
        "layers holds them, name it as `rooms` under [dxf] in a mapping file",
        listing(contents, sorted(contents, key=lambda name: -contents[name].outlines)),
    )


def _shift(section: Section, file: Member) -> Points:
    table, name = section.table("shifts"), id_from_file_name(file.place)
    shift = table.numbers(name) or [0, 0]
    if len(shift) != 2:
        raise table.fault(name, "must be two numbers: how far to move the drawing in x and in y")
    return np.array(shift, dtype=float)


def _add_level(sketch: Sketch, spaces: list[Space], openings: list[Opening]) -> None:
    """A room's number that an earlier level has taken gets its level, as in `12@2`."""
    taken = {space.id for space in sketch.spaces}
    ids = {space.id: f"{space.id}@{space.level:g}" for space in spaces if space.id in taken}
    sketch.spaces += [replace(space, id=ids.get(space.id, space.id)) for space in spaces]
    for opening in openings:
        one, other = (side and ids.get(side, side) for side in opening.sides or (None, None))
        id_ = f"{one}~{other}" if opening.inferred else opening.id
        sketch.openings.append(replace(opening, id=id_, sides=(one, other)))


def _check_alignment(sketch: Sketch, notes: Notes) -> None:
    levels = sorted({space.level for space in sketch.spaces})
    boxes = [
        shapely.box(*shapely.total_bounds([s.outline for s in sketch.spaces if s.level == level]))
        for level in levels
    ]
    for level, (lower, upper) in zip(levels[1:], pairwise(boxes), strict=False):
        if not lower.intersects(upper):
            message = "levels that are not drawn above the one below; move them with [dxf.shifts]"
            notes.warn(message, f"{level:g}")
