"""How far a report's count may fall from the expected one.

Counts vary more than Poisson's law allows, and each door by its own amount. So the spread comes
from the forecaster's last errors at that door, and the bounds are those of a gamma distribution,
which is skewed as counts are and never negative.
"""

from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from crowdmodel.arrays import Floats, Indices
from crowdmodel.errors import check_coverage
from crowdmodel.forecasters.lately import without_outages
from crowdmodel.forecasters.past_weeks import local_slot
from crowdmodel.forecasters.profile import profile_of
from crowdmodel.forecasters.protocol import Forecaster, Replayable
from crowdmodel.forecasters.recent_mean import RecentMean
from crowdmodel.instants import DAY, HOUR, NEVER, SECOND, Millis
from crowdmodel.reports.history import KEPT_DAYS, SLOT, WINDOW, FlowHistory

COVERAGE = 0.9

_ERROR_WEIGHTS = 0.85 ** np.arange(WINDOW)[::-1, None]
_DEVIATION_PER_MEAN_ERROR = np.sqrt(np.pi / 2)

# A typical counter. It stands in for a door without errors to go by, and steadies the others.
_TYPICAL_DISPERSION = 2.4
_TYPICAL_RELATIVE_ERROR = 0.4
_TYPICAL_WEIGHT = 2.0

# Further ahead, the day may turn out busier or quieter than it looks now.
_TYPICAL_DRIFT = 0.15
_DRIFT_PER_SPREAD = 1.2
_UNKNOWN_DRIFT = 0.4
_DRIFT_HALF_TIME: Millis = HOUR

_ALMOST_NOBODY = 1e-3


def prediction_interval(
    forecaster: Forecaster,
    history: FlowHistory,
    zone: ZoneInfo,
    door: int,
    expected: ArrayLike,
    coverage: float = COVERAGE,
) -> tuple[Floats, Floats]:
    """The lowest and the highest likely count, each in the shape of `expected`.

    That is (reports, 2): forward and backward, in order from the door's next report.
    """
    means = np.asarray(expected, dtype=np.float64)
    rows = np.atleast_2d(means)
    leads = np.arange(len(rows)) * np.nan_to_num(history.intervals[door]) * SECOND
    doors = np.array([door], dtype=np.int32)
    low, high = bounds(forecaster, history, zone, doors, rows, leads, coverage)
    return low.reshape(means.shape), high.reshape(means.shape)


def bounds(
    forecaster: Forecaster,
    history: FlowHistory,
    zone: ZoneInfo,
    doors: Indices,
    expected: Floats,
    leads: Floats,
    coverage: float,
) -> tuple[Floats, Floats]:
    """For reports that come `leads` milliseconds after the next report of their doors."""
    check_coverage(coverage)
    mean = np.maximum(expected, _ALMOST_NOBODY)
    errors, weights = _weighted_errors(forecaster, history, zone, doors)
    own = _DEVIATION_PER_MEAN_ERROR * errors[:, None] * np.sqrt(mean + 0.5)
    typical = np.sqrt(_TYPICAL_DISPERSION * mean + (_TYPICAL_RELATIVE_ERROR * mean) ** 2)
    deviation = (own + _TYPICAL_WEIGHT * typical) / (weights[:, None] + _TYPICAL_WEIGHT)
    between_days = _deviation_between_days(history, zone, doors, mean, leads)
    far = (1 - np.exp2(-leads / _DRIFT_HALF_TIME))[:, None]
    # Where one report fills a slot, its noise is already part of the deviation between days.
    overlap = far * np.fmin(history.intervals[doors] * SECOND / SLOT, 1)[:, None]
    drift = far * between_days
    variance = deviation**2 + drift**2 - overlap * np.minimum(deviation, drift) ** 2
    scale, tail = variance / mean, (1 - coverage) / 2
    low, high = (np.round(scale * gammaincinv(mean / scale, share)) for share in (tail, 1 - tail))
    return np.minimum(low, expected), np.maximum(high, expected)


def _deviation_between_days(
    history: FlowHistory, zone: ZoneInfo, doors: Indices, mean: Floats, leads: Floats
) -> Floats:
    """How far that door has strayed at that time on earlier days, and a typical door's share."""
    typical = _TYPICAL_DRIFT * mean
    if not history.days:
        return _UNKNOWN_DRIFT * mean
    due = np.maximum(history.last_times, history.slots.running * SLOT - KEPT_DAYS * DAY)[doors]
    due = due + np.nan_to_num(history.intervals[doors]) * SECOND + leads
    slots, which = np.unique(due.astype(np.int64) // SLOT, return_inverse=True)
    local = np.array([local_slot(slot, zone) for slot in slots.tolist()], np.int64)[which, None]
    profile = profile_of(history, zone)
    cells = (*profile.cells(local), 2 * doors[:, None] + np.arange(2))
    own = (
        _DRIFT_PER_SPREAD * profile.spread[cells] * np.sqrt((mean + 1) / (profile.usual[cells] + 1))
    )
    return np.where(own > 0, np.hypot(own, typical), _UNKNOWN_DRIFT * mean)


def _weighted_errors(
    forecaster: Forecaster, history: FlowHistory, zone: ZoneInfo, doors: Indices
) -> tuple[Floats, Floats]:
    """For each door: the sum of its last errors in Poisson deviations, and of their weights."""
    replayable = forecaster if isinstance(forecaster, Replayable) else RecentMean()
    counts = (without_outages(history, zone) if history.days else history).counts
    forecast, counted = replayable.replay(history, zone)[doors], counts[doors, -WINDOW:]
    errors = np.abs(counted - forecast) / np.sqrt((counted + forecast + 1) / 2)
    had_a_past = history.times[doors, -WINDOW - 1 : -1, None] != NEVER
    weights = _ERROR_WEIGHTS * (had_a_past & ~np.isnan(errors))
    return np.nansum(errors * weights, axis=(1, 2)), weights.sum(axis=(1, 2))
