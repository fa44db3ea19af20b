"""The default forecaster."""

from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.forecasters.memo import kept_with_first_argument
from crowdmodel.forecasters.recent_mean import RecentMean
from crowdmodel.forecasters.weekly_profile import WeeklyProfile
from crowdmodel.instants import MINUTE, SECOND, Millis
from crowdmodel.kernels import kernel
from crowdmodel.reports.history import RECENT, WINDOW, FlowHistory

_DECISIVENESS = 4
"""Half the error earns 94% of the say. Ten reports are too few to decide a close race outright."""

_RECENT_MEAN_HALF_LIFE: Millis = 30 * MINUTE
"""Past a door's next report. A mean that wins at 3 a.m. says nothing about the morning peak."""


class BestPerDoor:
    """Each door follows the recent mean or the weekly profile, whichever has lately erred less.

    Where the two are close it takes some of each. With under a day of history both are the
    recent mean.
    """

    def rates(self, history: FlowHistory, time: Millis, zone: ZoneInfo) -> Floats:
        recent = RecentMean().rates(history, time, zone)
        if not self.reach(history):
            return recent
        leads = np.fmax(time - history.last_times - history.intervals * SECOND, 0)
        say = _say_of_recent_mean(history, zone) * np.exp2(-leads / _RECENT_MEAN_HALF_LIFE)
        return _mixed(recent, WeeklyProfile().rates(history, time, zone), say[:, None])

    def reach(self, history: FlowHistory) -> Millis:
        return WeeklyProfile().reach(history)

    def replay(self, history: FlowHistory, zone: ZoneInfo) -> Floats:
        return _replay(history, zone)


def _mixed(recent: Floats, weekly: Floats, say: Floats) -> Floats:
    return weekly + say * (recent - weekly)


@kept_with_first_argument
def _replay(history: FlowHistory, zone: ZoneInfo) -> Floats:
    recent, weekly = RecentMean().replay(history, zone), WeeklyProfile().replay(history, zone)
    return _mixed(recent, weekly, _say_of_recent_mean(history, zone)[:, None, None])


@kept_with_first_argument
def _say_of_recent_mean(history: FlowHistory, zone: ZoneInfo) -> Floats:
    """(doors,): from 0 to 1."""
    say = np.empty(len(history.times))
    recent, weekly = RecentMean().replay(history, zone), WeeklyProfile().replay(history, zone)
    _compare(history.counts, recent, weekly, say)
    return say


@kernel
def _compare(counts: Floats, recent: Floats, weekly: Floats, say: Floats) -> None:
    for door in range(len(counts)):
        of_recent = of_weekly = 0.0
        for step in range(WINDOW):
            for direction in range(2):
                count = counts[door, RECENT - WINDOW + step, direction]
                if not np.isnan(count):
                    of_recent += abs(recent[door, step, direction] - count)
                    of_weekly += abs(weekly[door, step, direction] - count)
        say[door] = 1 / (1 + (of_recent / of_weekly) ** _DECISIVENESS) if of_weekly else 0.0
