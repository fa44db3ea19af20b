"""A time-of-week profile, scaled by the recent level."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.forecasters.lately import (
    HIGHEST_LEVEL,
    lately,
    local_slots_of_reports,
    shut,
    without_outages,
)
from crowdmodel.forecasters.memo import once_a_version
from crowdmodel.forecasters.past_weeks import local_slot
from crowdmodel.forecasters.profile import profile_of
from crowdmodel.forecasters.recent_mean import RecentMean
from crowdmodel.instants import DAY, HOUR, Millis
from crowdmodel.kernels import inlined, kernel
from crowdmodel.reports.half_hours import SLOTS_A_DAY
from crowdmodel.reports.history import RECENT, SLOT, WINDOW, FlowHistory

_OLDER_REPORT_WEIGHT = 0.8
"""In the level of the last reports, each weighs this much of the one after it."""

_STEADYING_PEOPLE = 10.0
"""Added to both the counted and the usual, so that a few people at night do not set the level."""

_LEVEL_HALF_LIFE: Millis = 3 * HOUR


class WeeklyProfile:
    """The usual count at that local time of the week, times how busy the door has been.

    λ = usual × (D + (R - D) × 2^(-lead / 3 h)), where D is the level of the last days and R that
    of the last reports. Where earlier days say nothing, it is the recent mean.
    """

    def rates(self, history: FlowHistory, time: Millis, zone: ZoneInfo) -> Floats:
        if not self.reach(history):
            return RecentMean().rates(history, time, zone) * ~shut(history, zone)
        rates = RecentMean().rates(without_outages(history, zone), time, zone)
        leads = np.where(history.spans_a_day, time - history.last_times, np.nan)
        levels = lately(history, zone).levels, _fit(history, zone).levels
        _scale(usual_counts(history, time, zone), *levels, leads, rates)
        return rates * ~shut(history, zone)

    def reach(self, history: FlowHistory) -> Millis:
        return DAY if history.days and history.spans_a_day.any() else 0

    def replay(self, history: FlowHistory, zone: ZoneInfo) -> Floats:
        if not self.reach(history):
            return RecentMean().replay(history, zone)
        return _fit(history, zone).replay


def usual_counts(history: FlowHistory, time: Millis, zone: ZoneInfo) -> Floats:
    """(doors, 2): the usual count of a report at a coming time, or NaN if no earlier day says."""
    slot, profile = local_slot(time // SLOT, zone), profile_of(history, zone)
    usual = profile.usual[profile.cells(np.array(slot))]
    # On its second day, a counter has seen some hours of the day only today.
    usual = np.where(np.isnan(usual), lately(history, zone).last_day[slot % SLOTS_A_DAY], usual)
    return usual.astype(np.float64).reshape(-1, 2)


@dataclass(frozen=True)
class _Fit:
    levels: Floats
    """(doors, 2): the last reports against the usual, 1 on an ordinary day."""
    replay: Floats


@once_a_version
def _fit(history: FlowHistory, zone: ZoneInfo) -> _Fit:
    cleaned, doors = without_outages(history, zone), len(history.times)
    fit = _Fit(np.empty((doors, 2)), RecentMean().replay(cleaned, zone).copy())
    profile, (slots, which) = profile_of(history, zone), local_slots_of_reports(history, zone)
    by_slot = profile.usual[profile.cells(slots)].astype(np.float64).reshape(-1, 2)
    usual = by_slot.take(which * doors + np.arange(doors)[:, None], axis=0)
    of_days, first_times = lately(history, zone).levels, history.first_times
    _replay(history.times, cleaned.counts, usual, of_days, first_times, fit.levels, fit.replay)
    return fit


@inlined
def _level_before(
    counts: Floats, usual: Floats, of_days: float, door: int, end: int, direction: int
) -> float:
    counted = expected = 0.0
    for column in range(end - WINDOW, end):
        counted, expected = counted * _OLDER_REPORT_WEIGHT, expected * _OLDER_REPORT_WEIGHT
        if not np.isnan(counts[door, column, direction] + usual[door, column, direction]):
            counted += counts[door, column, direction]
            expected += usual[door, column, direction]
    level = (counted + _STEADYING_PEOPLE * of_days) / (expected + _STEADYING_PEOPLE)
    return min(level, HIGHEST_LEVEL)


@inlined
def _level_at(lead: float, of_days: float, of_reports: float) -> float:
    """`lead` milliseconds after the last report."""
    return of_days + (of_reports - of_days) * float(np.exp2(-max(lead, 0.0) / _LEVEL_HALF_LIFE))


@kernel
def _scale(
    usual: Floats, of_days: Floats, of_reports: Floats, leads: Floats, rates: Floats
) -> None:
    for door in range(len(rates)):
        for direction in range(2):
            if not np.isnan(leads[door] + usual[door, direction]):
                level = _level_at(
                    leads[door], of_days[door, direction], of_reports[door, direction]
                )
                rates[door, direction] = usual[door, direction] * level


@kernel
def _replay(
    times: Ints,
    counts: Floats,
    usual: Floats,
    levels_of_days: Floats,
    first_times: Ints,
    levels: Floats,
    replay: Floats,
) -> None:
    for door in range(len(times)):
        for direction in range(2):
            of_days = levels_of_days[door, direction]
            levels[door, direction] = _level_before(counts, usual, of_days, door, RECENT, direction)
            for step in range(WINDOW):
                column = RECENT - WINDOW + step
                usually, known_at = usual[door, column, direction], times[door, column - 1]
                if known_at - first_times[door] >= DAY and not np.isnan(usually):
                    of_reports = _level_before(counts, usual, of_days, door, column, direction)
                    level = _level_at(float(times[door, column] - known_at), of_days, of_reports)
                    replay[door, step, direction] = usually * level
