"""What a walker gains from the forecast. Every route is walked through the true future."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from benchmarks.paper.meter import forecast_from
from benchmarks.paper.trips import aiming, cost_of, route_of, walked
from benchmarks.paper.worlds import World
from crowdmodel.arrays import Floats
from crowdmodel.crowd import Crowd
from crowdmodel.populations.tally import Tally
from crowdmodel.routing import Objective, Route, Trip

_ROUNDING = 1e-9


class Savings(NamedTuple):
    """Shares of a rival's total cost that routing by the forecast saves."""

    over_shortest: float
    over_present: float
    """The rival takes the present crowd to stay as it is."""
    with_hindsight: float
    """What the gold routes save over the shortest."""
    worse_than_shortest: float
    """The share of trips."""
    extra_distance: float


class ArrivalErrors(NamedTuple):
    """Mean absolute seconds between the predicted and the true arrival, on the fastest route."""

    forecast: float
    present: float
    crowd_blind: float


def savings(world: World, trips: Sequence[Trip], objective: Objective) -> Savings:
    forecast, present, _ = _beliefs(world)
    choices = [(present, Objective.SHORTEST), (forecast, objective), (present, objective)]
    walks = [
        [_followed(world, crowd, aiming(trip, aim)) for trip in trips]
        for crowd, aim in (*choices, (world.truth, objective))
    ]
    shortest_metres, our_metres = (sum(route.distance for route in each) for each in walks[:2])
    shortest, ours, by_present, gold = np.array(
        [[cost_of(route, objective) for route in routes] for routes in walks]
    )
    return Savings(
        _saved(ours, shortest),
        _saved(ours, by_present),
        _saved(gold, shortest),
        fmean(ours > shortest * (1 + _ROUNDING)),
        our_metres / shortest_metres - 1,
    )


def arrival_errors(world: World, trips: Sequence[Trip]) -> ArrivalErrors:
    def error(crowd: Crowd, trip: Trip) -> float:
        return abs(route_of(world, crowd, trip).duration - _followed(world, crowd, trip).duration)

    return ArrivalErrors(*(fmean(error(each, trip) for trip in trips) for each in _beliefs(world)))


def _beliefs(world: World) -> tuple[Crowd, Crowd, Crowd]:
    """The forecast, the present crowd held, and an empty venue."""
    return (
        forecast_from(world.tally),
        Crowd(world.tally, horizon=0),
        Crowd(Tally.empty(world.venue)),
    )


def _followed(world: World, belief: Crowd, trip: Trip) -> Route:
    return walked(world, trip, route_of(world, belief, trip))


def _saved(costs: Floats, rivals: Floats) -> float:
    return float(1 - costs.sum() / rivals.sum()) if rivals.any() else 0.0
