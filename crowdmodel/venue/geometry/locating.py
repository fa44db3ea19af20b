"""From a point to its partition, and back."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from crowdmodel.arrays import Floats
from crowdmodel.kernels import fixed_kernel
from crowdmodel.venue.plan import Point
from crowdmodel.venue.venue import Venue

_POINT_OF_INTEREST_REACH = 3.0
"""Metres that one may lie off the floor, as a cash machine in a wall does."""

_OFF_THE_WALL = 0.001
"""Metres. A snapped point lies this far inside, so that rounding cannot put it outside again."""


class Snap(NamedTuple):
    """A position that was asked about, and the one on the floor that stands for it."""

    partition: int
    point: Point
    asked: Point
    distance: float
    """Metres between the two."""


class Locator:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        on_level: defaultdict[float, list[int]] = defaultdict(list)
        smallest_first = np.argsort(shapely.area(venue.shapes), kind="stable").tolist()
        for index in smallest_first:
            on_level[venue.partitions[index].level].append(index)
        # A stair or lift also stands on the other levels that it serves, where nothing else does.
        for index in smallest_first:
            served = {venue.doors[door].position.level for door in venue.partition_doors[index]}
            for level in served - {venue.partitions[index].level}:
                on_level[level].append(index)
        outlines = np.array([partition.outline for partition in venue.partitions], dtype=object)
        boxes = shapely.bounds(outlines)
        self._fills_its_box = (
            shapely.area(outlines) >= shapely.area(shapely.envelope(outlines))
        ).tolist()
        self._levels = {level: (order, boxes[order]) for level, order in on_level.items()}

    def locate(self, point: Point) -> int | None:
        """The smallest partition on the point's level that contains it."""
        if point.level not in self._levels:
            return None
        (order, boxes), x, y, row = self._levels[point.level], float(point.x), float(point.y), -1
        while (row := _next_box_around(boxes, row + 1, x, y)) < len(order):
            index = order[row]
            outline = self._venue.partitions[index].outline
            if self._fills_its_box[index] or shapely.intersects_xy(outline, x, y):
                return index
        return None

    def snap(
        self,
        point: Point,
        within: float,
        *,
        step_free: bool = False,
        staff: bool = False,
        hide_staff: bool = False,
    ) -> Snap | None:
        """The nearest position of the point's level, `within` metres, where this walker can walk.

        Failing that it is the nearest in any partition, but for staff's with `hide_staff`.
        """

        def is_known(index: int) -> bool:
            return not (hide_staff and self._venue.partitions[index].staff_only)

        def is_walkable(index: int) -> bool:
            partition = self._venue.partitions[index]
            barred = (step_free and partition.has_steps) or (partition.staff_only and not staff)
            return not barred and bool(self._venue.partition_doors[index])

        around = self.locate(point)
        inside = [around] if around is not None and is_known(around) else []
        if inside and (not within or is_walkable(inside[0])):
            return Snap(inside[0], point, point, 0.0)
        near = [each for each in self._near(point, within) if is_known(each)] if within else []
        index = next(iter([*filter(is_walkable, near), *inside, *near]), None)
        return None if index is None else self._moved_into(index, point)

    @cached_property
    def points_of_interest(self) -> list[Snap | None]:
        """Where a walker stands at each of the venue's. `None` for one that is off the floor."""
        found = []
        for each in self._venue.points_of_interest:
            around = self.locate(each.position)
            has_doors = around is not None and self._venue.partition_doors[around]
            reach = 0.0 if has_doors else _POINT_OF_INTEREST_REACH
            found.append(self.snap(each.position, reach, staff=each.staff_only))
        return found

    def inside(self, index: int, point: Point, depth: float) -> Point:
        """The nearest position that is `depth` metres inside the partition, if it is that wide."""
        shape = self._venue.shapes[index]
        inner = shape.buffer(-depth, join_style="mitre")
        line = shapely.shortest_line(shape if inner.is_empty else inner, self._in_metres(point))
        ((x, y),) = self._venue.projection.from_metres(shapely.get_coordinates(line)[:1]).tolist()
        return Point(x, y, point.level)

    def _near(self, point: Point, within: float) -> list[int]:
        """The partitions on its level within some metres, the nearest first."""
        if point.level not in self._levels:
            return []
        order, spot = self._levels[point.level][0], self._in_metres(point)
        (west, south, east, north), (x, y) = self._boxes_in_metres[order].T, spot.coords[0]
        outside_by = np.max([west - x, x - east, south - y, y - north], axis=0)
        near = np.array(order)[outside_by <= within]
        distances = shapely.distance(self._venue.shapes[near], spot)
        return [int(near[n]) for n in distances.argsort(kind="stable") if distances[n] <= within]

    def _moved_into(self, index: int, point: Point) -> Snap:
        distance = float(self._venue.shapes[index].distance(self._in_metres(point)))
        moved = self.inside(index, point, _OFF_THE_WALL) if distance else point
        return Snap(index, moved, point, distance)

    def _in_metres(self, point: Point) -> shapely.Point:
        return shapely.Point(self._venue.projection.one_to_metres(point.x, point.y))

    @cached_property
    def _boxes_in_metres(self) -> Floats:
        return shapely.bounds(self._venue.shapes)

    def anchor(self, index: int) -> Point:
        """The partition's middle, or another point inside it where the middle is not."""
        partition = self._venue.partitions[index]
        middle = partition.outline.centroid
        if not partition.outline.contains(middle):
            middle = partition.outline.point_on_surface()
        return Point(middle.x, middle.y, partition.level)


@fixed_kernel
def _next_box_around(boxes: Floats, first: int, x: float, y: float) -> int:
    """At a nanosecond a box, a scan beats a tree on any real level."""
    for row in range(first, len(boxes)):
        west, south, east, north = boxes[row, 0], boxes[row, 1], boxes[row, 2], boxes[row, 3]
        if (west <= x) & (x <= east) & (south <= y) & (y <= north):
            return row
    return len(boxes)
