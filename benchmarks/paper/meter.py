"""What planning one trip costs."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from crowdmodel.crowd import Crowd
from crowdmodel.forecasters import RecentMean
from crowdmodel.populations.tally import Tally

_Plan = TypeVar("_Plan")


@dataclass
class Meter:
    """Sums processor seconds over the searches of a trip, and keeps their highest memory."""

    traces_memory: bool
    alone: float = 0.0
    """Each search makes its own forecast, as in the paper."""
    shared: float = 0.0
    """The forecast is there already, as on a server."""
    peak_bytes: int = 0

    def search(self, tally: Tally, plan: Callable[[Crowd], _Plan]) -> _Plan:
        start = time.thread_time()
        plan(crowd := forecast_from(tally))
        middle = time.thread_time()
        result = plan(crowd)
        self.shared += time.thread_time() - middle
        self.alone += middle - start
        if self.traces_memory:
            tracemalloc.start()
            plan(forecast_from(tally))
            self.peak_bytes = max(self.peak_bytes, tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        return result


def forecast_from(tally: Tally) -> Crowd:
    return Crowd(tally, forecaster=RecentMean())
