"""How often one label a door misses the true optimum, on venues small enough to try every path.

Both searches are given the true future, so no miss is the forecast's.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, product
from random import Random
from typing import NamedTuple

import shapely

from benchmarks.paper.comparison import QUERIES
from benchmarks.paper.trips import aiming, cost_of, ends_of, random_trip, route_of
from benchmarks.paper.worlds import Setting, World, with_synthetic_crowd
from crowdmodel.instants import MINUTE, SECOND
from crowdmodel.routing import Objective, Trip
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, CrowdType, Door, Partition, Point

_COLUMNS, _ROWS = 4, 3
_TRIPS_A_VENUE = 20
_ROUNDING = 1e-9


class Misses(NamedTuple):
    trips: int
    excesses: list[float]
    """For each miss, the share by which the router's cost is above the optimum."""


def misses(unit_interval: int, venues: int, seed: int) -> dict[str, Misses]:
    """By query. A shorter unit interval moves the same people more often."""
    random, setting = Random(seed), Setting(unit_interval=unit_interval)
    excesses: dict[str, list[float]] = {query: [] for query in QUERIES}
    for _ in range(venues):
        venue = small_venue(random, unit_interval)
        world = with_synthetic_crowd(venue, setting, random.getrandbits(32), 10 * MINUTE)
        trips = [random_trip(world, random) for _ in range(_TRIPS_A_VENUE)]
        for trip, (query, objective) in product(trips, QUERIES.items()):
            aimed = aiming(trip, objective)
            cost = cost_of(route_of(world, world.truth, aimed), objective)
            least = min(costs_up_to(world, aimed, cost * (1 + _ROUNDING)))
            if least < cost * (1 - _ROUNDING):
                excesses[query].append(cost / least - 1 if least else math.inf)
    return {query: Misses(venues * _TRIPS_A_VENUE, excesses[query]) for query in QUERIES}


def costs_up_to(world: World, trip: Trip, highest: float) -> Iterator[float]:
    """The cost of each path that passes no door twice. Partitions must be convex."""
    venue, (origin, (target, destination)) = world.venue, ends_of(world.router, trip)

    def onward(
        partition: int, at: Point, passed: frozenset[int], elapsed: float, cost: float
    ) -> Iterator[float]:
        doors = [door for door in venue.partition_doors[partition] if door not in passed]
        for door in [*doors, None] if partition == target else doors:
            to = destination if door is None else venue.doors[door].position
            seconds, paid = _leg(
                world, trip, partition, elapsed, math.hypot(to.x - at.x, to.y - at.y)
            )
            if cost + paid > highest:
                continue
            if door is None:
                yield cost + paid
            else:
                beyond = int(venue.door_sides[door].sum()) - partition
                yield from onward(beyond, to, passed | {door}, elapsed + seconds, cost + paid)

    return onward(*origin, frozenset(), 0.0, 0.0)


def _leg(
    world: World, trip: Trip, partition: int, elapsed: float, distance: float
) -> tuple[float, float]:
    """Its seconds and its cost, by Equations 2 to 4, and with none of the router's code."""
    venue, moment = world.venue, bisect_right(world.times, world.now + elapsed * SECOND) - 1
    people = float(world.populations[moment, partition])
    load = min(people / venue.capacities[partition], 2)
    if venue.partitions[partition].crowd is CrowdType.QUEUE:
        lag, contact = 1 + math.exp(load), people / max(distance, 1)
    else:
        lag, contact = 1 + math.exp(load**2), distance * people / venue.areas[partition]
    seconds = distance * lag / (2 * trip.preferences.walker.speed)
    return seconds, contact if trip.preferences.objective is Objective.LEAST_CROWDED else seconds


def small_venue(random: Random, unit_interval: int) -> Venue:
    """A grid of rooms 5 to 25 m wide, a tenth of them queues, with a door in each inner wall."""
    xs, ys = (
        [0.0, *accumulate(random.uniform(5, 25) for _ in range(rooms))]
        for rooms in (_COLUMNS, _ROWS)
    )
    partitions, doors = [], []
    for column, row in product(range(_COLUMNS), range(_ROWS)):
        id_, (west, east), (south, north) = f"{column}/{row}", xs[column:][:2], ys[row:][:2]
        crowd = CrowdType.QUEUE if random.random() < 0.1 else CrowdType.RANDOM
        outline = shapely.box(west, south, east, north)
        partitions.append(Partition(id=id_, level=0, outline=outline, crowd=crowd))
        to_west = f"{column - 1}/{row}", Point(west, random.uniform(south, north), 0)
        to_south = f"{column}/{row - 1}", Point(random.uniform(west, east), south, 0)
        doors += [
            Door(
                id=f"{neighbour} {id_}",
                position=position,
                from_side=neighbour,
                to_side=id_,
                report_interval=unit_interval * random.randint(1, 5),
            )
            for neighbour, position in [to_west] * (column > 0) + [to_south] * (row > 0)
        ]
    return Venue(
        id="grid",
        name="Grid",
        partitions=tuple(partitions),
        doors=tuple(doors),
        coordinates=Coordinates.LOCAL,
        max_density=1.0,
    )
