"""Lines as people walk them: the shortest that keep clear of walls and corners."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from crowdmodel.arrays import Floats
from crowdmodel.venue.geometry.interiors import Interiors, is_convex
from crowdmodel.venue.geometry.winding import WindingRoom
from crowdmodel.venue.plan import Point

CLEARANCE = 0.4
"""Metres between a line and a wall, where there is room."""

_NARROW_CLEARANCE = 0.1
"""The same, where there is not."""

_ROUNDING = 1e-3
_LONGEST_APPROACH = CLEARANCE * math.sqrt(2) + _ROUNDING
"""A line that is clear this soon after a door leaves the wall at 45° or more, and needs no bend."""


class ClearPath(NamedTuple):
    """One line, twice."""

    points: tuple[Point, ...]
    metres: tuple[complex, ...]


class _ClearArea(NamedTuple):
    """One connected part of a partition's floor that is clear of its walls."""

    shape: shapely.Polygon
    winding: WindingRoom | None


class ClearPaths:
    def __init__(self, interiors: Interiors) -> None:
        self._interiors = interiors
        self._venue = interiors.venue
        self._areas = lru_cache(maxsize=10_000)(self._find_areas)
        self.path = lru_cache(maxsize=20_000)(self._path)

    def crossing(self, door: int | None, point: Point) -> Point:
        """Where a line crosses a door's open edge: at `point`, but clear of the edge's ends."""
        span = self._venue.door_spans.get(-1 if door is None else door)
        if span is None:
            return point
        margin = min(CLEARANCE, span.length / 2)
        along = span.project(shapely.Point(self._interiors.in_metres(point)[0]))
        if span.is_closed or margin <= along <= span.length - margin:
            return point
        moved = span.interpolate(min(max(along, margin), span.length - margin))
        return self._interiors.from_metres(shapely.get_coordinates(moved), point.level)[0]

    def _path(self, partition: int, start: Point, end: Point) -> ClearPath:
        """Any change of level comes at its end."""
        ends = self._interiors.in_metres(start, end)
        bends = self._bends(partition, ends)
        if bends is None:
            bends = self._interiors.in_metres(*self._interiors.line(partition, start, end))[1:-1]
        first, last = (complex(*xy) for xy in ends.tolist())
        if not len(bends):
            return ClearPath((start, end), (first, last))
        points = start, *self._interiors.from_metres(bends, start.level), end
        return ClearPath(points, (first, *(complex(*xy) for xy in bends.tolist()), last))

    def _bends(self, partition: int, ends: Floats) -> Floats | None:
        """`None` where the shortest line must do: the ends are close, or there is no room."""
        areas = self._areas(partition)
        if not areas or math.dist(*ends.tolist()) < 2 * CLEARANCE:
            return None
        spots, area = shapely.points(ends), areas[0]
        if len(areas) > 1:
            gaps = shapely.distance(np.array([each.shape for each in areas])[:, None], spots)
            first, last = gaps.argmin(axis=0)
            if first != last:
                return None
            area = areas[first]
        line = shapely.get_coordinates(shapely.shortest_line(area.shape, spots))[::2]
        if area.winding:
            if not self._reaches(partition, ends, line):
                return None
            line = area.winding.line(*line)
        points = [ends[0], *line, ends[1]]
        for end, approach, onward in ((0, 1, 2), (-1, -2, -3)):
            if _is_soon_clear(area, points[end], points[approach], points[onward]):
                del points[approach]
        return np.array(points[1:-1]).reshape(-1, 2)

    def _reaches(self, partition: int, ends: Floats, nearest: Floats) -> bool:
        """Whether no wall stands between each end and its nearest clear point."""
        approaches = np.asarray(shapely.linestrings(np.stack([ends, nearest], axis=1)))
        long = approaches[shapely.length(approaches) > _LONGEST_APPROACH]
        inside = shapely.intersection(long, self._venue.shapes[partition])
        return bool((shapely.length(long) - shapely.length(inside) < CLEARANCE).all())

    def _find_areas(self, partition: int) -> list[_ClearArea]:
        floor = self._with_open_edges(partition)
        clear = _grown(floor, -CLEARANCE)
        narrow = _grown(floor.difference(_grown(clear, CLEARANCE)), -_NARROW_CLEARANCE)
        if not narrow.is_empty and not clear.is_empty and not is_convex(floor):
            joined = _grown(narrow, CLEARANCE + 2 * _NARROW_CLEARANCE)
            clear = clear.union(_grown(floor, -_NARROW_CLEARANCE).intersection(joined))
        parts = [part for part in shapely.get_parts(clear) if part.area > 0]
        shapely.prepare(parts)
        return [
            _ClearArea(part, None if is_convex(part) else WindingRoom(part, np.empty((0, 2))))
            for part in parts
        ]

    def _with_open_edges(self, partition: int) -> BaseGeometry:
        """Its shape, reaching into its neighbours wherever no wall stands between."""
        shape: BaseGeometry = self._venue.shapes[partition]
        spans = self._venue.door_spans
        edges = {spans[door] for door in self._venue.partition_doors[partition] if door in spans}
        if not edges:
            return shape
        strips = shapely.buffer(list(edges), 1.5 * CLEARANCE, cap_style="flat", join_style="mitre")
        return shapely.union_all([shape, *strips])


def _grown(shape: BaseGeometry, metres: float) -> BaseGeometry:
    return shape.buffer(metres, join_style="mitre", mitre_limit=2)


def _is_soon_clear(area: _ClearArea, end: Floats, approach: Floats, onward: Floats) -> bool:
    """Whether a line can run straight from an end to `onward`, and leave out `approach`."""
    length = math.dist(end, onward)
    if math.dist(end, approach) < _ROUNDING or length <= _LONGEST_APPROACH:
        return True
    soon = end + (onward - end) * (_LONGEST_APPROACH / length)
    if not shapely.intersects_xy(area.shape, *soon):
        return False
    return area.winding is None or area.winding.sees(soon, onward)
