"""A forecast as kernels read it: each partition's population at any time."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Floats, Indices, Ints, Records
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

TICK = 10
"""Seconds between the rows of the flow model's forecast."""

NO_COLUMN = -1


class Ticks(NamedTuple):
    """The flow model's forecast. Row k is for k ticks after the origin."""

    populations: NDArray[np.float32]
    """(rows, partitions)."""
    waits: NDArray[np.float32]
    """(rows, columns): the seconds of someone who joins a queue or reaches a jam then."""
    service_rates: Floats
    """By column."""
    short_stays: Floats
    """By a queue's column: the seconds that it takes even when it is short."""
    queue_columns: Indices
    """By partition, or `NO_COLUMN`."""
    jam_columns: Indices
    """By arc, or `NO_COLUMN`."""
    paces: Floats
    """(partitions, 2): a walk takes a + b · load times as long as Equation 3 has it."""


_NO_TABLE, _NO_INDICES = np.empty((0, 0), dtype=np.float32), np.empty(0, dtype=np.int32)
NO_TICKS = Ticks(
    _NO_TABLE, _NO_TABLE, np.empty(0), np.empty(0), _NO_INDICES, _NO_INDICES, np.empty((0, 2))
)


class Timeline(NamedTuple):
    """Its `ready`, `horizon` and `emptied` are seconds after `origin`.

    The paper's estimators fill `log` and `bookmarks`, and the flow model `ticks`.
    """

    log: Floats
    """Each zone's populations in a row, one for each update. Memory thus follows the number of
    reports, whether or not the counters report in step."""
    bookmarks: Records
    """(blocks, zones)."""
    shares: Records
    ticks: Ticks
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

    def waits(self, time: float) -> Floats:
        """By column of `ticks`, as `wait_in` gives them."""
        table, ticks = self.ticks.waits, min(max(time - self.origin, 0.0), self.horizon) / TICK
        row, later = table[int(ticks)].astype(np.float64), ticks % 1
        waits: Floats = row + later * (table[int(ticks) + 1] - row) if later else row
        return waits * (time - self.origin < self.emptied)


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
    if len(timeline.ticks.paces):
        return _between_rows(timeline, timeline.ticks.populations, partition, time)
    share = timeline.shares[partition]
    return share_of(share, timeline.log[_row_at(timeline, share.zone, second)])


@inlined
def wait_in(timeline: Timeline, column: int, time: float) -> float:
    """Seconds, at a time from the data time on, or `NOT_READY`."""
    if time - timeline.origin >= timeline.emptied:
        return 0.0
    if int(min(max(time - timeline.origin, 0.0), timeline.horizon)) >= timeline.ready:
        return NOT_READY
    return _between_rows(timeline, timeline.ticks.waits, column, time)


@inlined
def _between_rows(timeline: Timeline, table: Any, column: int, time: float) -> float:
    ticks = min(max(time - timeline.origin, 0.0), timeline.horizon) / TICK
    row = int(ticks)
    if ticks == row:
        return float(table[row, column])
    return float(table[row, column] + (ticks - row) * (table[row + 1, column] - table[row, column]))


@inlined
def prefetch_bookmark(timeline: Timeline, partition: int, time: float) -> None:
    """A lookup waits for memory twice. A search that announces it in two steps does not."""
    if len(timeline.log):
        prefetch(timeline.bookmarks, _bookmark_near(timeline, partition, time))


@inlined
def prefetch_population(timeline: Timeline, partition: int, time: float) -> None:
    if len(timeline.log):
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
