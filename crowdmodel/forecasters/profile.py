"""What a door usually counts at a local time of the week."""

from collections.abc import Callable
from datetime import timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.forecasters.memo import kept_with_first_argument
from crowdmodel.instants import SECOND, to_datetime, to_millis
from crowdmodel.kernels import kernel
from crowdmodel.reports.half_hours import KEPT_DAYS, SLOT, SLOTS_A_DAY, FinishedDays, Means
from crowdmodel.reports.history import FlowHistory

# How an earlier day resembles the day to forecast: working days are alike, and so is a weekend.
_SAME_WEEKDAY, _SAME_KIND, _OTHER = range(3)
_SATURDAY = 5


def profile_counts(history: FlowHistory, slot: int, zone: ZoneInfo) -> Floats:
    """(doors, 2): the usual count of a report in the slot, or NaN if earlier days do not say.

    A counter that reports less often than once a slot takes its nearest slot with reports.
    """
    usual = _in_slot(history, slot, zone)
    reaches = _slots_to_nearest_report(history)
    for distance in range(1, int(reaches.max(initial=0)) + 1):
        for neighbour in (slot + distance, slot - distance):
            wanted = np.isnan(usual) & (reaches >= distance)
            if not wanted.any():
                return usual
            usual = np.where(wanted, _in_slot(history, neighbour, zone), usual)
    return usual


@kept_with_first_argument
def _slots_to_nearest_report(history: FlowHistory) -> Floats:
    slots_apart = np.nan_to_num(history.intervals) * SECOND / SLOT
    return np.minimum(np.round(slots_apart) // 2, SLOTS_A_DAY // 2)[:, None]


def _in_slot(history: FlowHistory, slot: int, zone: ZoneInfo) -> Floats:
    slots, door_count = history.slots, len(history.times)
    day_before, _ = _same_time_on_earlier_days(slot, zone)[0]
    if day_before // SLOTS_A_DAY < slots.today:
        return _from_finished_days(slots.days, door_count, slot, zone)
    return _from_earlier_days(slots.of, door_count, slot, zone)


@kept_with_first_argument
def _from_finished_days(days: FinishedDays, door_count: int, slot: int, zone: ZoneInfo) -> Floats:
    return _from_earlier_days(days.of, door_count, slot, zone)


def _from_earlier_days(
    means_of: Callable[[int], Means | None], door_count: int, slot: int, zone: ZoneInfo
) -> Floats:
    seen, likenesses = [], []
    for earlier, likeness in _same_time_on_earlier_days(slot, zone):
        if (means := means_of(earlier)) is not None:
            seen.append(means)
            likenesses.append(likeness)
    usual = np.full((door_count, 2), np.nan)
    if seen:
        by_day = np.array(seen).reshape(len(seen), -1)
        _combine(by_day, np.array(likenesses, dtype=np.float64), usual.reshape(-1))
    return usual


@lru_cache(maxsize=1024)
def _same_time_on_earlier_days(slot: int, zone: ZoneInfo) -> tuple[tuple[int, int], ...]:
    """The slots in which the clocks showed the same time, latest first, each with its likeness."""
    local = to_datetime(slot * SLOT).astimezone(zone)
    earlier = (local - timedelta(days=days) for days in range(1, KEPT_DAYS + 1))
    return tuple(
        (to_millis(time) // SLOT, _likeness(time.weekday(), local.weekday())) for time in earlier
    )


def _likeness(weekday: int, other: int) -> int:
    if weekday == other:
        return _SAME_WEEKDAY
    return _SAME_KIND if (weekday >= _SATURDAY) == (other >= _SATURDAY) else _OTHER


@kernel
def _combine(by_day: Means, likenesses: Floats, usual: Floats) -> None:
    """The mean of the same weekdays, drawn to that of all days of their kind.

    It is drawn only as far as the weeks disagree among themselves. So noise is averaged over up
    to 20 days, yet a peak that comes every Monday stays whole.
    """
    for column in range(len(usual)):
        weeks = alike = days = 0
        of_weeks = of_alike = of_days = squares = 0.0
        for day in range(len(by_day)):
            count = np.float64(by_day[day, column])
            if np.isnan(count):
                continue
            days, of_days = days + 1, of_days + count
            if likenesses[day] != _OTHER:
                alike, of_alike = alike + 1, of_alike + count
            if likenesses[day] == _SAME_WEEKDAY:
                weeks, of_weeks, squares = weeks + 1, of_weeks + count, squares + count**2
        if weeks:
            weekly = of_weeks / weeks
            variance, gap = squares / weeks - weekly**2, of_alike / alike - weekly
            pull = variance / (variance + gap**2) if variance > 0 else 0.0
            usual[column] = weekly + pull * gap
        elif days:
            usual[column] = of_alike / alike if alike else of_days / days
