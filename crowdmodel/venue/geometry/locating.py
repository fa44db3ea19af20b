"""From a point to its partition, and back."""

from collections import defaultdict

import numpy as np
import shapely

from crowdmodel.arrays import Floats
from crowdmodel.kernels import kernel
from crowdmodel.venue.plan import Point
from crowdmodel.venue.venue import Venue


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
        boxes = shapely.bounds([partition.outline for partition in venue.partitions])
        self._levels = {level: (order, boxes[order]) for level, order in on_level.items()}

    def locate(self, point: Point) -> int | None:
        """The smallest partition on the point's level that contains it."""
        if point.level not in self._levels:
            return None
        (order, boxes), x, y, row = self._levels[point.level], float(point.x), float(point.y), -1
        while (row := _next_box_around(boxes, row + 1, x, y)) < len(order):
            if shapely.intersects_xy(self._venue.partitions[order[row]].outline, x, y):
                return order[row]
        return None

    def anchor(self, index: int) -> Point:
        """The partition's middle, or another point inside it where the middle is not."""
        partition = self._venue.partitions[index]
        middle = partition.outline.centroid
        if not partition.outline.contains(middle):
            middle = partition.outline.point_on_surface()
        return Point(middle.x, middle.y, partition.level)


@kernel
def _next_box_around(boxes: Floats, first: int, x: float, y: float) -> int:
    """At a nanosecond a box, a scan beats a tree on any real level."""
    for row in range(first, len(boxes)):
        west, south, east, north = boxes[row, 0], boxes[row, 1], boxes[row, 2], boxes[row, 3]
        if (west <= x) & (x <= east) & (south <= y) & (y <= north):
            return row
    return len(boxes)
