"""Turns an itinerary into the door crossings that counters see."""

import math
from collections import deque
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from random import Random

from crowdmodel.venue import OUTSIDE
from loaders.demo.itineraries import Itinerary, stay
from loaders.demo.terminal import demo_venue

Passage = tuple[int, int]
"""A door, and its direction: 0 forward, 1 backward."""


def crossings(itinerary: Itinerary, random: Random) -> Iterator[tuple[float, int, int]]:
    """The time in seconds, the door and the direction of each crossing."""
    venue = demo_venue()
    pace = random.uniform(1.1, 1.5)
    to_visit = deque(itinerary.visits)
    time = itinerary.start
    passages = _passages(itinerary)
    for (door, direction), (next_door, _) in pairwise(passages):
        yield time, door, direction
        partition = venue.partitions[_beyond(door, direction)]
        time += _metres(door, next_door) / (partition.speed or pace)
        if to_visit and to_visit[0] == partition.id:
            time += stay(to_visit.popleft(), partition.category, random)
    yield max(time, itinerary.boards_at), *passages[-1]


def _passages(itinerary: Itinerary) -> list[Passage]:
    venue = demo_venue()
    entrance, exit_ = venue.door_index(itinerary.entrance), venue.door_index(itinerary.exit)
    inward, outward = int(_beyond(entrance, 0) == OUTSIDE), int(_beyond(exit_, 1) == OUTSIDE)
    passages = [(entrance, inward)]
    for goal in (*map(venue.partition_index, itinerary.visits), _beyond(exit_, 1 - outward)):
        passages += _ways_from(_beyond(*passages[-1]))[goal]
    return [*passages, (exit_, outward)]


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
