"""How sure populations and waits are: the present's uncertainty, and the forecast's errors."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.forecast.flow.errors import ForecastErrors
from crowdmodel.forecast.flow.forecast import FlowForecast
from crowdmodel.instants import NEVER, SECOND, Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.populations.uncertainty import Uncertainty
from crowdmodel.venue.plan import CrowdType
from crowdmodel.waits import Waits, bounds_around

_Populations: TypeAlias = Callable[[Millis, Ints], Floats]

_DEVIATION_PER_MEAN_ERROR = np.sqrt(np.pi / 2)


class Intervals:
    """Without the flow model's forecast, which tries itself, errors are taken to be typical."""

    def __init__(self, tally: Tally, present: Uncertainty, forecast: FlowForecast | None) -> None:
        self._tally, self._present, self._forecast = tally, present, forecast

    def of_counts(
        self, at: Millis, partitions: Ints, people: Floats, coverage: float
    ) -> tuple[Floats, Floats]:
        low, high = bounds_around(people, self._present.deviations[partitions], coverage)
        errors = self._forecast_errors(at, partitions, people)
        below, above = self._errors.bounds(coverage)
        return (
            np.maximum(people - np.hypot(people - low, below * errors), 0.0),
            people + np.hypot(high - people, above * errors),
        )

    def waits(self, at: Millis, populations: _Populations) -> tuple[Waits, Floats]:
        """With the deviation of the people ahead in each.

        A queue whose service rate nothing has shown, and any on the paper's model, has the wait
        that the plan states.
        """
        waits = self._forecast.waits(at / SECOND) if self._forecast else None
        others = np.setdiff1d(self._queues, waits.partitions[waits.arcs < 0] if waits else [])
        stated = np.array([self._tally.venue.partitions[each].wait or 0.0 for each in others])
        unserved = Waits(
            others,
            np.full(len(others), -1),
            populations(at, others),
            np.full(len(others), np.nan),
            stated,
            np.zeros(len(others), dtype=np.bool_),
        )
        waits = waits.joined(unserved) if waits else unserved
        errors = self._forecast_errors(at, waits.partitions, waits.people_ahead)
        present = self._present.deviations[waits.partitions]
        return waits, np.hypot(present, _DEVIATION_PER_MEAN_ERROR * errors)

    def wait_with_deviation(
        self, at: Millis, partition: int, arc: int, populations: _Populations
    ) -> tuple[float, float]:
        if not (self._forecast and self._forecast.may_hold_up(partition, arc)):
            return 0.0, 0.0
        waits, people_errors = self.waits(at, populations)
        own = (waits.partitions == partition) & ((waits.arcs < 0) | (waits.arcs == arc))
        return float(waits.seconds[own].max()), float(waits.deviations(people_errors)[own].max())

    def _forecast_errors(self, at: Millis, partitions: Ints, people: Floats) -> Floats:
        lead = 0 if self._tally.time == NEVER else at - self._tally.time
        return self._errors.error(lead / SECOND, people, partitions)

    @cached_property
    def _errors(self) -> ForecastErrors:
        size = len(self._tally.venue.partitions)
        return self._forecast.errors if self._forecast else ForecastErrors.untried(size)

    @cached_property
    def _queues(self) -> Ints:
        partitions = self._tally.venue.partitions
        return np.flatnonzero([each.crowd is CrowdType.QUEUE for each in partitions])
