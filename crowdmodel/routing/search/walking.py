"""Timing a given chain of legs through the crowd."""

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Records
from crowdmodel.forecast.timeline import NOT_READY, Timeline, population_at
from crowdmodel.kernels import inlined, kernel
from crowdmodel.routing.search.costs import contact_of, passage_through, seconds_of
from crowdmodel.routing.search.graph import NOWHERE, Graph
from crowdmodel.venue.closed_intervals import ClosedIntervals, is_closed

LEG = np.dtype(
    [
        ("partition", "i4"),
        ("entry_arc", "i4"),
        ("exit_arc", "i4"),
        ("stays_put", "i4"),
        ("distance", "f8"),
        ("climb", "f8"),
        ("duration", "f8"),
        ("contact", "f8"),
        ("population", "f8"),
    ]
)
"""The first six fields are the way, and `walk` fills in the rest."""

FOUND, NO_WAY, NEEDS_FORECAST, NEEDS_MEMORY = range(4)


class Conditions(NamedTuple):
    """All that a walk depends on, besides the graph."""

    timeline: Timeline
    closed: ClosedIntervals
    penalties: Floats
    """By arc: a factor on the cost of the leg that ends there. Infinity bars it."""
    speed: float


class Outcome(NamedTuple):
    """With `NEEDS_FORECAST`, `duration` says how far ahead."""

    status: int
    duration: float = 0.0
    contact: float = 0.0
    distance: float = 0.0


@inlined
def is_barred(conditions: Conditions, arc: int, time: float) -> bool:
    if arc == NOWHERE:
        return False
    return bool(conditions.penalties[arc] == np.inf) or is_closed(conditions.closed, arc, time)


@kernel
def walk(graph: Graph, conditions: Conditions, legs: Records, depart: float) -> Outcome:
    elapsed = contact = distance = 0.0
    for leg in legs:
        if is_barred(conditions, leg.entry_arc, depart + elapsed):
            return Outcome(NO_WAY, 0.0, 0.0, 0.0)
        leg.population = population_at(conditions.timeline, leg.partition, depart + elapsed)
        if leg.population == NOT_READY:
            return Outcome(NEEDS_FORECAST, elapsed, 0.0, 0.0)
        partition = graph.partitions[leg.partition]
        passage = passage_through(partition, leg.population, conditions.speed, graph.lags)
        leg.duration = 0.0 if leg.stays_put else seconds_of(passage, leg.distance, leg.climb)
        leg.contact = 0.0 if leg.stays_put else contact_of(passage, leg.distance)
        elapsed += leg.duration
        contact += leg.contact
        distance += leg.distance
        if is_barred(conditions, leg.exit_arc, depart + elapsed):
            return Outcome(NO_WAY, 0.0, 0.0, 0.0)
    return Outcome(FOUND, elapsed, contact, distance)
