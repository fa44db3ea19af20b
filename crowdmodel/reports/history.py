"""What forecasters know of the past. Its size is bounded, however long the past is."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Indices, Ints, take_rows
from crowdmodel.instants import DAY, NEVER, SECOND, Millis
from crowdmodel.kernels import inlined, kernel
from crowdmodel.reports.batches import FlowReports
from crowdmodel.reports.half_hours import KEPT_DAYS, SLOT, Means, SlotMeans

__all__ = ["KEPT_DAYS", "RECENT", "SLOT", "WINDOW", "FlowHistory"]

WINDOW = 10
"""The paper estimates a door's rate from this many reports."""

RECENT = 20
"""Reports kept of each door: enough to replay the forecasts of its latest ones."""

_SHORTEST_GAP = 1.5
"""In report intervals. Less is a counter's jitter."""

_REGISTER = 2**16
"""A running total wraps at a multiple of this."""


@dataclass(frozen=True, eq=False)
class FlowHistory:
    """Each door's last reports in full, and the last weeks as means by half hour."""

    times: Ints
    """(doors, RECENT): oldest first, padded on the left with `NEVER`."""
    counts: Floats
    """(doors, RECENT, 2): forward and backward, NaN where missing. Each is the people of one
    report interval: what a running total gathered during a gap is spread evenly over the gap."""
    reported: Floats
    """The same, before any spreading. It is the very array `counts` until there has been some."""
    readings: Floats
    """(doors, 2, 2): each direction's last running total that gave a count: time, then total."""
    first_times: Ints
    """(doors,): each door's first report ever, or `NEVER`."""
    slots: SlotMeans

    @classmethod
    def empty(cls, door_count: int) -> FlowHistory:
        counts = np.full((door_count, RECENT, 2), np.nan)
        return cls(
            np.full((door_count, RECENT), NEVER, dtype=np.int64),
            counts,
            counts,
            _no_readings(door_count),
            np.full(door_count, NEVER, dtype=np.int64),
            SlotMeans.empty(door_count),
        )

    def extended(self, flows: FlowReports) -> FlowHistory:
        """With reports that are within the venue, merged, and later than any held.

        Any split of the same reports gives the same history.
        """
        if not len(flows):
            return self
        doors, stamps = np.ascontiguousarray(flows.place), np.ascontiguousarray(flows.time)
        figures = spread = np.ascontiguousarray(flows.counts)
        readings = self.readings
        if not np.isnan(flows.totals).all():
            spread, readings, last_times = figures.copy(), readings.copy(), self.times[:, -WINDOW:]
            totals = np.ascontiguousarray(flows.totals)
            _spread(doors, stamps, totals, spread, last_times.copy(), readings, np.empty(WINDOW))

        def appended(held: Floats, new: Floats) -> tuple[Ints, Floats, Ints]:
            arrays = self.times.copy(), held.copy(), self.first_times.copy()
            _append(doors, stamps, new, np.bincount(doors, minlength=len(held)), *arrays)
            return arrays

        times, counts, first_times = appended(self.counts, spread)
        none_spread = spread is figures and self.reported is self.counts
        reported = counts if none_spread else appended(self.reported, figures)[1]
        slots = self.slots.extended(doors, stamps, spread, figures)
        return FlowHistory(times, counts, reported, readings, first_times, slots)

    def of_doors(self, rows: Ints) -> FlowHistory:
        """For another list of doors. Each row is an index here, or -1 for a door that is new."""

        def pick(array: NDArray[Any], fill: float) -> NDArray[Any]:
            return take_rows(array, rows, fill)

        return FlowHistory(
            pick(self.times, NEVER),
            pick(self.counts, np.nan),
            pick(self.reported, np.nan),
            pick(self.readings, np.nan),
            pick(self.first_times, NEVER),
            self.slots.mapped(pick),
        )

    @property
    def days(self) -> Mapping[int, Means]:
        """The last finished UTC days, by days since the epoch: (doors, slots a day, 2)."""
        return self.slots.days.means

    @property
    def last_times(self) -> Ints:
        return self.times[:, -1]

    @cached_property
    def intervals(self) -> Floats:
        """The median gap in seconds between each door's last 10 reports; NaN without a gap."""
        medians = np.empty(len(self.times))
        _median_gaps(self.times, np.empty(WINDOW), medians)
        return medians

    @cached_property
    def spans_a_day(self) -> Flags:
        """(doors,): whether the door's reports go back a day or more."""
        return self.last_times - self.first_times >= DAY

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """All but `days`, with doors on axis 0."""
        own = {"times": self.times, "counts": self.counts, "first_times": self.first_times}
        if not np.array_equal(self.reported, self.counts, equal_nan=True):
            own["reported"] = self.reported
        if not np.isnan(self.readings).all():
            own["readings"] = self.readings
        return own | self.slots.to_arrays()

    @classmethod
    def from_arrays(
        cls, arrays: Mapping[str, NDArray[Any]], days: Mapping[int, Means]
    ) -> FlowHistory:
        """The inverse of `to_arrays`. Days that this history would not hold are left out."""
        newest: Millis = int(arrays["times"].max(initial=NEVER))
        slots = SlotMeans.from_arrays(arrays, days, newest)
        counts = arrays["counts"]
        reported = arrays.get("reported", counts)
        readings = arrays.get("readings", _no_readings(len(counts)))
        return cls(arrays["times"], counts, reported, readings, arrays["first_times"], slots)


