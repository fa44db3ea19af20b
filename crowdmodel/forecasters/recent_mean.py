"""The paper's forecaster."""

from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.forecasters.memo import once_a_version
from crowdmodel.instants import Millis
from crowdmodel.kernels import kernel
from crowdmodel.reports.history import RECENT, WINDOW, FlowHistory


class RecentMean:
    """The Poisson estimate: the mean of a door's last 10 reports, without the missing figures."""

    def rates(self, history: FlowHistory, time: Millis, zone: ZoneInfo) -> Floats:
        return _means_before_last(history, 0)[:, 0].copy()

    def reach(self, history: FlowHistory) -> Millis:
        return 0

    def replay(self, history: FlowHistory, zone: ZoneInfo) -> Floats:
        return np.ascontiguousarray(_means_before_last(history, WINDOW)[:, :-1])


@once_a_version
def _means_before_last(history: FlowHistory, reports: int) -> Floats:
    """(doors, reports + 1, 2): the mean before each of the last reports, and after them all."""
    means = np.empty((len(history.counts), reports + 1, 2))
    _window_means(history.counts, means)
    return means


@kernel
def _window_means(counts: Floats, means: Floats) -> None:
    doors, steps, _ = means.shape
    for door in range(doors):
        for step in range(steps):
            end = RECENT + 1 - steps + step
            for direction in range(2):
                total, figures = 0.0, 0
                for column in range(end - WINDOW, end):
                    if not np.isnan(counts[door, column, direction]):
                        total += counts[door, column, direction]
                        figures += 1
                means[door, step, direction] = total / figures if figures else 0.0
