"""People who walk, queue and stay, simulated one by one.

A visit is a generator that yields the time of its next step. All visits advance in the order of
those times, so each finds the queues and the crowding that the others have made.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from random import Random

import numpy as np

from benchmarks.truth.crossings import CROSSING
from crowdmodel import Venue
from crowdmodel.arrays import Records
from crowdmodel.venue.venue import OUTSIDE

Visit = Iterator[float]


@dataclass
class Desks:
    """Serve one line in the order of arrival. Nobody is served during `stoppage`."""

    mean_seconds: float
    staffed: Callable[[float], int]
    """How many desks are open at an hour of the day."""
    stoppage: tuple[float, float] = (0, 0)
    free_at: dict[int, float] = field(default_factory=dict)

    def serve(self, ready: float, random: Random) -> float:
        """When someone who could be at a desk at `ready` has been served."""
        open_desks = range(self.staffed(ready % 86400 / 3600))
        desk = min(open_desks, key=lambda desk: self.free_at.get(desk, 0))
        start = max(ready, self.free_at.get(desk, 0))
        if self.stoppage[0] <= start < self.stoppage[1]:
            start = self.stoppage[1]
        self.free_at[desk] = start + random.gammavariate(3, self.mean_seconds / 3)
        return self.free_at[desk]


class Building:
    def __init__(self, venue: Venue, seed: int) -> None:
        self.venue, self.random = venue, Random(seed)
        self.people = dict.fromkeys(range(OUTSIDE, len(venue.partitions)), 0)
        self.crossings: list[tuple[int, float, int, bool, bool]] = []
        self._steps: list[tuple[float, int, Visit]] = []

    def expect(self, time: float, visit: Callable[["Visitor"], Visit]) -> None:
        number = len(self._steps)
        self._steps.append((time, number, visit(Visitor(self, number, time))))

    def people_in(self, partition: str) -> int:
        return self.people[self.venue.partition_index(partition)]

    def run(self) -> Records:
        heapq.heapify(self._steps)
        while self._steps:
            _, number, visit = heapq.heappop(self._steps)
            if (time := next(visit, None)) is not None:
                heapq.heappush(self._steps, (time, number, visit))
        return np.array(self.crossings, CROSSING)


class Visitor:
    def __init__(self, building: Building, number: int, time: float) -> None:
        self.building, self.number, self.time = building, number, time
        self.venue, self.random = building.venue, building.random
        self.speed = min(max(self.random.gauss(1.25, 0.2), 0.6), 1.9)
        self.room, self.door, self.stayed = OUTSIDE, 0, False

    def walk(self, *doors: str) -> Visit:
        for door in map(self.venue.door_index, doors):
            self.time += self._seconds_to(door)
            yield self.time
            self._cross(door)

    def queue(self, desks: Desks, exit_door: str) -> Visit:
        door = self.venue.door_index(exit_door)
        self.time += self._seconds_to(door)
        yield self.time
        self.time = desks.serve(self.time, self.random)
        yield self.time
        self._cross(door)

    def stay(self, median_minutes: float, spread: float = 0.5) -> Visit:
        """For a log-normal time."""
        seconds = 60 * median_minutes * self.random.lognormvariate(0, spread)
        return self.stay_until(self.time + seconds)

    def stay_until(self, time: float) -> Visit:
        self.time, self.stayed = max(self.time, time), True
        yield self.time

    def _seconds_to(self, door: int) -> float:
        """Not quite straight, and slowed by Weidmann's relation of speed to density."""
        if self.room == OUTSIDE:
            return 0.0
        metres = math.dist(self.venue.door_points[self.door], self.venue.door_points[door])
        density = self.building.people[self.room] / self.venue.areas[self.room]
        slowing = max(0.3, 1 - math.exp(-1.913 * (1 / density - 1 / 5.4)))
        return 1 + metres * self.random.uniform(1.0, 1.2) / (self.speed * slowing)

    def _cross(self, door: int) -> None:
        sides = self.venue.door_sides[door].tolist()
        backward = sides.index(self.room)
        self.building.crossings.append((self.number, self.time, door, backward, self.stayed))
        self.building.people[self.room] -= 1
        self.room, self.door, self.stayed = sides[1 - backward], door, False
        self.building.people[self.room] += 1
