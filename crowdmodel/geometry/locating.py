"""From a point to its partition, and back."""

from collections import defaultdict

import numpy as np
import shapely

from crowdmodel.plan import Point
from crowdmodel.venue import Venue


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
        self._levels = {
            level: (shapely.STRtree([venue.partitions[index].outline for index in order]), order)
            for level, order in on_level.items()
        }

    def locate(self, point: Point) -> int | None:
        """The smallest partition on the point's level that contains it."""
        if point.level not in self._levels:
            return None
        tree, order = self._levels[point.level]
        nearby: list[int] = tree.query(shapely.Point(point.x, point.y)).tolist()
        for rank in sorted(nearby):
            if shapely.intersects_xy(tree.geometries[rank], point.x, point.y):
                return order[rank]
        return None

    def anchor(self, index: int) -> Point:
        """The partition's middle, or another point inside it where the middle is not."""
        partition = self._venue.partitions[index]
        middle = partition.outline.centroid
        if not partition.outline.contains(middle):
            middle = partition.outline.point_on_surface()
        return Point(middle.x, middle.y, partition.level)
