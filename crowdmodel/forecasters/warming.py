"""Compiles or loads the forecasters' kernels, so that no query waits for that."""

from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.forecasters.best_per_door import BestPerDoor
from crowdmodel.instants import DAY
from crowdmodel.reports import FlowReports
from crowdmodel.reports.history import FlowHistory


def warm_up_forecasters() -> None:
    times = np.arange(3) * DAY
    figures = np.ones((len(times), len(FlowReports.COLUMNS)))
    flows = FlowReports(("door",), np.zeros(len(times), dtype=np.int32), times, figures)
    BestPerDoor().rates(FlowHistory.empty(1).extended(flows), 3 * DAY, ZoneInfo("UTC"))
