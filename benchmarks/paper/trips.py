"""Pairs of random points about a given walking distance apart: the paper's s2t."""

from dataclasses import replace
from random import Random

import shapely

from benchmarks.paper.worlds import World
from crowdmodel.crowd import Crowd, Estimator
from crowdmodel.instants import Millis
from crowdmodel.routing import Leg, Objective, Preferences, Route, Router, Trip
from crowdmodel.venue.plan import Point

_CANDIDATES_A_TRIP = 30


def trips_of_about(world: World, distance: float, count: int, seed: int) -> list[Trip]:
    """Of many random pairs, those nearest that distance. In a small venue, the longest."""
    random, present = Random(seed), Crowd(world.tally, horizon=0)
    candidates = []
    for _ in range(count * _CANDIDATES_A_TRIP):
        trip = random_trip(world, random)
        route = world.router.route(present, aiming(trip, Objective.SHORTEST), world.now)
        if isinstance(route, Route):
            candidates.append((abs(route.distance - distance), trip))
    candidates.sort(key=lambda candidate: candidate[0])
    return [trip for _, trip in candidates[:count]]


def random_trip(world: World, random: Random) -> Trip:
    return Trip(_random_point(world, random), _random_point(world, random))


def aiming(trip: Trip, objective: Objective, estimator: Estimator = Estimator.GLOBAL) -> Trip:
    return replace(trip, preferences=Preferences(objective, estimator))


def route_of(world: World, crowd: Crowd, trip: Trip, depart_at: Millis | None = None) -> Route:
    """For a trip that is known to be possible. It starts now, unless told otherwise."""
    route = world.router.route(crowd, trip, world.now if depart_at is None else depart_at)
    assert isinstance(route, Route), route
    return route


def walked(world: World, trip: Trip, route: Route) -> Route:
    """The route as it turns out in the true future."""
    outcome = world.router.rewalk(world.truth, trip, route, world.now)
    assert outcome, "no door is ever shut here"
    return outcome


def cost_of(walk: Route | Leg, objective: Objective) -> float:
    return walk.contact if objective is Objective.LEAST_CROWDED else walk.duration


def ends_of(router: Router, trip: Trip) -> tuple[tuple[int, Point], tuple[int, Point]]:
    """The partition and the point of the origin, and of the destination."""

    def located(place: object) -> tuple[int, Point]:
        assert isinstance(place, Point), "trips here are between points"
        partition = router.locate(place)
        assert partition is not None, "and within the venue"
        return partition, place

    return located(trip.origin), located(trip.destination)


def _random_point(world: World, random: Random) -> Point:
    partition = random.choice(world.venue.partitions)
    west, south, east, north = partition.outline.bounds
    while True:
        x, y = random.uniform(west, east), random.uniform(south, north)
        if shapely.contains_xy(partition.outline, x, y):
            return Point(x, y, partition.level)
