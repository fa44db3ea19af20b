"""A time-of-week profile, scaled by the recent level."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.forecasters.memo import kept_with_first_argument
from crowdmodel.forecasters.profile import profile_counts
from crowdmodel.forecasters.recent_mean import RecentMean
from crowdmodel.instants import DAY, HOUR, Millis
from crowdmodel.kernels import inlined, kernel
from crowdmodel.reports.history import KEPT_DAYS, RECENT, SLOT, WINDOW, FlowHistory

_OLDER_REPORT_WEIGHT = 0.8
"""In the level, each report weighs this much of the one after it."""

_STEADYING_PEOPLE = 10.0
"""Added to both the counted and the usual, so that a few people at night do not set the level."""

_HIGHEST_LEVEL = 4.0
"""A counter that was broken for weeks has a profile near 0, and would have any level at all."""

_LEVEL_HALF_LIFE: Millis = 6 * HOUR


class WeeklyProfile:
    """The usual count at that local time of the week, times how busy the door has just been.

    Where earlier days say nothing, it is the recent mean.
    """

    def rates(self, history: FlowHistory, time: Millis, zone: ZoneInfo) -> Floats:
        rates = RecentMean().rates(history, time, zone)
        if self.reach(history):
            usual = profile_counts(history, time // SLOT, zone)
            leads = np.where(history.spans_a_day, time - history.last_times, np.nan)
            _scale(usual, _fit(history, zone).levels, leads, rates)
        return rates

    def reach(self, history: FlowHistory) -> Millis:
        return DAY if history.days and history.spans_a_day.any() else 0

    def replay(self, history: FlowHistory, zone: ZoneInfo) -> Floats:
        if not self.reach(history):
            return RecentMean().replay(history, zone)
        return _fit(history, zone).replay


@dataclass(frozen=True)
class _Fit:
    levels: Floats
    """(doors, 2): the last reports against the usual, 1 on an ordinary day."""
    replay: Floats


@kept_with_first_argument
def _fit(history: FlowHistory, zone: ZoneInfo) -> _Fit:
    fit = _Fit(np.empty((len(history.times), 2)), RecentMean().replay(history, zone).copy())
    usual = _usual_at_recent_reports(history, zone)
    _replay(history.times, history.counts, usual, history.first_times, fit.levels, fit.replay)
    return fit


def _usual_at_recent_reports(history: FlowHistory, zone: ZoneInfo) -> Floats:
    """(doors, RECENT, 2). Reports older than the kept days have no profile, and share one slot."""
    newest = history.slots.running
    ages = np.minimum(newest - history.times // SLOT, (KEPT_DAYS + 1) * DAY // SLOT)
    occurs = np.bincount(ages.ravel()) > 0
    usual = [profile_counts(history, newest - age, zone) for age in np.flatnonzero(occurs).tolist()]
    rows = (np.cumsum(occurs) - 1)[ages] * len(ages) + np.arange(len(ages))[:, None]
    return np.concatenate(usual).take(rows, axis=0)


@inlined
def _level_before(counts: Floats, usual: Floats, door: int, end: int, direction: int) -> float:
    counted = expected = 0.0
    for column in range(end - WINDOW, end):
        counted, expected = counted * _OLDER_REPORT_WEIGHT, expected * _OLDER_REPORT_WEIGHT
        if not np.isnan(counts[door, column, direction] + usual[door, column, direction]):
            counted += counts[door, column, direction]
            expected += usual[door, column, direction]
    return min((counted + _STEADYING_PEOPLE) / (expected + _STEADYING_PEOPLE), _HIGHEST_LEVEL)


@inlined
def _trust(lead: float) -> float:
    """How much of an unusual level is left `lead` milliseconds after the last report."""
    return float(np.exp2(-max(lead, 0.0) / _LEVEL_HALF_LIFE))


@kernel
def _scale(usual: Floats, levels: Floats, leads: Floats, rates: Floats) -> None:
    for door in range(len(rates)):
        if np.isnan(leads[door]):
            continue
        trust = _trust(leads[door])
        for direction in range(2):
            if not np.isnan(usual[door, direction]):
                level = 1 + (levels[door, direction] - 1) * trust
                rates[door, direction] = usual[door, direction] * level


@kernel
def _replay(
    times: Ints, counts: Floats, usual: Floats, first_times: Ints, levels: Floats, replay: Floats
) -> None:
    for door in range(len(times)):
        for direction in range(2):
            levels[door, direction] = _level_before(counts, usual, door, RECENT, direction)
        for step in range(WINDOW):
            column = RECENT - WINDOW + step
            if times[door, column - 1] - first_times[door] < DAY:
                continue
            trust = _trust(float(times[door, column] - times[door, column - 1]))
            for direction in range(2):
                if not np.isnan(usual[door, column, direction]):
                    level = 1 + (_level_before(counts, usual, door, column, direction) - 1) * trust
                    replay[door, step, direction] = usual[door, column, direction] * level
