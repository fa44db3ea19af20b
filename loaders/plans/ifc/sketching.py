"""Joins a model's spaces by their geometry. Its space boundaries often name the wrong spaces."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely
from shapely import LineString

from loaders.notes import Notes
from loaders.plans.assembly.draft import SpaceIndex
from loaders.plans.assembly.sketch import LIFT, WITHOUT_WALLS, Opening, Sketch, Space, label
from loaders.plans.geometry import polygons_in
from loaders.plans.guessing.categories import VOID, guessed_category
from loaders.plans.ifc.climbs import LARGEST_STEP, climbing_paths, levels_reached, lift_stops
from loaders.plans.ifc.model import Doorway, Model, Room
from loaders.plans.ifc.storeys import SAME_LEVEL, Level
from loaders.plans.walls.doorways import axes_of, sides_of
from loaders.plans.walls.floors import NARROWEST_WAY, clear_floors, without_closed_offcuts
from loaders.plans.walls.gaps import gaps_between

_KNEE, _HEAD = 0.5, 1.8
"""Metres above the floor. What is built between these heights is in the way."""
_LOWEST_DOOR = 1.5
_BEYOND_WALL = 0.6
"""Metres from the face of a wall within which a door finds its space."""
_OPEN_GAP = 0.06
"""Metres between two spaces that are open to each other. More may be a wall that is left out."""
_LARGEST_LIFT = 12.0
"""Square metres."""


def draw_model(sketch: Sketch, model: Model, levels: Sequence[Level], notes: Notes) -> None:
    rooms: dict[str, Room] = {}
    drawn, floors = [], []
    for level, spaces in zip(levels, _spaces(model, levels, rooms, notes), strict=True):
        solids = [
            solid
            for wall in model.walls
            if wall.bottom < level.height + _HEAD and wall.top > level.height + _KNEE
            for solid in polygons_in(wall.footprint)
        ]
        voids = [space for space in spaces if space.category == VOID]
        spaces = [space for space in spaces if space.category != VOID]
        if voids:
            notes.skipped("spaces with no floor to walk on", *map(label, voids))
        cuts = solids + [part for void in voids for part in polygons_in(void.outline)]
        cleared = clear_floors(spaces, cuts, notes)
        rooms |= {
            floor.id: rooms[floor.id.rpartition("#")[0]]
            for floor in cleared
            if floor.id not in rooms
        }
        for gap in gaps_between(cleared, solids, _OPEN_GAP):
            one, other = (rooms[space.id] for space in gap.spaces)
            if abs(one.bottom - other.bottom) <= LARGEST_STEP:
                sketch.openings.append(gap.opening())
        drawn += spaces
        floors += cleared

    index = SpaceIndex(floors)
    for doorway in model.doorways:
        sketch.openings += _opening(doorway, levels, index, notes)
    sketch.spaces = without_closed_offcuts(floors, drawn, sketch.openings, notes)
    index = SpaceIndex(sketch.spaces)
    sketch.paths = list(climbing_paths(model.climbs, levels, index, rooms, notes))
    sketch.lift_stops = [stop for lift in model.lifts for stop in lift_stops(lift, levels)]


def _spaces(
    model: Model, levels: Sequence[Level], rooms: dict[str, Room], notes: Notes
) -> list[list[Space]]:
    """For each level. It enters each space's room in `rooms`."""
    spaces: dict[float, list[Space]] = {level.number: [] for level in levels}
    lifts = shapely.STRtree([lift.footprint.centroid for lift in model.lifts])
    stairs = shapely.STRtree([each.footprint for each in model.climbs if each.category == "stairs"])
    doors = shapely.STRtree([door.footprint for door in model.doorways])
    for level in levels:
        for room in level.rooms:
            above = [each for each in levels_reached(room, levels) if each.number > level.number]
            category = guessed_category(room.name, *room.codes)
            if above and category is None and _holds(room, stairs):
                category = "stairs"
            if room.footprint.area <= _LARGEST_LIFT and category is None:
                near = [model.doorways[at] for at in doors.query(room.footprint, "dwithin", 0.2)]
                served = [each for each in above if any(_opens_on(door, each) for door in near)]
                if served or len(lifts.query(room.footprint, "contains")):
                    category = LIFT
                    notes.inferred("lifts, from a shaft with doors or a car in it", room.id)
            # A hall that is two storeys high has no floor on the second.
            for stop in [level, *(above if category in (LIFT, "stairs") else ())]:
                id_ = room.id if stop is level else f"{room.id}@{stop.number:g}"
                if id_ in rooms:
                    notes.repaired("ids used more than once", id_)
                    id_ = f"{id_}-{len(rooms)}"
                rooms[id_] = room if stop is level else replace(room, bottom=stop.height)
                spaces[stop.number].append(_space(id_, room, stop, category or "room"))
    return list(spaces.values())


