"""The paper's twelve algorithms, against the gold routes of the true future."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from statistics import fmean
from typing import NamedTuple

from benchmarks.paper.adaptive import walk_adaptively
from benchmarks.paper.gtg import TimeDependentGraph
from benchmarks.paper.meter import Meter
from benchmarks.paper.trips import aiming, cost_of, route_of
from benchmarks.paper.worlds import World
from crowdmodel.crowd import Estimator
from crowdmodel.routing import Objective, Route, Trip

QUERIES = {"FPQ": Objective.FASTEST, "LCPQ": Objective.LEAST_CROWDED}
ESTIMATORS = {
    "": Estimator.LOCAL,
    "-G": Estimator.GLOBAL,
    "-PP": Estimator.PARTIAL_PARTITIONS,
    "-NT": Estimator.NECESSARY_TIMESTAMPS,
}
VARIANTS = (*ESTIMATORS, "-GTG", "-A")

_TRIPS_A_MEMORY_TRACE = 5

Answer = tuple[tuple[int, ...], float]
"""A route's doors, and the cost that the algorithm gives for it."""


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
    graph = cache(partial(TimeDependentGraph, world.router))

    def answer(variant: str, trip: Trip, meter: Meter) -> Answer:
        objective = trip.preferences.objective
        if variant == "-A":
            return walk_adaptively(world, trip, meter)
        if variant == "-GTG":
            return meter.search(world.tally, partial(graph().route, trip=trip, depart_at=world.now))
        trip = aiming(trip, objective, ESTIMATORS[variant])
        return _answer_of(meter.search(world.tally, partial(route_of, world, trip=trip)), objective)

    measures = {}
    for query, objective in QUERIES.items():
        aimed = [aiming(trip, objective) for trip in trips]
        gold = [_answer_of(route_of(world, world.truth, trip), objective) for trip in aimed]
        for variant in variants:
            measures[query + variant] = _measure(partial(answer, variant), aimed, gold)
    return measures


def _answer_of(route: Route, objective: Objective) -> Answer:
    return route.doors, cost_of(route, objective)


def _measure(
    answer: Callable[[Trip, Meter], Answer], trips: Sequence[Trip], gold: Sequence[Answer]
) -> Measures:
    answer(trips[0], Meter(traces_memory=False))  # compiles what it needs
    meters = [Meter(number % _TRIPS_A_MEMORY_TRACE == 0) for number in range(len(trips))]
    pairs = list(zip(map(answer, trips, meters), gold, strict=True))
    return Measures(
        1000 * fmean(meter.alone for meter in meters),
        1000 * fmean(meter.shared for meter in meters),
        fmean(meter.peak_bytes for meter in meters if meter.traces_memory) / 1000,
        100 * fmean(doors == gold_doors for (doors, _), (gold_doors, _) in pairs),
        # A gold route that meets nobody has no relative error.
        fmean([abs(cost / true - 1) for (_, cost), (_, true) in pairs if true] or [0]),
    )
