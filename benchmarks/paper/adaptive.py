"""The paper's second baseline: a walker who plans again at every door."""

from dataclasses import replace
from functools import partial
from itertools import count

from benchmarks.paper.meter import Meter
from benchmarks.paper.trips import cost_of, route_of
from benchmarks.paper.worlds import World
from crowdmodel.instants import SECOND
from crowdmodel.routing import DoorId, Trip

_MOST_PLANS = 200
"""Then the walker keeps to the last one, rather than dither between two ways for ever."""


def walk_adaptively(world: World, trip: Trip, meter: Meter) -> float:
    """The cost paid. Each plan knows the reports made by then and no more, and may turn back."""
    objective = trip.preferences.objective
    tally, elapsed, paid = world.tally, 0.0, 0.0
    for plans in count(1):
        now = world.now + round(elapsed * SECOND)
        tally = world.caught_up(tally, now)
        route = meter.search(tally, partial(route_of, world, trip=trip, depart_at=now))
        if not route.doors or plans == _MOST_PLANS:
            break
        # A leg's cost is set on entering it, so that of the first is no forecast.
        elapsed += route.legs[0].duration
        paid += cost_of(route.legs[0], objective)
        trip = replace(trip, origin=DoorId(world.venue.door_ids[route.doors[0]]))
    return paid + cost_of(route, objective)
