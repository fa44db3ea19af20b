"""A forecast as kernels read it: each partition's population at any time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Ints, Records
from crowdmodel.kernels import inlined, kernel, prefetch
from crowdmodel.populations.zones import share_of

BLOCK_SECONDS = 32

BOOKMARK = np.dtype([("last_row", "u4"), ("updates", "u4")])
"""Of one zone and block: the row of its last population, and a bit for each second with one."""

NOT_READY = -1.0


class PastPopulations(NamedTuple):
    """Known populations before the data time."""

    seconds: Floats
    """Since the epoch, ascending."""
    populations: Floats
    """(seconds, partitions)."""


NO_PAST = PastPopulations(np.empty(0), np.empty((0, 0)))


class Timeline(NamedTuple):
    """Its `ready`, `horizon` and `emptied` are seconds after `origin`."""

    log: Floats
    """Each zone's populations in a row, one for each update. Memory thus follows the number of
    reports, whether or not the counters report in step."""
    bookmarks: Records
    """(blocks, zones)."""
    shares: Records
    past: PastPopulations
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
    return share_of(share, timeline.log[_row_at(timeline, share.zone, second)])


@inlined
def prefetch_bookmark(timeline: Timeline, partition: int, time: float) -> None:
    """A lookup waits for memory twice. A search that announces it in two steps does not."""
    prefetch(timeline.bookmarks, _bookmark_near(timeline, partition, time))


@inlined
def prefetch_population(timeline: Timeline, partition: int, time: float) -> None:
    bookmark = timeline.bookmarks.flat[_bookmark_near(timeline, partition, time)]
    prefetch(timeline.log, bookmark.last_row)


@inlined
def _bookmark_near(timeline: Timeline, partition: int, time: float) -> int:
    block = int(min(max(time - timeline.origin, 0.0), timeline.ready - 1)) // BLOCK_SECONDS
    return int(block * timeline.bookmarks.shape[1] + timeline.shares[partition].zone)


@inlined
def _row_at(timeline: Timeline, zone: int, second: int) -> int:
    bookmark = timeline.bookmarks[second // BLOCK_SECONDS, zone]
    row, later = (
        np.int64(bookmark.last_row),
        np.int64(bookmark.updates) >> (second % BLOCK_SECONDS + 1),
    )
    # The compiler turns this loop into one instruction that counts bits.
    while later:
        row, later = row - 1, later & (later - 1)
    return int(row)


@inlined
def _known_at(past: PastPopulations, partition: int, time: float) -> float:
    low, high = 0, len(past.seconds)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if past.seconds[middle] <= time else (low, middle)
    return float(past.populations[low, partition])


@kernel
def _read(timeline: Timeline, partitions: Ints, seconds: Floats, populations: Floats) -> None:
    for row in range(len(partitions)):
        populations[row] = population_at(timeline, partitions[row], seconds[row])
