"""The paper's twelve algorithms, against the gold routes of the true future."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean
from typing import NamedTuple

from benchmarks.paper.adaptive import walk_adaptively
from benchmarks.paper.gtg import TimeDependentGraph
from benchmarks.paper.meter import Meter, forecast_from
from benchmarks.paper.trips import aiming, cost_of, route_of, walked
from benchmarks.paper.worlds import World
from crowdmodel.crowd import Estimator
from crowdmodel.routing import Objective, Trip

QUERIES = {"FPQ": Objective.FASTEST, "LCPQ": Objective.LEAST_CROWDED}
ESTIMATORS = {
    "": Estimator.LOCAL,
    "-G": Estimator.GLOBAL,
    "-PP": Estimator.PARTIAL_PARTITIONS,
    "-NT": Estimator.NECESSARY_TIMESTAMPS,
}
VARIANTS = (*ESTIMATORS, "-GTG", "-A")

_TRIPS_A_MEMORY_TRACE = 5


class Costs(NamedTuple):
    """Of the route that an algorithm chose."""

    estimated: float
    true: float


class Measures(NamedTuple):
    """Means over the trips."""

    alone_ms: float
    shared_ms: float
    kilobytes: float
    hit_percent: float
    relative_error: float


def compare(
    world: World, trips: Sequence[Trip], variants: Sequence[str] = VARIANTS
) -> dict[str, Measures]:
    """By the paper's names, such as FPQ-NT."""
    graph, forecast = TimeDependentGraph(world.router), forecast_from(world.tally)

    def run(variant: str, trip: Trip, meter: Meter) -> Costs:
        objective = trip.preferences.objective
        if variant == "-A":
            paid = walk_adaptively(world, trip, meter)
            return Costs(paid, paid)
        if variant == "-GTG":
            path = meter.search(world.tally, partial(graph.search, trip=trip, depart_at=world.now))
            return Costs(*(graph.cost(by, trip, world.now, path) for by in (forecast, world.truth)))
        estimating = aiming(trip, objective, ESTIMATORS[variant])
        route = meter.search(world.tally, partial(route_of, world, trip=estimating))
        return Costs(cost_of(route, objective), cost_of(walked(world, trip, route), objective))

    measures = {}
    for query, objective in QUERIES.items():
        aimed = [aiming(trip, objective) for trip in trips]
        gold = [cost_of(route_of(world, world.truth, trip), objective) for trip in aimed]
        for variant in variants:
            measures[query + variant] = _measure(partial(run, variant), aimed, gold)
    return measures


def _measure(
    run: Callable[[Trip, Meter], Costs], trips: Sequence[Trip], gold: Sequence[float]
) -> Measures:
    run(trips[0], Meter(traces_memory=False))  # compiles what it needs
    meters = [Meter(number % _TRIPS_A_MEMORY_TRACE == 0) for number in range(len(trips))]
    pairs = list(zip(map(run, trips, meters), gold, strict=True))
    return Measures(
        1000 * fmean(meter.alone for meter in meters),
        1000 * fmean(meter.shared for meter in meters),
        fmean(meter.peak_bytes for meter in meters if meter.traces_memory) / 1000,
        # By cost and not by doors, since a route that ties with the gold one is no miss.
        100 * fmean(math.isclose(costs.true, of_gold) for costs, of_gold in pairs),
        # A gold route that meets nobody has no relative error.
        fmean([abs(costs.estimated / of_gold - 1) for costs, of_gold in pairs if of_gold] or [0]),
    )
