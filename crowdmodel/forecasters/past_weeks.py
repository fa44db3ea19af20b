"""A history's half-hour means, laid out by local time, with closed hours and outages told apart.

A door that reports nothing, or only zeros, is either shut or has a broken counter. The same hours
of earlier days say which: a habit is learnt as zeros, and an outage is not learnt at all.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.instants import DAY, NEVER, to_datetime, to_millis
from crowdmodel.kernels import inlined, kernel
from crowdmodel.reports.half_hours import SLOT, SLOTS_A_DAY, Means, SlotMeans

WEEK = 7
_SATURDAY = 5
_WEEKDAY_OF_THE_EPOCH = 3

# Zeros are an outage once this many people were due, in this many slots that each had some due.
_PEOPLE_MISSED = 50.0
_SLOTS_MISSED = 3
_SOME_PEOPLE = 2.0

_LIKE_DAYS = 2
"""Zeros are held against this many earlier days of their kind, and against the same weekday."""


@dataclass(frozen=True, eq=False)
class PastWeeks:
    """A series is one direction of one door: 2 × door forward, and 2 × door + 1 backward."""

    first_day: int
    """The local day of the first slot, counted from the epoch."""
    means: Means
    """(series, local slots): the mean count of a report, or NaN where nothing is to be learnt."""
    outages: Flags
    """(series, local slots): where the counter sent zeros though people must have passed."""
    reports_a_slot: Floats
    """(series,): a mean times this is the people in its slot."""

    @classmethod
    def of(cls, slots: SlotMeans, zone: ZoneInfo, *, with_today: bool) -> PastWeeks:
        first_day, means = means_by_local_time(slots, zone, with_today)
        totalled = slice(None if with_today else -1)
        reports, reported_slots = (
            each[:, totalled].sum(axis=1, dtype=np.float64).repeat(2)
            for each in (slots.finished.reports, slots.finished.reported_slots)
        )
        reports_a_slot = np.maximum(reports, 1) / np.maximum(reported_slots, 1)
        _fill_between_reports(means, np.empty(SLOTS_A_DAY + 2, np.int64), reports_a_slot)
        everybody, cleaned = np.zeros(means.shape[1]), means.copy()
        outages = np.zeros(means.shape, np.bool_)
        _total(means, reports_a_slot, everybody)
        _judge_lulls(means, reports_a_slot, everybody, first_day, cleaned, outages)
        return cls(first_day, cleaned, outages, reports_a_slot)

    @property
    def first_slot(self) -> int:
        return self.first_day * SLOTS_A_DAY


def local_slot(slot: int, zone: ZoneInfo) -> int:
    """The slot that UTC's clock is in when it shows what the local clock shows in `slot`."""
    return int(_local_slots(slot // SLOTS_A_DAY, zone)[slot % SLOTS_A_DAY])


@inlined
def are_alike(day: int, other: int) -> bool:
    """Working days are alike, and so are the days of a weekend."""
    in_weekend = (day + _WEEKDAY_OF_THE_EPOCH) % WEEK >= _SATURDAY
    return in_weekend == ((other + _WEEKDAY_OF_THE_EPOCH) % WEEK >= _SATURDAY)


@lru_cache(maxsize=1024)
def _local_slots(day: int, zone: ZoneInfo) -> Ints:
    times = (to_datetime(time) for time in range(day * DAY, (day + 1) * DAY, SLOT))
    clocks = (time.astimezone(zone).replace(tzinfo=time.tzinfo) for time in times)
    return np.array([to_millis(clock) // SLOT for clock in clocks])


def means_by_local_time(slots: SlotMeans, zone: ZoneInfo, with_today: bool) -> tuple[int, Means]:
    """The first local day, and the (series, local slots) means from its start, as reported."""
    series = 2 * len(slots.sums)
    if slots.running == NEVER // SLOT:
        return 0, np.empty((series, 0), np.float32)
    first_day = local_slot(min(slots.days.means, default=slots.today) * SLOTS_A_DAY, zone)
    first_day //= SLOTS_A_DAY
    first = first_day * SLOTS_A_DAY
    end = local_slot(slots.running if with_today else slots.today * SLOTS_A_DAY, zone)
    # With room past the end, for the hour that the clocks may just have been set back.
    means = np.full((series, end - first + SLOTS_A_DAY), np.nan, np.float32)
    for day, of_day in slots.days.means.items():
        means[:, _local_slots(day, zone) - first] = of_day.swapaxes(1, 2).reshape(-1, SLOTS_A_DAY)
    for slot, of_slot in slots.finished.means.items() if with_today else ():
        means[:, local_slot(slot, zone) - first] = of_slot.ravel()
    return first_day, np.ascontiguousarray(means[:, : end - first])


@kernel
def _fill_between_reports(means: Means, tallies: Ints, reports_a_slot: Floats) -> None:
    """A counter that reports less often than once a slot lends each report to the nearest slots."""
    for series in range(len(means)):
        row = means[series]
        apart = _median_slots_apart(row, tallies)
        if apart == 1:
            continue
        reports_a_slot[series] /= apart
        last = -len(row) - apart
        for slot in range(len(row)):
            if np.isnan(row[slot]):
                if slot - last <= (apart - 1) // 2:
                    row[slot] = row[last]
                continue
            for before in range(max(slot - apart // 2, 0), slot):
                if np.isnan(row[before]):
                    row[before] = row[slot]
            # A report a little late leaves one slot that neither neighbour reaches.
            if slot - last == apart + 1 and last >= 0:
                row[slot - apart // 2 - 1] = row[last]
            last = slot


@inlined
def _median_slots_apart(row: Means, tallies: Ints) -> int:
    """1 unless reports usually come between an hour and a day apart."""
    tallies[:] = 0
    last, gaps = -1, 0
    for slot in range(len(row)):
        if not np.isnan(row[slot]):
            if last >= 0:
                tallies[min(slot - last, SLOTS_A_DAY + 1)] += 1
                gaps += 1
            last = slot
    passed = 0
    for apart in range(1, SLOTS_A_DAY + 1):
        passed += tallies[apart]
        if 2 * passed >= gaps:
            return apart
    return 1


@kernel
def _total(means: Means, reports_a_slot: Floats, people: Floats) -> None:
    for series in range(len(means)):
        for slot in range(len(people)):
            if means[series, slot] > 0:
                people[slot] += means[series, slot] * reports_a_slot[series]


@kernel
def _judge_lulls(
    means: Means,
    reports_a_slot: Floats,
    everybody: Floats,
    first_day: int,
    cleaned: Means,
    outages: Flags,
) -> None:
    """A lull is a run of slots in which a series counted nobody, or sent nothing."""
    slots = len(everybody)
    for series in range(len(means)):
        row, born = means[series], 0
        while born < slots and np.isnan(row[born]):
            born += 1
        slot = born
        while slot < slots:
            lull, people_missed, slots_missed = slot, 0.0, 0
            silence = slot
            while slot < slots and not row[slot] > 0:
                if row[slot] == 0:
                    due = _people_due(row, reports_a_slot[series], everybody, first_day, slot, lull)
                    people_missed += due
                    slots_missed += due >= _SOME_PEOPLE
                    silence = slot + 1
                # The last slot may yet be filled by an hourly counter's next report.
                elif slot < slots - 1 and _is_usually_silent(row, first_day, slot, silence, born):
                    cleaned[series, slot] = 0
                slot += 1
            if people_missed >= _PEOPLE_MISSED and slots_missed >= _SLOTS_MISSED:
                outages[series, lull:slot] = True
                cleaned[series, lull:slot] = np.nan
            slot += 1


@inlined
def _same_time_before(slot: int, start: int) -> int:
    """The last slot before `start` with the time of day of `slot`."""
    return slot - ((slot - start) // SLOTS_A_DAY + 1) * SLOTS_A_DAY


@inlined
def _people_due(
    row: Means, reports_a_slot: float, everybody: Floats, first_day: int, slot: int, lull: int
) -> float:
    """The fewest that comparable days before the lull had, less if the other doors are quieter."""
    day, fewest, compared = first_day + slot // SLOTS_A_DAY, np.inf, 0
    latest = _same_time_before(slot, lull)
    for earlier in range(latest, max(latest - WEEK * SLOTS_A_DAY, -1), -SLOTS_A_DAY):
        other = first_day + earlier // SLOTS_A_DAY
        if np.isnan(row[earlier]) or not are_alike(day, other):
            continue
        if compared < _LIKE_DAYS or (day - other) % WEEK == 0:
            people = row[earlier] * reports_a_slot
            elsewhere = everybody[earlier] - people
            if people == 0 or elsewhere < _SOME_PEOPLE:
                return 0.0
            fewest = min(fewest, people * min(everybody[slot] / elsewhere, 1.0))
            compared += 1
    return fewest if compared >= _LIKE_DAYS else 0.0


@inlined
def _is_usually_silent(row: Means, first_day: int, slot: int, silence: int, born: int) -> bool:
    """Whether, in the week before this silence, its weekday or most days of its kind were too."""
    day, silent, heard = first_day + slot // SLOTS_A_DAY, 0, 0
    latest = _same_time_before(slot, silence)
    for earlier in range(latest, max(latest - WEEK * SLOTS_A_DAY, born - 1), -SLOTS_A_DAY):
        other = first_day + earlier // SLOTS_A_DAY
        if (day - other) % WEEK == 0 and np.isnan(row[earlier]):
            return True
        if are_alike(day, other):
            silent += np.isnan(row[earlier])
            heard += not np.isnan(row[earlier])
    return silent > heard
