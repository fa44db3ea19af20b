"""The default forecaster."""

from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Flags, Floats
from crowdmodel.forecasters.memo import kept_with_first_argument
from crowdmodel.forecasters.recent_mean import RecentMean
from crowdmodel.forecasters.weekly_profile import WeeklyProfile
from crowdmodel.history import WINDOW, FlowHistory
from crowdmodel.instants import HOUR, SECOND, Millis

_CLEAR_WIN = 0.8
"""Ten reports are few: by luck alone, the worse forecaster often has a slightly smaller error."""

_RECENT_MEAN_HOLDS: Millis = HOUR
"""Past a door's next report. A mean that wins at 3 a.m. says nothing about the morning peak."""


class BestPerDoor:
    """The weekly profile, but the recent mean for doors where that has lately done clearly better.

    For a door with under a day of history both are the recent mean.
    """

    def rates(self, history: FlowHistory, time: Millis, zone: ZoneInfo) -> Floats:
        recent = RecentMean().rates(history, time, zone)
        if not self.reach(history):
            return recent
        next_times = history.last_times + history.intervals * SECOND
        chosen = _recent_mean_wins(history, zone) & (time <= next_times + _RECENT_MEAN_HOLDS)
        return np.where(chosen[:, None], recent, WeeklyProfile().rates(history, time, zone))

    def reach(self, history: FlowHistory) -> Millis:
        return WeeklyProfile().reach(history)

    def replay(self, history: FlowHistory, zone: ZoneInfo) -> Floats:
        return _replay_of_winners(history, zone)


@kept_with_first_argument
def _recent_mean_wins(history: FlowHistory, zone: ZoneInfo) -> Flags:
    counted = history.counts[:, -WINDOW:]
    recent, weekly = (
        # `fmax` turns the NaN of a missing figure into 0.
        np.fmax(np.abs(forecaster.replay(history, zone) - counted), 0).sum(axis=(1, 2))
        for forecaster in (RecentMean(), WeeklyProfile())
    )
    return np.less(recent, _CLEAR_WIN * weekly)


@kept_with_first_argument
def _replay_of_winners(history: FlowHistory, zone: ZoneInfo) -> Floats:
    wins = _recent_mean_wins(history, zone)[:, None, None]
    return np.where(wins, RecentMean().replay(history, zone), WeeklyProfile().replay(history, zone))
