"""Turns an itinerary into the door crossings that counters see."""

import math
from collections import deque
from functools import cache

from crowdmodel.instants import SECOND
from crowdmodel.venue import OUTSIDE
from crowdmodel.venue.plan import Partition
from loaders.generated.demo.habits import stay
from loaders.generated.demo.itineraries import Itinerary
from loaders.generated.demo.terminal import demo_venue

Passage = tuple[int, int]
"""A door, and its direction: 0 forward, 1 backward."""

Crossing = tuple[float, int, int]
"""A time in seconds, and a passage."""

_LONGEST_WALK = 5 * 60
"""Seconds from one visit to the next."""


def crossings(itinerary: Itinerary) -> list[Crossing]:
    venue, random = demo_venue(), itinerary.random
    entrance, exit_ = venue.door_index(itinerary.entrance), venue.door_index(itinerary.exit)
    inward, outward = int(_beyond(entrance, 0) == OUTSIDE), int(_beyond(exit_, 1) == OUTSIDE)
    walker = _Walker(itinerary.start, (entrance, inward), pace=random.uniform(1.1, 1.5))
    for goal in map(venue.partition_index, itinerary.visits):
        partition = venue.partitions[goal]
        seconds = stay(partition.id, partition.category, random)
        if _is_open(partition, walker.time, walker.time + _LONGEST_WALK + seconds):
            walker.walk_to(goal)
            walker.time += seconds
    walker.walk_to(_beyond(exit_, 1 - outward))
    walker.time = max(walker.time, itinerary.boards_at)
    walker.cross(exit_, outward)
    return walker.crossings


class _Walker:
    def __init__(self, time: float, entry: Passage, *, pace: float) -> None:
        self.time = time
        self.crossings: list[Crossing] = [(time, *entry)]
        self._last = entry
        self._pace = pace

    def walk_to(self, partition: int) -> None:
        for passage in _ways_from(_beyond(*self._last))[partition]:
            self.cross(*passage)

    def cross(self, door: int, direction: int) -> None:
        here = demo_venue().partitions[_beyond(*self._last)]
        self.time += _metres(self._last[0], door) / (here.speed or self._pace)
        self.crossings.append((self.time, door, direction))
        self._last = (door, direction)


def _is_open(partition: Partition, start: float, end: float) -> bool:
    hours, zone = partition.opening_hours, demo_venue().zone_info
    return not (hours and any(hours.closed_between(int(start * SECOND), int(end * SECOND), zone)))


@cache
def _ways_from(origin: int) -> dict[int, tuple[Passage, ...]]:
    """The way with the fewest doors to each partition, as someone who follows the signs takes."""
    venue = demo_venue()
    ways: dict[int, tuple[Passage, ...]] = {origin: ()}
    waiting = deque([origin])
    while waiting:
        here = waiting.popleft()
        for index in venue.partition_doors[here]:
            door, direction = venue.doors[index], int(_beyond(index, 0) == here)
            there = _beyond(index, direction)
            barred = there == OUTSIDE or door.staff_only or (door.oneway and direction == 1)
            if not barred and there not in ways:
                ways[there] = (*ways[here], (index, direction))
                waiting.append(there)
    return ways


@cache
def _beyond(door: int, direction: int) -> int:
    return int(demo_venue().door_sides[door, 1 - direction])


@cache
def _metres(door: int, other: int) -> float:
    return math.dist(*demo_venue().door_points[[door, other]])
