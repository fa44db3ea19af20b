"""Partitions and distances, by asking Shapely about every line."""

import heapq
import math

import numpy as np
import shapely

from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Door, Partition, Point


def locate(venue: Venue, point: Point) -> Partition | None:
    spot = shapely.Point(point.x, point.y)
    around = [p for p in venue.partitions if p.level == point.level and p.outline.covers(spot)]
    return min(around, key=lambda partition: partition.outline.area, default=None)


def distance(venue: Venue, partition: Partition, start: Door | Point, end: Door | Point) -> float:
    one, other = (each.position if isinstance(each, Door) else each for each in (start, end))
    if one.level != other.level:
        return partition.length_per_level * abs(one.level - other.level)
    if partition.length is not None and isinstance(start, Door) and isinstance(end, Door):
        return partition.length
    ends = venue.projection.to_metres(np.array([[one.x, one.y], [other.x, other.y]])).tolist()
    shape = venue.shapes[venue.partition_index(partition.id)]
    if math.isclose(shape.area, shape.convex_hull.area):
        return math.dist(*ends)
    return shortest_line_inside(shape, *map(tuple, ends))


def shortest_line_inside(
    shape: shapely.Polygon, start: tuple[float, float], end: tuple[float, float]
) -> float:
    """Dijkstra over all corners. Both ends must lie in the polygon."""
    room = shape.buffer(1e-7, join_style="mitre")
    shapely.prepare(room)
    unvisited = {start, end, *map(tuple, shapely.get_coordinates(shape).tolist())}
    heap = [(0.0, start)]
    while True:
        length, here = heapq.heappop(heap)
        if here == end:
            return length
        if here in unvisited:
            unvisited.remove(here)
            for there in unvisited:
                if room.covers(shapely.LineString([here, there])):
                    heapq.heappush(heap, (length + math.dist(here, there), there))
