"""Turns itineraries into the door crossings that counters see."""

import heapq
import math
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cache

from crowdmodel.instants import SECOND
from crowdmodel.venue import OUTSIDE
from crowdmodel.venue.plan import Partition
from loaders.generated.demo import habits
from loaders.generated.demo.editions import demo_venue
from loaders.generated.demo.itineraries import Itinerary
from loaders.generated.demo.queues import Queues

Passage = tuple[int, int]
"""A door, and its direction: 0 forward, 1 backward."""

Crossing = tuple[float, int, int]
"""A time in seconds, and a passage."""

_LONGEST_WALK = 5 * 60
"""Seconds from one visit to the next."""


def crossings(passengers: Iterable[Itinerary], others: Iterable[Itinerary]) -> Iterator[Crossing]:
    """Those of the `passengers`, who share the queues with the `others`."""
    queues = Queues(demo_venue())
    walkers = [_Walker(itinerary, queues) for itinerary in passengers]
    _pass_the_queues([*walkers, *(_Walker(itinerary, queues) for itinerary in others)])
    for walker in walkers:
        yield from walker.finish()


def _pass_the_queues(walkers: list["_Walker"]) -> None:
    """Only at the queues do passengers affect each other, so only there must they take turns."""
    turns = [(walker.time, index) for index, walker in enumerate(walkers) if walker.has_to_queue]
    heapq.heapify(turns)
    while turns:
        _, index = heapq.heappop(turns)
        walker = walkers[index]
        walker.make_next_visit()
        if walker.has_to_queue:
            heapq.heappush(turns, (walker.time, index))


class _Walker:
    def __init__(self, itinerary: Itinerary, queues: Queues) -> None:
        self.time = itinerary.start
        self._itinerary, self._queues = itinerary, queues
        self._visits = deque(itinerary.visits)
        self._pace = itinerary.random.uniform(1.1, 1.5)
        entrance = demo_venue().door_index(itinerary.entrance)
        self._last = (entrance, int(_beyond(entrance, 0) == OUTSIDE))
        self._crossings: list[Crossing] = [(self.time, *self._last)]

    @property
    def has_to_queue(self) -> bool:
        return habits.SECURITY in self._visits or _partition_beyond(*self._last).id in self._queues

    def make_next_visit(self) -> None:
        venue, random = demo_venue(), self._itinerary.random
        visit = self._visits.popleft()
        goal = venue.partition_index(self._chosen_lane() if visit == habits.SECURITY else visit)
        partition = venue.partitions[goal]
        seconds = habits.stay(partition.id, partition.category, random)
        if _is_open(partition, self.time, self.time + _LONGEST_WALK + seconds):
            self._walk_to(goal)
            self.time += seconds

    def finish(self) -> list[Crossing]:
        while self._visits:
            self.make_next_visit()
        exit_ = demo_venue().door_index(self._itinerary.exit)
        outward = int(_beyond(exit_, 1) == OUTSIDE)
        self._walk_to(_beyond(exit_, 1 - outward))
        self.time = max(self.time, self._itinerary.boards_at)
        self._cross(exit_, outward)
        return self._crossings

    def _chosen_lane(self) -> str:
        reluctance = habits.reluctance_by_lane(self._itinerary.random)
        return min(
            reluctance, key=lambda lane: self._queues.wait(lane, self.time) + reluctance[lane]
        )

    def _walk_to(self, partition: int) -> None:
        for passage in _ways_from(_beyond(*self._last))[partition]:
            self._cross(*passage)

    def _cross(self, door: int, direction: int) -> None:
        here = _partition_beyond(*self._last)
        self.time += (here.length or _metres(self._last[0], door)) / (here.speed or self._pace)
        if here.id in self._queues:
            self.time = self._queues.serve(here.id, self.time)
        self._crossings.append((self.time, door, direction))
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
def _partition_beyond(door: int, direction: int) -> Partition:
    return demo_venue().partitions[_beyond(door, direction)]


@cache
def _metres(door: int, other: int) -> float:
    return math.dist(*demo_venue().door_points[[door, other]])