def _holds(room: Room, stairs: shapely.STRtree) -> bool:
    """Whether it is a stairwell, rather than a hall with a stair in it."""
    inside = stairs.geometries[stairs.query(room.footprint, "intersects")]
    return shapely.union_all(inside).intersection(room.footprint).area > room.footprint.area / 2


def _space(id_: str, room: Room, level: Level, category: str) -> Space:
    return Space(
        id=id_,
        level=level.number,
        outline=room.footprint,  # type: ignore[arg-type]
        name=room.name,
        ref=room.number,
        category=category,
        walled=category not in WITHOUT_WALLS,
        codes=(*room.codes, *filter(None, [room.number])),
    )


def _opens_on(doorway: Doorway, level: Level) -> bool:
    """A hole with no door in it must reach from the floor to above the head."""
    if doorway.has_door:
        is_high = doorway.top - doorway.bottom >= _LOWEST_DOOR
        return is_high and abs(doorway.bottom - level.height) <= 1.5 * SAME_LEVEL
    return doorway.bottom <= level.height + _KNEE / 2 and doorway.top >= level.height + _HEAD


def _opening(
    doorway: Doorway, levels: Sequence[Level], floors: SpaceIndex, notes: Notes
) -> Iterator[Opening]:
    served = [level for level in levels if _opens_on(doorway, level)]
    level = min(served, key=lambda level: abs(level.height - doorway.bottom), default=None)
    line, sides = _crossing(doorway, level, floors) if level else (None, [])
    fault = None
    if level is None or line is None:
        fault = "doors that lead to no space"
    elif len(sides) == 2 and sides[0] is sides[1]:
        fault = "doors within one space"
    elif len(sides) == 1 and not doorway.has_door:
        notes.skipped("empty holes in outer walls, taken for windows", doorway.id)
    elif doorway.has_door or line.length >= NARROWEST_WAY:
        ids = sorted(side.id for side in sides)
        yield Opening(
            id=doorway.id,
            shape=line,
            level=level.number,
            width=doorway.width,
            sides=(None, ids[0]) if len(ids) == 1 else (ids[0], ids[1]),
            step_free=not doorway.is_revolving,
        )
    if fault and doorway.has_door:
        notes.skipped(fault, doorway.id)


def _crossing(
    doorway: Doorway, level: Level, floors: SpaceIndex
) -> tuple[LineString | None, list[Space]]:
    """The line across a doorway, and its sides. In a thick wall it is deeper than it is wide."""
    axes = axes_of(doorway.footprint)
    if width := doorway.width:
        axes.sort(key=lambda axis: abs(axis.length - width))
    for line, depth in zip(axes, axes[::-1], strict=True):
        reach = _BEYOND_WALL + (depth.length / 2 if depth is not line else 0)
        if line.length >= NARROWEST_WAY / 2 and (
            sides := sides_of(line, level.number, floors, reach)
        ):
            return line, sides
    return None, []
