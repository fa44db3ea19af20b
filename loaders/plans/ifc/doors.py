"""A model's doors, and the holes in its walls that people walk through."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from shapely import LineString

from loaders.notes import Notes
from loaders.plans.assembly.draft import SpaceIndex
from loaders.plans.assembly.sketch import Opening, Space
from loaders.plans.ifc.model import IfcDoorway
from loaders.plans.ifc.storeys import HEAD, Level
from loaders.plans.walls.doorways import axes_of, sides_of
from loaders.plans.walls.floors import NARROWEST_WAY

_LOWEST_DOOR = 1.5
_HIGHEST_SILL = 0.25
_HALF_A_STOREY = 1.5
_BEYOND_WALL = 0.6
"""Metres from the face of a wall within which a door finds its space."""


def openings_of(
    doorways: Iterable[IfcDoorway], levels: Sequence[Level], floors: SpaceIndex, notes: Notes
) -> list[Opening]:
    between: dict[object, list[Opening]] = defaultdict(list)
    for doorway in sorted(doorways, key=lambda each: (not each.has_door, each.id)):
        if opening := _opening(doorway, levels, floors, notes):
            # A wall that is built of layers has a hole in each, and its door in only one.
            others = between[opening.sides]
            apart = (opening.shape.distance(other.shape) > NARROWEST_WAY for other in others)
            if doorway.has_door or all(apart):
                others.append(opening)
    return [opening for openings in between.values() for opening in openings]


def opens_on(doorway: IfcDoorway, level: Level) -> bool:
    """A hole with no door in it must reach from the floor to above the head."""
    sill = doorway.bottom - level.height
    if doorway.has_door:
        return doorway.top - doorway.bottom >= _LOWEST_DOOR and abs(sill) <= _HALF_A_STOREY
    return sill <= _HIGHEST_SILL and doorway.top >= level.height + HEAD


def _opening(
    doorway: IfcDoorway, levels: Sequence[Level], floors: SpaceIndex, notes: Notes
) -> Opening | None:
    served = [level for level in levels if opens_on(doorway, level)]
    level = min(served, key=lambda level: abs(level.height - doorway.bottom), default=None)
    if level is None or (crossing := _crossing(doorway, level, floors)) is None:
        if doorway.has_door:
            notes.skipped("doors that lead to no space", doorway.id)
        return None
    line, sides = crossing
    *first, last = sorted(side.id for side in sides)
    if first == [last]:
        if doorway.has_door:
            notes.skipped("doors within one space", doorway.id)
    elif not first and not doorway.has_door:
        notes.skipped("empty holes in outer walls, taken for windows", doorway.id)
    elif doorway.has_door or line.length >= NARROWEST_WAY:
        return Opening(
            id=doorway.id,
            shape=line,
            level=level.number,
            width=doorway.width,
            sides=(next(iter(first), None), last),
            step_free=not doorway.is_revolving,
        )
    return None


def _crossing(
    doorway: IfcDoorway, level: Level, floors: SpaceIndex
) -> tuple[LineString, list[Space]] | None:
    """The line across a doorway, and its sides. In a thick wall it is deeper than it is wide."""
    axes = axes_of(doorway.footprint)
    if width := doorway.width:
        axes.sort(key=lambda axis: abs(axis.length - width))
    for line, depth in zip(axes, axes[::-1], strict=True):
        reach = _BEYOND_WALL + (depth.length / 2 if depth is not line else 0)
        sides = sides_of(line, level.number, floors, reach)
        if sides and line.length >= NARROWEST_WAY / 2:
            return line, sides
    return None
