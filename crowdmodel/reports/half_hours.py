"""The last weeks of flow reports, as the mean count of a report in each half hour.

Slots and days are numbered from the epoch in UTC, so they do not depend on a venue's time zone.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Floats, Indices, Ints
from crowdmodel.instants import DAY, MINUTE, NEVER, Millis
from crowdmodel.kernels import kernel

Means: TypeAlias = NDArray[np.float32]
"""NaN where there was no report."""

SLOT: Millis = 30 * MINUTE
SLOTS_A_DAY = DAY // SLOT
KEPT_DAYS = 28


@dataclass(frozen=True, eq=False)
class FinishedDays:
    """One object serves a whole day of versions, so it can key what is derived from it."""

    means: Mapping[int, Means]
    """The days that had reports: (doors, SLOTS_A_DAY, 2)."""

    @classmethod
    def before(cls, today: int, means: Mapping[int, Means]) -> FinishedDays:
        return cls({day: means[day] for day in sorted(means) if today - KEPT_DAYS <= day < today})

    def of(self, slot: int) -> Means | None:
        day = self.means.get(slot // SLOTS_A_DAY)
        return None if day is None else day[:, slot % SLOTS_A_DAY]


@dataclass(frozen=True, eq=False)
class SlotMeans:
    """A finished slot or day never changes, so later versions share its array."""

    days: FinishedDays
    finished: Mapping[int, Means]
    """The running day's finished slots that had reports: (doors, 2)."""
    running: int
    """The slot of the newest report."""
    sums: Floats
    """(doors, 2): the people counted in the running slot."""
    reports: NDArray[np.int32]
    """(doors, 2): the number of figures in `sums`."""

    @classmethod
    def empty(cls, door_count: int) -> SlotMeans:
        shape = (door_count, 2)
        return cls(FinishedDays({}), {}, NEVER // SLOT, np.zeros(shape), np.zeros(shape, np.int32))

    @property
    def today(self) -> int:
        return self.running // SLOTS_A_DAY

    def extended(self, doors: Indices, times: Ints, counts: Floats) -> SlotMeans:
        """With later reports, given in order of time."""
        oldest_kept = (times[-1] // DAY - KEPT_DAYS) * DAY
        first = int(np.searchsorted(times, oldest_kept))
        slots = times[first:] // SLOT
        changes = first + 1 + np.flatnonzero(slots[1:] != slots[:-1])
        means = self
        for start, end in pairwise([first, *changes.tolist(), len(times)]):
            means = means._copy_at(int(times[start]) // SLOT)
            _add(doors[start:end], counts[start:end], means.sums, means.reports)
        return means

    def of(self, slot: int) -> Means | None:
        """(doors, 2), or None unless the slot is finished, kept and had reports."""
        return self.finished[slot] if slot in self.finished else self.days.of(slot)

    def mapped(self, change: Callable[[NDArray[Any], float], NDArray[Any]]) -> SlotMeans:
        """With every array changed alike. `change` is also told what stands for no report."""
        days = FinishedDays({day: change(means, np.nan) for day, means in self.days.means.items()})
        finished = {slot: change(means, np.nan) for slot, means in self.finished.items()}
        sums, reports = change(self.sums, 0), change(self.reports, 0)
        return SlotMeans(days, finished, self.running, sums, reports)

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """All but `days`. `finished_slots` ends just before the running slot."""
        first = min(self.finished, default=self.running)
        finished = self._stacked(self.finished, first, self.running)
        return {"finished_slots": finished, "slot_sums": self.sums, "slot_reports": self.reports}

    @classmethod
    def from_arrays(
        cls, arrays: Mapping[str, NDArray[Any]], days: Mapping[int, Means], newest: Millis
    ) -> SlotMeans:
        running, stacked = newest // SLOT, arrays["finished_slots"].swapaxes(0, 1)
        finished = dict(enumerate(stacked, start=running - len(stacked)))
        kept = FinishedDays.before(newest // DAY, days)
        return cls(kept, finished, running, arrays["slot_sums"], arrays["slot_reports"])

    def _copy_at(self, slot: int) -> SlotMeans:
        """A copy that may be added to, with everything before `slot` finished."""
        if slot == self.running:
            return SlotMeans(self.days, self.finished, slot, self.sums.copy(), self.reports.copy())
        days, finished = self.days, dict(self.finished)
        if self.running != NEVER // SLOT:
            with np.errstate(invalid="ignore"):
                finished[self.running] = (self.sums / self.reports).astype(np.float32)
        if finished and slot // SLOTS_A_DAY > self.today:
            first = self.today * SLOTS_A_DAY
            day = self._stacked(finished, first, first + SLOTS_A_DAY)
            days = FinishedDays.before(slot // SLOTS_A_DAY, {**days.means, self.today: day})
            finished = {}
        return SlotMeans(
            days, finished, slot, np.zeros_like(self.sums), np.zeros_like(self.reports)
        )

    def _stacked(self, slots: Mapping[int, Means], first: int, end: int) -> Means:
        stacked = np.full((len(self.sums), end - first, 2), np.nan, dtype=np.float32)
        for slot, means in slots.items():
            stacked[:, slot - first] = means
        return stacked


@kernel
def _add(doors: Indices, counts: Floats, sums: Floats, reports: NDArray[np.int32]) -> None:
    for row in range(len(doors)):
        for direction in range(2):
            if not np.isnan(counts[row, direction]):
                sums[doors[row], direction] += counts[row, direction]
                reports[doors[row], direction] += 1
