"""The simple forecaster that the default one must not lose to."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.forecasters import RecentMean
from crowdmodel.forecasters.past_weeks import local_slot, means_by_local_time
from crowdmodel.instants import DAY, Millis
from crowdmodel.reports.half_hours import SLOT, SLOTS_A_DAY
from crowdmodel.reports.history import FlowHistory

_WEEKS, _SLOTS_A_WEEK = 4, 7 * SLOTS_A_DAY


@dataclass(frozen=True)
class PlainMedian:
    """The median of that half hour in the last four weeks, times the level of the last days."""

    level_days: int

    def rates(self, history: FlowHistory, time: Millis, zone: ZoneInfo) -> Floats:
        _, means = means_by_local_time(history.slots, zone, with_today=True)
        span = _WEEKS * _SLOTS_A_WEEK
        means = np.pad(means, ((0, 0), (span, 0)), constant_values=np.nan)[:, -span:]
        weeks = np.sort(means.reshape(len(means), _WEEKS, _SLOTS_A_WEEK), axis=1)
        known = (~np.isnan(weeks)).sum(axis=1, keepdims=True)
        middles = (np.take_along_axis(weeks, at, axis=1) for at in ((known - 1) // 2, known // 2))
        profile = sum(middles)[:, 0] / 2
        counted, usual = (each[:, -self.level_days * SLOTS_A_DAY :] for each in (means, profile))
        level = (np.nansum(counted, axis=1) + 1) / (np.nansum(usual + 0 * counted, axis=1) + 1)
        ahead = local_slot(time // SLOT, zone) - local_slot(history.slots.running, zone)
        rates = (profile[:, ahead % _SLOTS_A_WEEK] * np.minimum(level, 4)).reshape(-1, 2)
        return np.where(np.isnan(rates), RecentMean().rates(history, time, zone), rates)

    def reach(self, history: FlowHistory) -> Millis:
        return DAY
