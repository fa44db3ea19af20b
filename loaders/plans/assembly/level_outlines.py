"""What a level's outline tells: where the building ends, and what floor lies between the rooms."""

from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely import Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from loaders.notes import Notes
from loaders.plans.assembly.draft import TOLERANCE, SpaceIndex
from loaders.plans.assembly.sketch import CONNECTORS, LevelOutline, Sketch, Space
from loaders.plans.geometry import polygons_in

OUTER_WALL = 1.0
"""Metres. What lies further inside an outline is not in the outer wall."""

_SMALLEST_FLOOR = 2.0
"""Square metres."""


def valid_outlines(sketch: Sketch) -> list[LevelOutline]:
    outlines = [
        replace(outline, shape=part)
        for outline in sketch.level_outlines
        for part in polygons_in(shapely.make_valid(outline.shape))
    ]
    return sorted(outlines, key=lambda outline: outline.shape.bounds)


def is_outer_wall(outline: BaseGeometry, level: float, index: SpaceIndex, doors: STRtree) -> bool:
    """Some tools draw a level as any box around its rooms, which then says nothing of exits."""
    wall = outline.boundary
    inside = [
        space
        for space in index.near(outline, level, 0)
        if outline.contains(space.outline.representative_point())
    ]
    return bool(inside) and (
        len(doors.query(wall, "dwithin", OUTER_WALL)) > 0
        or bool(shapely.dwithin([space.outline for space in inside], wall, OUTER_WALL).any())
    )


def floor_between_rooms(
    sketch: Sketch, index: SpaceIndex, notes: Notes, *, may_guess: bool, always: bool
) -> Iterator[Space]:
    """Corridors, from the floor in no room, within each outline for which the source draws none."""
    laid: dict[float, list[BaseGeometry]] = {}
    for outline in valid_outlines(sketch):
        if (level := outline.level) is None:
            continue
        spaces = index.near(outline.shape, level, 0)
        if not spaces or (not always and _has_corridors(outline, spaces, sketch)):
            continue
        taken = [space.outline for space in spaces] + laid.setdefault(level, [])
        taken += [
            shapely.make_valid(barrier.shape)
            for barrier in sketch.barriers
            if barrier.level == level and barrier.shape.area and not barrier.is_furniture
        ]
        doors = STRtree([each.shape for each in sketch.openings if each.level in (level, None)])
        ways_in = STRtree([each.outline for each in spaces if each.category in CONNECTORS])
        is_wanted = always or (may_guess and is_outer_wall(outline.shape, level, index, doors))
        for floor in _wider_than_a_wall(outline.shape - shapely.union_all(taken)):
            uses = sum(len(tree.query(floor, "dwithin", TOLERANCE)) for tree in (doors, ways_in))
            if uses > 1 or is_wanted:
                laid[level].append(floor)
                notes.inferred("corridors, from the floor in no room", f"level {level:g}")
                id_ = f"floor@{level:g}"
                yield Space(
                    id=id_,
                    level=level,
                    outline=floor,
                    category="corridor",
                    walled=False,
                    inferred=True,
                )
        laid[level].append(outline.shape)


def _has_corridors(outline: LevelOutline, spaces: list[Space], sketch: Sketch) -> bool:
    lines = [
        path.line
        for path in sketch.paths
        if path.levels == (outline.level,) and path.space.category not in CONNECTORS
    ]
    middles = [each.outline.representative_point() for each in spaces if each.is_corridor]
    return bool(
        shapely.intersects([*middles, *(each.centroid for each in lines)], outline.shape).any()
    )


def _wider_than_a_wall(rest: BaseGeometry) -> list[Polygon]:
    middles = polygons_in(rest.buffer(-TOLERANCE, join_style="mitre"))
    floors = shapely.union_all(shapely.buffer(middles, TOLERANCE, join_style="mitre")) & rest
    return [floor for floor in polygons_in(floors) if floor.area >= _SMALLEST_FLOOR]
