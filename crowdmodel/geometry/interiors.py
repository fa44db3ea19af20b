"""Distances and lines inside each partition."""

from functools import lru_cache

import numpy as np
import shapely

from crowdmodel.arrays import Floats, Ints, number_runs, starts_of
from crowdmodel.compiled import kernel
from crowdmodel.geometry.winding import WindingRoom
from crowdmodel.plan import Point
from crowdmodel.venue import OUTSIDE, Venue

DEFAULT_LENGTH_PER_LEVEL = 10.0
"""Metres, for a partition that links levels and states no length: a flight of stairs."""

_CONVEX_WITHIN = 1e-9


class Interiors:
    """A slot is one side of a door. A partition's slots follow `Venue.partition_doors`."""

    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        sides = venue.door_sides.ravel()
        indoors = np.flatnonzero(sides != OUTSIDE)
        self.slot_arcs = indoors[np.argsort(sides[indoors], kind="stable")]
        """The arc that leaves the partition through each slot."""
        self.slot_partitions = sides[self.slot_arcs]
        sizes = np.bincount(self.slot_partitions, minlength=len(venue.partitions))
        self.slot_starts = starts_of(sizes)
        self.slot_points = venue.door_points[self.slot_arcs // 2]
        door_levels = np.array([door.position.level for door in venue.doors], dtype=np.float64)
        self.slot_levels = door_levels[self.slot_arcs // 2]
        self.row_starts = starts_of(sizes[self.slot_partitions])
        """Where each slot's row of `distances` starts."""

        stated = [(each.length, each.length_per_level) for each in venue.partitions]
        self._lengths, per_level = np.array(stated, dtype=np.float64).T
        self._states_climb = ~np.isnan(per_level)
        self.lengths_per_level = np.where(self._states_climb, per_level, DEFAULT_LENGTH_PER_LEVEL)
        areas, hulls = shapely.area(venue.shapes), shapely.convex_hull(venue.shapes)
        self._winding = {
            partition: WindingRoom(venue.shapes[partition], self.slot_points[self.slots(partition)])
            for partition in np.flatnonzero(
                shapely.area(hulls) > areas * (1 + _CONVEX_WITHIN)
            ).tolist()
        }
        self.distances = self._between_slots()
        """From each slot to each slot of its partition."""
        self.line = lru_cache(maxsize=10_000)(self._line)

    def slots(self, partition: int) -> slice:
        return slice(self.slot_starts[partition], self.slot_starts[partition + 1])

    def slot_pairs(self) -> tuple[Ints, Ints]:
        """The two slots of each of `distances`."""
        one, column = number_runs(np.diff(self.row_starts))
        return one, self.slot_starts[self.slot_partitions[one]] + column

    def between_doors(self, partition: int) -> Floats:
        """(doors, doors)."""
        slots = self.slots(partition)
        size = slots.stop - slots.start
        rows = self.distances[self.row_starts[slots.start] : self.row_starts[slots.stop]]
        return rows.reshape(size, size)

    def to_doors(self, partition: int, point: Point) -> Floats:
        slots, xy = self.slots(partition), self.in_metres(point)
        if room := self._winding.get(partition):
            distances: Floats = room.distances_to_doors(xy)[0]
        else:
            distances = np.empty(slots.stop - slots.start)
            _measure(self.slot_points[slots], xy, distances)
        per_level = self.lengths_per_level[partition]
        _climb(self.slot_levels[slots], float(point.level), per_level, distances)
        return distances

    def between(self, partition: int, start: Point, end: Point) -> float:
        if start.level != end.level:
            return float(abs(start.level - end.level) * self.lengths_per_level[partition])
        line = self.in_metres(*self.line(partition, start, end))
        return float(np.hypot(*np.diff(line, axis=0).T).sum())

    def in_metres(self, *points: Point) -> Floats:
        xys = np.array([(point.x, point.y) for point in points], dtype=np.float64)
        return self.venue.projection.to_metres(xys)

    def _line(self, partition: int, start: Point, end: Point) -> tuple[Point, ...]:
        """The shortest line inside the outline. Any change of level comes at its end."""
        if partition not in self._winding:
            return start, end
        corners = self._winding[partition].line(*self.in_metres(start, end))[1:-1]
        if not len(corners):
            return start, end
        bends = self.venue.projection.from_metres(corners).tolist()
        return start, *(Point(x, y, start.level) for x, y in bends), end

    def _between_slots(self) -> Floats:
        one, other = self.slot_pairs()
        partition = self.slot_partitions[one]
        distances: Floats = np.hypot(*(self.slot_points[one] - self.slot_points[other]).T)
        for winding, room in self._winding.items():
            slots = self.slots(winding)
            if slots.stop - slots.start > 1 and np.isnan(self._lengths[winding]):
                rows = slice(self.row_starts[slots.start], self.row_starts[slots.stop])
                distances[rows] = room.distances_to_doors(self.slot_points[slots]).ravel()
        length = self._lengths[partition]
        has_length = ~np.isnan(length) & (one != other)
        climb = np.abs(self.slot_levels[one] - self.slot_levels[other])
        by_level = (climb > 0) & (self._states_climb[partition] | ~has_length)
        distances[has_length] = length[has_length]
        distances[by_level] = (climb * self.lengths_per_level[partition])[by_level]
        return distances


@kernel
def _measure(points: Floats, origin: Floats, distances: Floats) -> None:
    for row in range(len(points)):
        distances[row] = np.hypot(points[row, 0] - origin[0, 0], points[row, 1] - origin[0, 1])


@kernel
def _climb(levels: Floats, level: float, per_level: float, distances: Floats) -> None:
    for row in range(len(levels)):
        if levels[row] != level:
            distances[row] = abs(levels[row] - level) * per_level
