"""A venue's people, now and ahead, as one set of reports shows them."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.errors import InvalidInputError, check_coverage
from crowdmodel.forecast.door_flows import ExpectedFlow
from crowdmodel.forecast.estimators import Estimator, Forecasts
from crowdmodel.forecast.expectations import Expectations
from crowdmodel.forecast.horizon import DEFAULT_HORIZON, affordable_reach
from crowdmodel.forecast.timeline import NO_PAST, PastPopulations
from crowdmodel.forecasters import BestPerDoor, Forecaster
from crowdmodel.instants import DAY, NEVER, SECOND, Millis
from crowdmodel.intervals import Intervals
from crowdmodel.populations.evidence import Basis, bases_of, silent_from, stale_from
from crowdmodel.populations.tally import Tally
from crowdmodel.populations.uncertainty import Uncertainty, uncertainty_of
from crowdmodel.reports.events import Event
from crowdmodel.venue.closed_intervals import ClosedIntervals
from crowdmodel.venue.plan import Closure
from crowdmodel.waits import Wait

__all__ = ["DEFAULT_HORIZON", "Basis", "Crowd", "Estimator", "ExpectedFlow"]

_Numbers: TypeAlias = Sequence[int] | NDArray[np.integer]


class Crowd:
    """It never changes, and threads may share it. Forecasts are made on demand, once."""

    def __init__(
        self,
        tally: Tally,
        *,
        forecaster: Forecaster | None = None,
        closures: Iterable[Closure] = (),
        events: Iterable[Event] = (),
        horizon: Millis | None = None,
        past: tuple[_Numbers, Floats] | None = None,
    ) -> None:
        """`closures` add to the venue's own. `past` is times before the data time, ascending,
        and the (times, partitions) populations from each on."""
        self.tally = tally
        self.venue = venue = tally.venue
        self.data_time = tally.time
        self.forecaster = forecaster or BestPerDoor()
        self.closures = tuple(closures)
        self.events = tuple(events)
        shutting = (*venue.closures, *self.closures)
        # These do not refer to `self`: without a cycle, an old forecast is freed at once.
        on_day = lru_cache(maxsize=16)(lambda day: ClosedIntervals.of(venue, shutting, day))
        self.closed_at: Callable[[Millis], ClosedIntervals] = lambda time: on_day(time // DAY)
        self._expectations = Expectations(tally, self.forecaster, self.closed_at)
        self.report_intervals = self._expectations.intervals
        if horizon is None:
            horizon = affordable_reach(self._expectations, self.forecaster)
        if horizon < 0:
            raise InvalidInputError(f"the horizon must not be negative, as {horizon} ms is")
        self.horizon_end = NEVER if tally.time == NEVER else tally.time + horizon
        known = self._as_past(past)
        self.forecasts = Forecasts(self._expectations, self.events, horizon // SECOND, known)

    def populations(
        self,
        at: Millis,
        partitions: _Numbers | None = None,
        estimator: Estimator = Estimator.GLOBAL,
    ) -> Floats:
        """Of the partitions given, or of all."""
        wanted = self._or_all(partitions)
        return self._read(wanted, np.full(len(wanted), at / SECOND), estimator)

    def series(
        self, partition: int, times: _Numbers, estimator: Estimator = Estimator.GLOBAL
    ) -> Floats:
        partition = range(len(self.venue.partitions))[partition]
        return self._read(np.full(len(times), partition), np.divide(times, SECOND), estimator)

    def flows(self, door: int, until: Millis) -> list[ExpectedFlow]:
        """The flow at each of the door's report times after the data time.

        It is the forecaster's, which the paper's model rectifies.
        """
        return self.forecasts.door_flows(door, until)

    def count_interval(
        self, at: Millis, partitions: _Numbers | None = None, coverage: float = 0.9
    ) -> tuple[Floats, Floats]:
        """The lowest and the highest likely populations, of the partitions given or of all."""
        check_coverage(coverage)
        wanted = self._or_all(partitions)
        return self._intervals.of_counts(at, wanted, self.populations(at, wanted), coverage)

    def waits(self, at: Millis, coverage: float = 0.9) -> list[Wait]:
        """Of someone who joins then: at every queue, and at each door that is jammed."""
        check_coverage(coverage)
        waits, people_errors = self._intervals.waits(at, self.populations)
        return waits.listed(people_errors, coverage)

    def wait_with_deviation(self, at: Millis, partition: int, arc: int) -> tuple[float, float]:
        """Seconds: the wait in a partition or at the arc out of it, and how far it may be off."""
        return self._intervals.wait_with_deviation(at, partition, arc, self.populations)

    @property
    def estimated(self) -> Flags:
        """Which populations the counts do not settle, so that they are only an estimate."""
        return self._uncertainty.is_estimate

    def prepare(self, until: Millis) -> None:
        """Forecast ahead of need."""
        self.forecasts.of(Estimator.GLOBAL).through(until / SECOND)

    @cached_property
    def bases(self) -> NDArray[np.int8]:
        return bases_of(self.tally)

    def basis(self, partition: int) -> Basis:
        return Basis(self.bases[partition])

    def silent_doors(self, as_of: Millis) -> Flags:
        """Which doors have missed three reports in a row."""
        return self._silent_from < as_of

    def stale_partitions(self, as_of: Millis) -> Flags:
        """Which populations rest on a silent counter, or on an old head count alone."""
        return self._stale_from < as_of

    def closed_partitions(self, at: Millis) -> Flags:
        """Which partitions nobody may enter: closed themselves, or behind closed doors only."""
        heads, size = self.venue.door_sides[:, ::-1].ravel() + 1, len(self.venue.partitions) + 1
        shut, passable = self.closed_at(at).arcs_closed_at(at / SECOND), ~self.venue.wrong_way_arcs
        passable[shut] = False
        open_ways, shut_ways = (
            np.bincount(heads[arcs], minlength=size)[1:] for arcs in (passable, shut)
        )
        closed: Flags = (shut_ways > 0) & (open_ways == 0)
        return closed

    @cached_property
    def _silent_from(self) -> Floats:
        return silent_from(self.tally, self.report_intervals)

    @cached_property
    def _stale_from(self) -> Floats:
        return stale_from(self.tally, self._silent_from, self.bases)

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        return uncertainty_of(self.tally)

    @cached_property
    def _intervals(self) -> Intervals:
        return Intervals(self.tally, self._uncertainty, self.forecasts.flow_forecast())

    def _or_all(self, partitions: _Numbers | None) -> Ints:
        every = np.arange(len(self.venue.partitions))
        return every if partitions is None else every[np.asarray(partitions, dtype=np.int64)]

    def _read(self, partitions: Ints, seconds: Floats, estimator: Estimator) -> Floats:
        if not len(partitions):
            return np.empty(0)
        timeline = self.forecasts.of(estimator, partitions).through(seconds.max())
        return timeline.populations(partitions, seconds)

    def _as_past(self, past: tuple[_Numbers, Floats] | None) -> PastPopulations:
        if past is None or not len(past[0]):
            return NO_PAST
        times, populations = np.divide(past[0], SECOND), np.array(past[1], np.float64, order="C")
        if populations.shape != (len(times), len(self.venue.partitions)):
            raise InvalidInputError("the past needs each partition's population at each time")
        if not ((populations >= 0) & (populations < np.inf)).all():
            raise InvalidInputError("the past's populations must be finite, and not negative")
        return PastPopulations(times, populations)
