"""Algorithms 3 and 4, and a brute force to hold them against."""

import heapq
import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from crowdmodel.venue import Venue
from crowdmodel.venue.plan import CrowdType, Door, Partition, Point
from reference.crowd import Future
from reference.geometry import distance, locate

COSTS = {"FASTEST": "duration", "LEAST_CROWDED": "contact", "SHORTEST": "distance"}


class Path(NamedTuple):
    """So far. It is about to cross `partition`, or has arrived if that is `None`."""

    distance: float
    duration: float
    contact: float
    doors: tuple[str, ...]
    partition: str | None


class Plan:
    """A venue, which remembers the distances between its doors as the paper's index does."""

    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        self.partitions = {partition.id: partition for partition in venue.partitions}
        self.doors = {door.id: door for door in venue.doors}
        self.exits: dict[str | None, list[tuple[str, str]]] = {id_: [] for id_ in self.partitions}
        for door in venue.doors:
            if door.from_side and door.to_side:
                self.exits[door.from_side].append((door.id, door.to_side))
                if not door.oneway:
                    self.exits[door.to_side].append((door.id, door.from_side))
        self.distance = cache(self._distance)

    def _distance(self, partition_id: str, start: str | Point, end: str | Point) -> float:
        ends: list[Door | Point] = [self.doors.get(each, each) for each in (start, end)]
        return distance(self.venue, self.partitions[partition_id], *ends)


class Question:
    """Both ends must lie in the venue."""

    def __init__(
        self, plan: Plan, future: Future, start: Point, end: Point, depart: float, speed: float
    ) -> None:
        self.plan, self.future, self.depart, self.speed = plan, future, depart, speed
        self.start, self.end = start, end
        self.first = Path(0.0, 0.0, 0.0, (), locate(plan.venue, start).id)
        self.last_partition = locate(plan.venue, end).id

    def search(self, objective: str) -> Path | None:
        """With one label for each door."""
        heap, settled = [(0.0, self.first)], set()
        while heap:
            _, path = heapq.heappop(heap)
            if path.partition is None:
                return path
            if not settled.intersection(path.doors[-1:]):
                settled.update(path.doors[-1:])
                for longer in self._steps_from(path, settled):
                    heapq.heappush(heap, (getattr(longer, COSTS[objective]), longer))
        return None

    def every_path(self, path: Path | None = None) -> Iterator[Path]:
        """Each that passes no door twice."""
        path = path or self.first
        for longer in self._steps_from(path, set(path.doors)):
            yield from self.every_path(longer) if longer.partition else [longer]

    def costs(
        self, partition: Partition, end: str | Point, metres: float, time: float
    ) -> tuple[float, float]:
        """Seconds and contact of a leg that starts at this time, and ends at a door or point."""
        population = self.future.population(partition.id, time)
        return leg_costs(self.plan.venue, partition, population, self.speed, metres)

    def _steps_from(self, path: Path, used: set[str]) -> Iterator[Path]:
        partition = self.plan.partitions[path.partition]
        here = path.doors[-1] if path.doors else self.start
        ways_on = [
            (door, beyond) for door, beyond in self.plan.exits[partition.id] if door not in used
        ]
        if partition.id == self.last_partition:
            ways_on.append((self.end, None))
        for there, beyond in ways_on:
            metres = self.plan.distance(partition.id, here, there)
            seconds, contact = self.costs(partition, there, metres, self.depart + path.duration)
            doors = (*path.doors, there) if beyond else path.doors
            totals = path.distance + metres, path.duration + seconds, path.contact + contact
            yield Path(*totals, doors, beyond)


def leg_costs(
    venue: Venue, partition: Partition, population: float, speed: float, metres: float
) -> tuple[float, float]:
    """Seconds and contact, by Equations 2 to 4."""
    area = float(venue.areas[venue.partition_index(partition.id)])
    load = min(population / (partition.capacity or area * venue.max_density), 2)
    if partition.crowd is CrowdType.QUEUE:
        return metres * (1 + math.exp(load)) / (2 * speed), population / max(metres, 1)
    return metres * (1 + math.exp(load**2)) / (2 * speed), metres * population / area
