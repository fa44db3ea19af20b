"""How far ahead a venue is forecast, unless someone says."""

import numpy as np

from crowdmodel.forecast.expectations import Expectations
from crowdmodel.forecast.timeline import BLOCK_SECONDS, TICK
from crowdmodel.forecasters import Forecaster
from crowdmodel.instants import DAY, HOUR, SECOND, Millis
from crowdmodel.populations.flow.ledger import FlowLedger

DEFAULT_HORIZON: Millis = 2 * HOUR

_MOST_UPDATES = 16_000_000
"""At 8 bytes each. A forecaster's reach lengthens the horizon only as far as this allows."""


def affordable_reach(expectations: Expectations, forecaster: Forecaster) -> Millis:
    tally = expectations.tally
    reach, size = forecaster.reach(tally.history), len(tally.venue.partitions)
    if isinstance(tally.ledger, FlowLedger):
        affordable = 2 * _MOST_UPDATES // size * TICK * SECOND
        return max(DEFAULT_HORIZON, min(DAY if tally.ledger.daily.days else reach, affordable))
    if reach <= DEFAULT_HORIZON:
        return DEFAULT_HORIZON
    reports_a_second = np.nansum(1 / np.maximum(expectations.intervals, 1.0))
    updates_a_second = 2 * reports_a_second + size / BLOCK_SECONDS
    return max(DEFAULT_HORIZON, min(reach, int(_MOST_UPDATES / updates_a_second) * SECOND))
