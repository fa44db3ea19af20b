"""The last weeks of flow reports, as the mean count of a report in each half hour.

A slot is such a half hour. Slots and days are numbered from the epoch in UTC, so they do not
depend on a venue's time zone.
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
TOTALLED_DAYS = 8
"""The running day and the week before it."""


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
class FinishedSlots:
    """One object serves a whole slot of versions, so it can key what is derived from it."""

    means: Mapping[int, Means]
    """The running day's finished slots that had reports: (doors, 2)."""
    totals: NDArray[np.float32]
    """(doors, TOTALLED_DAYS, 4), the running day last: the people forward, the people backward,
    the reports, and the slots that had reports."""

    @property
    def people(self) -> NDArray[np.float32]:
        return self.totals[:, :, :2]

    @property
    def reports(self) -> NDArray[np.float32]:
        return self.totals[:, :, 2]

    @property
    def reported_slots(self) -> NDArray[np.float32]:
        return self.totals[:, :, 3]


@dataclass(frozen=True, eq=False)
class SlotMeans:
    """A finished slot or day never changes, so later versions share its array."""

    days: FinishedDays
    finished: FinishedSlots
    running: int
    """The slot of the newest report."""
    sums: Floats
    """(doors, 2): the running slot's counts, each for one report interval."""
    reports: NDArray[np.int32]
    """(doors, 2): the number of figures in `sums`."""
    people: Floats
    """(doors, 2): the people reported in the running slot. After a gap, more than `sums`."""

    @classmethod
    def empty(cls, door_count: int) -> SlotMeans:
        finished = FinishedSlots({}, _no_totals(door_count))
        return cls._starting(FinishedDays({}), finished, NEVER // SLOT)

    @property
    def today(self) -> int:
        return self.running // SLOTS_A_DAY

    def extended(self, doors: Indices, times: Ints, counts: Floats, reported: Floats) -> SlotMeans:
        """With later reports, given in order of time. See `FlowHistory` for the two figures."""
        oldest_kept = (times[-1] // DAY - KEPT_DAYS) * DAY
        first = int(np.searchsorted(times, oldest_kept))
        slots = times[first:] // SLOT
        changes = first + 1 + np.flatnonzero(slots[1:] != slots[:-1])
        means = self
        for start, end in pairwise([first, *changes.tolist(), len(times)]):
            means, rows = means._copy_at(int(times[start]) // SLOT), slice(start, end)
            _add(doors[rows], counts[rows], reported[rows], means.sums, means.reports, means.people)
        return means

    def of(self, slot: int) -> Means | None:
        """(doors, 2), or None unless the slot is finished, kept and had reports."""
        return self.finished.means[slot] if slot in self.finished.means else self.days.of(slot)

    def mapped(self, change: Callable[[NDArray[Any], float], NDArray[Any]]) -> SlotMeans:
        """With every array changed alike. `change` is also told what stands for no report."""
        days = FinishedDays({day: change(means, np.nan) for day, means in self.days.means.items()})
        finished = FinishedSlots(
            {slot: change(means, np.nan) for slot, means in self.finished.means.items()},
            change(self.finished.totals, 0),
        )
        sums, reports, people = (change(each, 0) for each in (self.sums, self.reports, self.people))
        return SlotMeans(days, finished, self.running, sums, reports, people)

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """All but `days`. `finished_slots` ends just before the running slot."""
        first = min(self.finished.means, default=self.running)
        return {
            "finished_slots": self._stacked(self.finished.means, first, self.running),
            "day_totals": self.finished.totals,
            "slot_sums": self.sums,
            "slot_reports": self.reports,
            "slot_people": self.people,
        }

    @classmethod
    def from_arrays(
        cls, arrays: Mapping[str, NDArray[Any]], days: Mapping[int, Means], newest: Millis
    ) -> SlotMeans:
        """A checkpoint of format 1 has no totals, which then start from its running slot."""
        running, stacked = newest // SLOT, arrays["finished_slots"].swapaxes(0, 1)
        sums = arrays["slot_sums"]
        finished = FinishedSlots(
            dict(enumerate(stacked, start=running - len(stacked))),
            arrays.get("day_totals", _no_totals(len(sums))),
        )
        kept, people = FinishedDays.before(newest // DAY, days), arrays.get("slot_people", sums)
        return cls(kept, finished, running, sums, arrays["slot_reports"], people)

    @classmethod
    def _starting(cls, days: FinishedDays, finished: FinishedSlots, slot: int) -> SlotMeans:
        shape = (len(finished.totals), 2)
        return cls(
            days, finished, slot, np.zeros(shape), np.zeros(shape, np.int32), np.zeros(shape)
        )

    def _copy_at(self, slot: int) -> SlotMeans:
        """A copy that may be added to, with everything before `slot` finished."""
        if slot == self.running:
            sums, reports, people = self.sums.copy(), self.reports.copy(), self.people.copy()
            return SlotMeans(self.days, self.finished, slot, sums, reports, people)
        days, means, totals = self.days, dict(self.finished.means), self.finished.totals.copy()
        if self.running != NEVER // SLOT:
            with np.errstate(invalid="ignore"):
                means[self.running] = (self.sums / self.reports).astype(np.float32)
            reports = np.maximum(*self.reports.T)
            totals[:, -1] += np.column_stack((self.people, reports, reports > 0))
        if means and (new_days := slot // SLOTS_A_DAY - self.today):
            first = self.today * SLOTS_A_DAY
            day = self._stacked(means, first, first + SLOTS_A_DAY)
            days = FinishedDays.before(slot // SLOTS_A_DAY, {**days.means, self.today: day})
            kept, means, totals = totals[:, new_days:], {}, np.zeros_like(totals)
            totals[:, : kept.shape[1]] = kept
        return self._starting(days, FinishedSlots(means, totals), slot)

    def _stacked(self, slots: Mapping[int, Means], first: int, end: int) -> Means:
        stacked = np.full((len(self.sums), end - first, 2), np.nan, dtype=np.float32)
        for slot, means in slots.items():
            stacked[:, slot - first] = means
        return stacked


def _no_totals(door_count: int) -> NDArray[np.float32]:
    return np.zeros((door_count, TOTALLED_DAYS, 4), np.float32)


@kernel
def _add(
    doors: Indices,
    counts: Floats,
    reported: Floats,
    sums: Floats,
    reports: NDArray[np.int32],
    people: Floats,
) -> None:
    for row in range(len(doors)):
        for direction in range(2):
            if not np.isnan(counts[row, direction]):
                sums[doors[row], direction] += counts[row, direction]
                reports[doors[row], direction] += 1
                people[doors[row], direction] += reported[row, direction]