def _no_readings(door_count: int) -> Floats:
    return np.full((door_count, 2, 2), np.nan)


@kernel
def _append(
    doors: Indices,
    stamps: Ints,
    figures: Floats,
    added: Ints,
    times: Ints,
    counts: Floats,
    first_times: Ints,
) -> None:
    """Move each door's reports left by the number `added` to it, then write those in."""
    for door in range(len(times)):
        shift = added[door]
        for column in range(RECENT - shift if shift else 0):
            times[door, column] = times[door, column + shift]
            counts[door, column, 0] = counts[door, column + shift, 0]
            counts[door, column, 1] = counts[door, column + shift, 1]
    for row in range(len(doors)):
        door = doors[row]
        if first_times[door] == NEVER:
            first_times[door] = stamps[row]
        column = RECENT - added[door]
        added[door] -= 1
        if column >= 0:
            times[door, column] = stamps[row]
            counts[door, column, 0] = figures[row, 0]
            counts[door, column, 1] = figures[row, 1]


@inlined
def _median_gap(times: Ints, door: int, gaps: Floats) -> float:
    """In seconds, between the last `WINDOW` of the door's times. `gaps` is room to sort in."""
    size, columns = 0, times.shape[1]
    for column in range(columns - WINDOW, columns - 1):
        if times[door, column] == NEVER:
            continue
        gap = (times[door, column + 1] - times[door, column]) / SECOND
        place = size
        while place and gaps[place - 1] > gap:
            gaps[place] = gaps[place - 1]
            place -= 1
        gaps[place] = gap
        size += 1
    return float(gaps[(size - 1) // 2] + gaps[size // 2]) / 2 if size else np.nan


@kernel
def _median_gaps(times: Ints, gaps: Floats, medians: Floats) -> None:
    for door in range(len(times)):
        medians[door] = _median_gap(times, door, gaps)


@kernel
def _spread(
    doors: Indices,
    stamps: Ints,
    totals: Floats,
    counts: Floats,
    times: Ints,
    readings: Floats,
    gaps: Floats,
) -> None:
    """Divide each count that a running total gathered during a gap by the intervals in that gap.

    It updates `counts` and `readings`, and uses up `times`, each door's last `WINDOW` times.
    """
    for row in range(len(doors)):
        door, stamp = doors[row], stamps[row]
        for direction in range(2):
            count, total = counts[row, direction], totals[row, direction]
            if np.isnan(count + total):
                continue
            last_time, last_total = readings[door, direction, 0], readings[door, direction, 1]
            readings[door, direction, 0], readings[door, direction, 1] = stamp, total
            if np.isnan(last_time):
                last_time = times[door, -1]
            elif count != total and round(total - count - last_total) % _REGISTER:
                # It counts from a reading within the gap, which itself gave no count.
                continue
            intervals = (stamp - last_time) / SECOND / _median_gap(times, door, gaps)
            if intervals >= _SHORTEST_GAP:
                counts[row, direction] = count / intervals
        for column in range(WINDOW - 1):
            times[door, column] = times[door, column + 1]
        times[door, -1] = stamp
