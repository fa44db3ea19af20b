"""How far a report's count may fall from the expected one."""

from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import nbdtrik

from crowdmodel.arrays import Floats
from crowdmodel.forecasters.protocol import Forecaster, Replayable
from crowdmodel.forecasters.recent_mean import RecentMean
from crowdmodel.history import WINDOW, FlowHistory


def prediction_interval(
    forecaster: Forecaster,
    history: FlowHistory,
    zone: ZoneInfo,
    door: int,
    expected: ArrayLike,
    coverage: float = 0.9,
) -> tuple[Floats, Floats]:
    """The lowest and highest likely counts of the door's next reports, in `expected`'s shape."""
    judged = forecaster if isinstance(forecaster, Replayable) else RecentMean()
    replay = judged.replay(history, zone)[door]
    errors = (history.counts[door, -WINDOW:] - replay) ** 2 / (replay + 1)
    dispersion = max((np.nansum(errors) + 2.4) / (np.isfinite(errors).sum() + 1), 1.01)
    mean = np.maximum(expected, 1e-3)
    size, tail = mean / (dispersion - 1), (1 - coverage) / 2
    low, high = (np.ceil(nbdtrik(share, size, 1 / dispersion)) for share in (tail, 1 - tail))
    return low, high
