"""The wait for the people ahead, in the flow model. Whoever comes later never leaves earlier."""

from crowdmodel.forecast.timeline import (
    NO_COLUMN,
    Timeline,
    population_at,
    wait_in,
)
from crowdmodel.kernels import inlined


@inlined
def is_flowing(timeline: Timeline) -> bool:
    """Whether the timeline is the flow model's."""
    return len(timeline.ticks.paces) > 0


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
    if column != NO_COLUMN:
        if time < timeline.data_time and len(timeline.past.seconds):
            seconds = population_at(timeline, index, time) / ticks.service_rates[column]
        else:
            seconds = wait_in(timeline, column, time)
        seconds = share * max(seconds, ticks.short_stays[column])
    if arc >= 0 and ticks.jam_columns[arc] != NO_COLUMN:
        walk = unhindered * ticks.paces[index, 0]
        if time + walk >= timeline.data_time or not len(timeline.past.seconds):
            seconds = max(seconds, walk + wait_in(timeline, ticks.jam_columns[arc], time + walk))
    return seconds
