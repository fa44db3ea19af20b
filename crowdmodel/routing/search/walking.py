"""Timing a given chain of legs through the crowd."""

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Records
from crowdmodel.forecast.timeline import NOT_READY, Timeline, population_at
from crowdmodel.kernels import inlined, kernel
from crowdmodel.routing.search.costs import (
    PassageCost,
    contact_of,
    passage_through,
    seconds_of,
    slowing_of,
)
from crowdmodel.routing.search.graph import NOWHERE, Graph
from crowdmodel.routing.search.slowings import Slowings, walking_seconds
from crowdmodel.routing.search.waiting import is_flowing, waiting_seconds
from crowdmodel.venue.closed_intervals import ClosedIntervals, seconds_until_open

LEG = np.dtype(
    [
        ("partition", "i4"),
        ("entry_arc", "i4"),
        ("exit_arc", "i4"),
        ("stays_put", "i2"),
        ("is_short_cut", "i2"),
        ("delay", "f8"),
        ("distance", "f8"),
        ("climb", "f8"),
        ("share", "f8"),
        ("duration", "f8"),
        ("contact", "f8"),
        ("population", "f8"),
        ("entry_wait", "f8"),
        ("exit_wait", "f8"),
    ]
)
"""`walk` fills in `delay` and the fields after `share`. The others are the way.

`share` is how much of the partition's passage the leg covers, from 0 to 1. The two waits are
for closed doors to open, and are part of `duration`. Only a first leg waits at its entry. `delay`
is the part of `duration` that a queue or a jam adds to the walk.
"""

FOUND, NO_WAY, NEEDS_FORECAST, NEEDS_MEMORY = range(4)


class Conditions(NamedTuple):
    """All that a walk depends on, besides the graph."""

    timeline: Timeline
    slowings: Slowings
    closed: ClosedIntervals
    penalties: Floats
    """By arc: a factor on the cost of the leg that ends there. Infinity bars it."""
    speed: float
    max_wait: float
    """Seconds, at any one closed door."""


class Outcome(NamedTuple):
    """With `NEEDS_FORECAST`, `duration` says how far ahead."""

    status: int
    duration: float = 0.0
    contact: float = 0.0
    distance: float = 0.0
    short_cuts: int = 0


@inlined
def wait_at(conditions: Conditions, arc: int, time: float) -> float:
    """Seconds until the walker can pass, or infinity if they may not or will not wait so long."""
    if arc == NOWHERE:
        return 0.0
    wait = seconds_until_open(conditions.closed, arc, time)
    return wait if wait <= conditions.max_wait and conditions.penalties[arc] < np.inf else np.inf


@inlined
def passage_for(graph: Graph, conditions: Conditions, index: int, population: float) -> PassageCost:
    """The paper's walker is slowed by the crowd on entering. The flow model's is as they go."""
    partition = graph.partitions[index]
    slowing = (
        1.0 if is_flowing(conditions.timeline) else slowing_of(partition, population, graph.lags)
    )
    return passage_through(partition, population, conditions.speed, slowing)


@inlined
def with_crowd(
    conditions: Conditions, index: int, arc: int, time: float, seconds: float, share: float
) -> tuple[float, float]:
    """The seconds of a leg, and its delay, given those of `seconds_of` for `passage_for`.

    In the flow model it takes the longer of the walk and the wait. Both are first in, first out,
    so one label for each door is enough to find the fastest route.
    """
    timeline = conditions.timeline
    if not is_flowing(timeline):
        return seconds, 0.0
    walking = walking_seconds(conditions.slowings, index, time - timeline.origin, seconds)
    waiting = waiting_seconds(timeline, index, arc, time, seconds, share)
    return (waiting, waiting - min(seconds, walking)) if waiting > walking else (walking, 0.0)


@kernel
def walk(graph: Graph, conditions: Conditions, legs: Records, depart: float) -> Outcome:
    contact, distance, short_cuts, timeline = 0.0, 0.0, 0, conditions.timeline
    elapsed = entry_wait = wait_at(conditions, legs[0].entry_arc, depart)
    for leg in legs:
        if elapsed == np.inf:
            break
        leg.population = population_at(conditions.timeline, leg.partition, depart + elapsed)
        if leg.population == NOT_READY:
            return Outcome(NEEDS_FORECAST, elapsed, 0.0, 0.0, 0)
        passage = passage_for(graph, conditions, leg.partition, leg.population)
        seconds = leg.delay = leg.contact = 0.0
        if not leg.stays_put:
            plain, time = seconds_of(passage, leg.distance, leg.climb, leg.share), depart + elapsed
            seconds, leg.delay = with_crowd(
                conditions, leg.partition, leg.exit_arc, time, plain, leg.share
            )
            leg.contact = contact_of(passage, leg.distance)
        end = depart + elapsed + seconds
        if is_flowing(timeline) and population_at(timeline, leg.partition, end) == NOT_READY:
            return Outcome(NEEDS_FORECAST, elapsed + seconds, 0.0, 0.0, 0)
        elapsed += seconds
        leg.entry_wait, entry_wait = entry_wait, 0.0
        leg.exit_wait = wait_at(conditions, leg.exit_arc, depart + elapsed)
        leg.duration = leg.entry_wait + seconds + leg.exit_wait
        elapsed += leg.exit_wait
        contact += leg.contact
        distance += leg.distance
        short_cuts += leg.is_short_cut
    return Outcome(FOUND if elapsed < np.inf else NO_WAY, elapsed, contact, distance, short_cuts)
