"""What a level's outline tells: where the building ends, and what floor lies between the rooms."""

from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely import Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from loaders.notes import Notes
from loaders.plans.assembly.draft import TOLERANCE, SpaceIndex
from loaders.plans.assembly.outlines import wider_than_a_wall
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
    outlines = valid_outlines(sketch)
    for level in index.levels:
        shapes = [outline.shape for outline in outlines if outline.level == level]
        if not shapes:
            continue
        for floor in _Level(sketch, index, level).floors(shapes, may_guess, always):
            notes.inferred("corridors, from the floor in no room", f"level {level:g}")
            yield Space(
                id=f"floor@{level:g}",
                level=level,
                outline=floor,
                category="corridor",
                walled=False,
                inferred=True,
            )


class _Level:
    def __init__(self, sketch: Sketch, index: SpaceIndex, level: float) -> None:
        self._index, self._level = index, level
        self._doors = STRtree([o.shape for o in sketch.openings if o.level in (level, None)])
        self._solids = STRtree(
            [
                shapely.make_valid(barrier.shape)
                for barrier in sketch.barriers
                if barrier.level == level and barrier.shape.area and not barrier.is_furniture
            ]
        )
        self._footways = STRtree(
            [
                path.line.centroid
                for path in sketch.paths
                if path.levels == (level,) and path.space.category not in CONNECTORS
            ]
        )

    def floors(
        self, outlines: list[BaseGeometry], may_guess: bool, always: bool
    ) -> Iterator[Polygon]:
        """Unless asked for, only those that join two doors or stairs."""
        overlapping, filled = STRtree(outlines), set()
        for number, outline in enumerate(outlines):
            spaces = self._index.near(outline, self._level, 0)
            if not spaces or (not always and self._has_corridors(outline, spaces)):
                continue
            taken = [
                *(space.outline for space in spaces),
                *self._solids.geometries[self._solids.query(outline)],
                *(outlines[other] for other in overlapping.query(outline) if other in filled),
            ]
            filled.add(number)
            is_wanted = always or (
                may_guess and is_outer_wall(outline, self._level, self._index, self._doors)
            )
            for floor in wider_than_a_wall(outline - shapely.union_all(taken)):
                if floor.area >= _SMALLEST_FLOOR and (is_wanted or self._ways_in(floor) > 1):
                    yield floor

    def _has_corridors(self, outline: BaseGeometry, spaces: list[Space]) -> bool:
        middles = [space.outline.representative_point() for space in spaces if space.is_corridor]
        has_footways = len(self._footways.query(outline, "intersects")) > 0
        return has_footways or any(map(outline.contains, middles))

    def _ways_in(self, floor: Polygon) -> int:
        links = [s for s in self._index.near(floor, self._level) if s.category in CONNECTORS]
        return len(links) + len(self._doors.query(floor, "dwithin", TOLERANCE))
