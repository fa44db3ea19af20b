"""Brings the days of an earlier season to the level of the present one.

Without it, a profile that spans the start of a school holiday would mix the two levels, and in a
different proportion for each weekday.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crowdmodel.arrays import Floats
from crowdmodel.forecasters.past_weeks import WEEK, PastWeeks
from crowdmodel.reports.half_hours import SLOTS_A_DAY

_STEADYING_PEOPLE = 20.0
_LEAST_REPORTED = 0.9
"""Of a day's slots, for its total to be used."""

_DAYS_OF_A_LEVEL = 5
"""A level is the median of this many days, so a season takes three to be believed."""

_CHANGES = np.log([1.3, 1.9])
"""A level that differs by the first factor is left alone, and one by the second wholly rescaled."""


def season_factors(past: PastWeeks) -> Floats:
    """(series, days): what to multiply each day's counts by. It is 1 within one season."""
    series, slots = past.means.shape
    days, whole_days = -(-slots // SLOTS_A_DAY), slots // SLOTS_A_DAY
    if whole_days <= WEEK:
        return np.ones((series, days))
    by_day = past.means[:, : whole_days * SLOTS_A_DAY].reshape(series, whole_days, SLOTS_A_DAY)
    people = np.nansum(by_day, axis=2) * past.reports_a_slot[:, None] + _STEADYING_PEOPLE
    reported = (~np.isnan(by_day)).mean(axis=2) >= _LEAST_REPORTED
    logs = np.log(np.where(reported, people, np.nan))

    # Median polish: log(people) = level + the weekday's effect + noise.
    excess, weekdays = logs - _running_median(logs, WEEK), np.arange(whole_days) % WEEK
    effects = np.stack([_median(excess[:, weekdays == day]) for day in range(WEEK)], axis=1)
    levels = logs - effects[:, weekdays]
    changes = _median(levels[:, -_DAYS_OF_A_LEVEL:])[:, None] - _running_median(
        levels, _DAYS_OF_A_LEVEL
    )
    changes = np.pad(np.nan_to_num(changes), ((0, 0), (0, days - whole_days)), mode="edge")
    factors: Floats = np.exp(changes * np.interp(np.abs(changes), _CHANGES, [0, 1]))
    return factors


def _running_median(values: Floats, days: int) -> Floats:
    padded = np.pad(values, ((0, 0), (days // 2, days // 2)), constant_values=np.nan)
    return _median(sliding_window_view(padded, days, axis=1))


def _median(values: Floats) -> Floats:
    """Along the last axis, without NaN. `np.nanmedian` is slow on short rows, and warns."""
    ascending, known = np.sort(values), (~np.isnan(values)).sum(axis=-1, keepdims=True)
    low, high = (np.take_along_axis(ascending, at, -1) for at in ((known - 1) // 2, known // 2))
    middle: Floats = (low + high)[..., 0] / 2
    return middle
