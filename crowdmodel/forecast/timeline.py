"""A forecast as kernels read it: each partition's population at any time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Indices, Ints, Records
from crowdmodel.compiled import inlined, kernel
from crowdmodel.zones import share_of

CHANGE = np.dtype([("second", "i4"), ("previous", "i4"), ("population", "f8")])
"""A zone's new population, linked to its change before. Memory thus follows the number of
reports, whether or not the counters report in step."""

WINDOW = 32
"""Seconds between the bookmarks into the changes."""

NOT_READY = -1.0


class Past(NamedTuple):
    """Known populations before the data time."""

    seconds: Floats
    """Since the epoch, ascending."""
    populations: Floats
    """(seconds, partitions)."""


NO_PAST = Past(np.empty(0), np.empty((0, 0)))


class Timeline(NamedTuple):
    """Its `ready`, `horizon` and `emptied` are seconds after `origin`."""

    changes: Records
    bookmarks: Indices
    """(windows, zones): each zone's last change up to the end of each window."""
    shares: Records
    past: Past
    data_time: float
    origin: int
    ready: int
    """The first second that is not forecast yet."""
    horizon: int
    emptied: float
    """When the venue is first empty past the horizon, or infinity."""

    def populations(self, partitions: Ints, seconds: Floats) -> Floats:
        """Of each partition at its own time, in seconds since the epoch."""
        populations = np.empty(len(partitions))
        _read(self, partitions, seconds, populations)
        return populations


@inlined
def population_at(timeline: Timeline, partition: int, time: float) -> float:
    """At a time in seconds since the epoch, or `NOT_READY`."""
    if time < timeline.data_time and len(timeline.past.seconds):
        return _known_at(timeline.past, partition, time)
    if time - timeline.origin >= timeline.emptied:
        return 0.0
    second = int(min(max(time - timeline.origin, 0.0), timeline.horizon))
    if second >= timeline.ready:
        return NOT_READY
    share = timeline.shares[partition]
    change = timeline.changes[timeline.bookmarks[second // WINDOW, share.zone]]
    while change.second > second:
        change = timeline.changes[change.previous]
    return share_of(share, change.population)


@inlined
def _known_at(past: Past, partition: int, time: float) -> float:
    low, high = 0, len(past.seconds)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if past.seconds[middle] <= time else (low, middle)
    return float(past.populations[low, partition])


@kernel
def _read(timeline: Timeline, partitions: Ints, seconds: Floats, populations: Floats) -> None:
    for row in range(len(partitions)):
        populations[row] = population_at(timeline, partitions[row], seconds[row])
