"""Distances and lines inside each partition."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from crowdmodel.arrays import Floats, Ints, number_runs, starts_of
from crowdmodel.kernels import fixed_kernel
from crowdmodel.venue.geometry.winding import WindingRoom
from crowdmodel.venue.plan import Point
from crowdmodel.venue.venue import OUTSIDE, Venue

DEFAULT_LENGTH_PER_LEVEL = 10.0
"""Metres, for a partition that links levels and states no length: a flight of stairs."""

_CONVEX_WITHIN = 1e-9


class Interiors:
    """A side is one side of a door. A partition's sides follow `Venue.partition_doors`."""

    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        sides = venue.door_sides.ravel()
        indoors = np.flatnonzero(sides != OUTSIDE)
        self.side_arcs = indoors[np.argsort(sides[indoors], kind="stable")]
        """The arc that leaves the partition through each side."""
        self.side_partitions = sides[self.side_arcs]
        sizes = np.bincount(self.side_partitions, minlength=len(venue.partitions))
        self.side_starts = starts_of(sizes)
        self.side_points = venue.door_points[self.side_arcs // 2]
        door_levels = np.array([door.position.level for door in venue.doors], dtype=np.float64)
        self.side_levels = door_levels[self.side_arcs // 2]
        self._side_positions = np.column_stack([self.side_points, self.side_levels]).copy("C")
        self._side_ranges: list[tuple[int, int]] = list(pairwise(self.side_starts.tolist()))
        self.row_starts = starts_of(sizes[self.side_partitions])
        """Where each side's row of `distances` starts."""

        stated = [(each.length, each.length_per_level) for each in venue.partitions]
        self._lengths, per_level = np.array(stated, dtype=np.float64).T
        self._states_climb = ~np.isnan(per_level)
        self.lengths_per_level = np.where(self._states_climb, per_level, DEFAULT_LENGTH_PER_LEVEL)
        self._winding = {
            partition: WindingRoom(venue.shapes[partition], self.side_points[self.sides(partition)])
            for partition in np.flatnonzero(~is_convex(venue.shapes)).tolist()
        }
        self.distances = self._between_sides()
        """From each side to each side of its partition."""
        self.line = lru_cache(maxsize=10_000)(self._line)

    def sides(self, partition: int) -> slice:
        return slice(self.side_starts[partition], self.side_starts[partition + 1])

    def side_pairs(self) -> tuple[Ints, Ints]:
        """The two sides of each of `distances`."""
        one, column = number_runs(np.diff(self.row_starts))
        return one, self.side_starts[self.side_partitions[one]] + column

    def between_doors(self, partition: int) -> Floats:
        """(doors, doors)."""
        sides = self.sides(partition)
        size = sides.stop - sides.start
        rows = self.distances[self.row_starts[sides.start] : self.row_starts[sides.stop]]
        return rows.reshape(size, size)

    def to_doors(self, partition: int, point: Point) -> Floats:
        first, end = self._side_ranges[partition]
        if room := self._winding.get(partition):
            distances: Floats = room.distances_to_doors(self.in_metres(point))[0]
            x = y = math.nan
        else:
            distances = np.empty(end - first)
            x, y = self.venue.projection.one_to_metres(point.x, point.y)
        per_level, level = self.lengths_per_level[partition], float(point.level)
        _measure(self._side_positions[first:end], x, y, level, per_level, distances)
        return distances

    def between(self, partition: int, start: Point, end: Point) -> float:
        if start.level != end.level:
            return float(abs(start.level - end.level) * self.lengths_per_level[partition])
        line = self.in_metres(*self.line(partition, start, end))
        return float(np.hypot(*np.diff(line, axis=0).T).sum())

    def in_metres(self, *points: Point) -> Floats:
        xys = np.array([(point.x, point.y) for point in points], dtype=np.float64)
        return self.venue.projection.to_metres(xys)

    def from_metres(self, xys: Floats, level: float) -> list[Point]:
        return [Point(x, y, level) for x, y in self.venue.projection.from_metres(xys).tolist()]

    def _line(self, partition: int, start: Point, end: Point) -> tuple[Point, ...]:
        """The shortest line inside the outline. Any change of level comes at its end."""
        if partition not in self._winding:
            return start, end
        corners = self._winding[partition].line(*self.in_metres(start, end))[1:-1]
        if not len(corners):
            return start, end
        return start, *self.from_metres(corners, start.level), end

    def _between_sides(self) -> Floats:
        one, other = self.side_pairs()
        partition = self.side_partitions[one]
        distances: Floats = np.hypot(*(self.side_points[one] - self.side_points[other]).T)
        for winding, room in self._winding.items():
            sides = self.sides(winding)
            if sides.stop - sides.start > 1 and np.isnan(self._lengths[winding]):
                rows = slice(self.row_starts[sides.start], self.row_starts[sides.stop])
                distances[rows] = room.distances_to_doors(self.side_points[sides]).ravel()
        length = self._lengths[partition]
        has_length = ~np.isnan(length) & (one != other)
        climb = np.abs(self.side_levels[one] - self.side_levels[other])
        by_level = (climb > 0) & (self._states_climb[partition] | ~has_length)
        distances[has_length] = length[has_length]
        distances[by_level] = (climb * self.lengths_per_level[partition])[by_level]
        return distances


def is_convex(shapes: Any) -> Any:
    """For one shape, or each of an array."""
    return shapely.area(shapely.convex_hull(shapes)) <= shapely.area(shapes) * (1 + _CONVEX_WITHIN)


@fixed_kernel
def _measure(
    doors: Floats, x: float, y: float, level: float, per_level: float, out: Floats
) -> None:
    """To doors given as x, y and level. With an `x` of NaN, only to those on other levels."""
    for row in range(len(doors)):
        if doors[row, 2] != level:
            out[row] = abs(doors[row, 2] - level) * per_level
        elif not np.isnan(x):
            out[row] = np.hypot(doors[row, 0] - x, doors[row, 1] - y)
