"""The time that a passage takes in the flow model: the longer of the walk and the wait.

Both are first in, first out. Whoever enters later never leaves earlier, and so one label for each
door is enough to find the fastest route.
"""

import math
from typing import Any

from crowdmodel.arrays import Floats
from crowdmodel.forecast.timeline import (
    NO_COLUMN,
    NOT_READY,
    TICK,
    Timeline,
    population_at,
    wait_in,
)
from crowdmodel.kernels import inlined
from crowdmodel.routing.search.costs import slowing_of


@inlined
def is_flowing(timeline: Timeline) -> bool:
    """Whether the timeline is the flow model's."""
    return len(timeline.ticks.paces) > 0


@inlined
def walking_seconds(
    timeline: Timeline, index: int, partition: Any, lags: Floats, time: float, unhindered: float
) -> float:
    """Of a walk that takes `unhindered` seconds in the empty partition.

    Equation 2 slows the walker by the crowd of each tick that they walk through. Where the
    forecast is not ready the rest is unhindered, and the caller finds the end not ready either.
    """
    left, now, spent = unhindered * timeline.ticks.paces[index], time, 0.0
    known_from = timeline.past.seconds[0] if len(timeline.past.seconds) else timeline.origin
    while True:
        middle = timeline.origin + TICK * math.floor((now - timeline.origin) / TICK + 0.5)
        population = population_at(timeline, index, middle)
        if population == NOT_READY:
            return float(spent + max(left, middle - now))
        end, slowing = middle + TICK / 2, slowing_of(partition, population, lags)
        # The crowd is the same at all times before the first that is known, and after the last.
        if middle < known_from - TICK:
            end = timeline.origin + TICK * (math.floor((known_from - timeline.origin) / TICK) - 0.5)
        elif middle - timeline.origin >= timeline.horizon:
            emptied = timeline.origin + timeline.emptied
            end = max(emptied, end) if middle < emptied else math.inf
        if left * slowing <= end - now:
            return float(spent + left * slowing)
        left, spent, now = left - (end - now) / slowing, spent + end - now, end


@inlined
def waiting_seconds(
    timeline: Timeline, index: int, arc: int, time: float, unhindered: float, share: float
) -> float:
    """Until the people ahead have been served, or have passed the door of `arc`, if any.

    In a queue those are the `share` of it that is ahead on entering. At a door they are those who
    have reached it before the walker does.
    """
    ticks, seconds = timeline.ticks, 0.0
    column = ticks.queue_columns[index]
    if column != NO_COLUMN and time < timeline.data_time and len(timeline.past.seconds):
        seconds = share * population_at(timeline, index, time) / ticks.service_rates[column]
    elif column != NO_COLUMN:
        seconds = share * wait_in(timeline, column, time)
    if arc >= 0 and ticks.jam_columns[arc] != NO_COLUMN:
        walk = unhindered * ticks.paces[index]
        if time + walk >= timeline.data_time or not len(timeline.past.seconds):
            seconds = max(seconds, walk + wait_in(timeline, ticks.jam_columns[arc], time + walk))
    return seconds
