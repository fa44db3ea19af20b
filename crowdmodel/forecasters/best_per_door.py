"""The default forecaster."""

from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.forecasters.lately import shut, without_outages
from crowdmodel.forecasters.memo import once_a_version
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
        weekly = WeeklyProfile().rates(history, time, zone)
        if not self.reach(history):
            return weekly
        recent = RecentMean().rates(without_outages(history, zone), time, zone)
        leads = np.fmax(time - history.last_times - history.intervals * SECOND, 0)
        say = _say_of_recent_mean(history, zone) * np.exp2(-leads / _RECENT_MEAN_HALF_LIFE)
        # However well the recent mean has done all day, it does not know that the door now shuts.
        shuts = (weekly == 0) & (WeeklyProfile().replay(history, zone)[:, -1] > 0)
        return _mixed(recent, weekly, say[:, None] * ~(shuts | shut(history, zone)))

    def reach(self, history: FlowHistory) -> Millis:
        return WeeklyProfile().reach(history)

    def replay(self, history: FlowHistory, zone: ZoneInfo) -> Floats:
        if not self.reach(history):
            return RecentMean().replay(history, zone)
        return _replay(history, zone)


def _mixed(recent: Floats, weekly: Floats, say: Floats) -> Floats:
    return weekly + say * (recent - weekly)


@once_a_version
def _replay(history: FlowHistory, zone: ZoneInfo) -> Floats:
    return _mixed(*_replays(history, zone), _say_of_recent_mean(history, zone)[:, None, None])


def _replays(history: FlowHistory, zone: ZoneInfo) -> tuple[Floats, Floats]:
    recent = RecentMean().replay(without_outages(history, zone), zone)
    return recent, WeeklyProfile().replay(history, zone)


@once_a_version
def _say_of_recent_mean(history: FlowHistory, zone: ZoneInfo) -> Floats:
    """(doors,): from 0 to 1."""
    say = np.empty(len(history.times))
    _compare(without_outages(history, zone).counts, *_replays(history, zone), say)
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
