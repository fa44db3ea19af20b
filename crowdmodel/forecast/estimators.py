"""Which forecast answers a question: the flow model's, or one of the paper's four."""

from collections.abc import Sequence
from enum import Enum
from functools import cached_property, partial
from threading import Lock
from typing import Protocol

import numpy as np

from crowdmodel.arrays import Flags, Indices, Ints
from crowdmodel.forecast.door_flows import ExpectedFlow, door_flows
from crowdmodel.forecast.expectations import Expectations
from crowdmodel.forecast.flow.forecast import FlowForecast
from crowdmodel.forecast.paper.forecast import Forecast
from crowdmodel.forecast.paper.trends import steady_trends
from crowdmodel.forecast.timeline import PastPopulations, Timeline
from crowdmodel.instants import NEVER, SECOND, Millis
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.reachability import upstream_of
from crowdmodel.reports.events import Event

_MOST_LOCAL_FORECASTS = 3
"""After this many, one global forecast is the cheaper way to the same numbers."""


class Estimator(Enum):
    GLOBAL = "GLOBAL"
    """Algorithm 1: all partitions together."""
    LOCAL = "LOCAL"
    """Algorithm 2: the same numbers, from only what lies upstream of the partitions asked for."""
    PARTIAL_PARTITIONS = "PARTIAL_PARTITIONS"
    """PP: a partition's outflow is rectified, and its inflow is not."""
    NECESSARY_TIMESTAMPS = "NECESSARY_TIMESTAMPS"
    """NT: a steady partition follows its trend, and any other is left to PP."""


class Extensible(Protocol):
    def through(self, time: float) -> Timeline:
        """A timeline that is ready at least up to this time, in seconds since the epoch."""
        ...


class Forecasts:
    """Each estimator's forecast of one data version, started when first asked for."""

    def __init__(
        self,
        expectations: Expectations,
        events: Sequence[Event],
        horizon: int,
        past: PastPopulations,
    ) -> None:
        """`horizon` is in seconds."""
        self._expectations, self._events = expectations, events
        self._zones = expectations.tally.ledger.zones
        self._horizon, self._past = horizon, past
        self._flow: FlowForecast | None = None
        self._start = partial(Forecast, expectations, horizon=horizon, past=past)
        self._whole: dict[Estimator, Forecast] = {}
        self._local: list[tuple[Flags, Forecast]] = []
        self._lock = Lock()

    def of(self, estimator: Estimator, partitions: Ints | None = None) -> Extensible:
        """A forecast that is true for these partitions, or for all."""
        if estimator in (Estimator.GLOBAL, Estimator.LOCAL) and (flow := self.flow_forecast()):
            return flow
        with self._lock:
            if estimator is not Estimator.LOCAL:
                return self._of_whole_venue(estimator)
            local = None if partitions is None else self._upstream_of(self._zones.of[partitions])
            return local or self._of_whole_venue(Estimator.GLOBAL)

    def flow_forecast(self) -> FlowForecast | None:
        """It replaces the exact estimators, in a venue on the flow model that has reports."""
        tally = self._expectations.tally
        with self._lock:
            if not self._flow and isinstance(tally.ledger, FlowLedger) and tally.time != NEVER:
                parts = self._expectations, tally.ledger, self._events
                self._flow = FlowForecast(*parts, horizon=self._horizon, past=self._past)
            return self._flow

    def door_flows(self, door: int, until: Millis) -> list[ExpectedFlow]:
        """Only the paper's model rectifies them."""
        is_rectified = not isinstance(self._expectations.tally.ledger, FlowLedger)
        timeline = self.of(Estimator.GLOBAL).through(until / SECOND) if is_rectified else None
        return door_flows(self._expectations, timeline, door, until)

    def _of_whole_venue(self, estimator: Estimator) -> Forecast:
        if estimator not in self._whole:
            follows_trends = estimator is Estimator.NECESSARY_TIMESTAMPS
            self._whole[estimator] = self._start(
                rectify_inflow=estimator is Estimator.GLOBAL,
                trends=steady_trends(self._expectations.tally) if follows_trends else None,
            )
        return self._whole[estimator]

    def _upstream_of(self, zones: Indices) -> Forecast | None:
        for covered, forecast in self._local:
            if covered[zones].all():
                return forecast
        if len(self._local) == _MOST_LOCAL_FORECASTS:
            return None
        wanted = np.zeros(self._zones.count + 1, dtype=np.bool_)
        wanted[zones] = True
        covered = upstream_of(wanted, self._flowing_arcs)
        from_covered, to_covered = covered[self._zones.door_sides].T
        forecast = self._start(doors=from_covered | to_covered)
        self._local.append((covered, forecast))
        return forecast

    @cached_property
    def _flowing_arcs(self) -> Indices:
        """(n, 2) zones. The outside never runs empty, so nothing is upstream of it."""
        sides = self._zones.door_sides
        flowing = np.zeros(sides.shape, dtype=np.bool_)
        for period in self._expectations.periods(1, self._horizon + 1):
            flowing |= period.rates > 0
        flowing &= sides != self._zones.count
        return np.concatenate([sides[flowing[:, 0]], sides[flowing[:, 1], ::-1]])
