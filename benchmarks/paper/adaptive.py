"""The paper's second baseline: a walker who plans again at every door."""

from dataclasses import replace
from functools import partial

from benchmarks.paper.meter import Meter
from benchmarks.paper.trips import cost_of, route_of
from benchmarks.paper.worlds import World
from crowdmodel.instants import SECOND
from crowdmodel.routing import DoorId, Objective, Trip

_MOST_PLANS = 200
"""Then the walker keeps to the last one, rather than dither between two ways for ever."""


def walk_adaptively(world: World, trip: Trip, meter: Meter) -> tuple[tuple[int, ...], float]:
    """The doors passed and the cost paid. Each plan knows the reports made by then, no more."""
    objective = trip.preferences.objective
    tally, elapsed, paid, doors = world.tally, 0.0, 0.0, []
    while True:
        now = world.now + round(elapsed * SECOND)
        tally = world.caught_up(tally, now)
        route = meter.search(tally, partial(route_of, world, trip=trip, depart_at=now))
        if not route.doors or len(doors) == _MOST_PLANS:
            return (*doors, *route.doors), paid + cost_of(route, objective)
        # A leg's cost is set on entering it, so that of the first is no forecast.
        leg = route.legs[0]
        elapsed += leg.duration
        paid += leg.contact if objective is Objective.LEAST_CROWDED else leg.duration
        doors.append(route.doors[0])
        trip = replace(trip, origin=DoorId(world.venue.door_ids[route.doors[0]]))
