"""The flow model's forecast, extended only as far as someone asks and shared by all who do."""

from collections.abc import Iterable
from functools import cached_property
from threading import Lock

import numpy as np

from crowdmodel.arrays import Floats, Ints, with_room
from crowdmodel.forecast.expectations import Expectations, RatePeriod
from crowdmodel.forecast.flow.calibration import Calibration
from crowdmodel.forecast.flow.candidates import Baselines, Curves, blend
from crowdmodel.forecast.flow.errors import ForecastErrors
from crowdmodel.forecast.flow.hindcasts import Hindcasts
from crowdmodel.forecast.flow.series import Table
from crowdmodel.forecast.flow.waits import WaitColumns, keep_in_order
from crowdmodel.forecast.timeline import (
    BOOKMARK,
    NO_COLUMN,
    TICK,
    PastPopulations,
    Timeline,
)
from crowdmodel.instants import SECOND
from crowdmodel.populations.flow.layout import most_people
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.reports.events import Event
from crowdmodel.waits import Waits

_CELLS_AT_ONCE = 2**21
"""Ticks times partitions. Tables of this size reuse memory, where larger ones take fresh pages."""


class FlowForecast:
    """Tables are only appended to, so a timeline once handed out stays true without a lock."""

    def __init__(
        self,
        expectations: Expectations,
        ledger: FlowLedger,
        events: Iterable[Event],
        *,
        horizon: int,
        past: PastPopulations,
    ) -> None:
        self._expectations, self._lock = expectations, Lock()
        self._calibration = calibration = Calibration(expectations.tally, ledger, events, horizon)
        series, self.dynamics = calibration.series, calibration.dynamics
        usual, self._now = calibration.profile.at(series.ends), len(series) - 1
        self._hindcasts = Hindcasts.of(calibration, usual)
        self._baselines = Baselines.at(np.array([self._now]), series, usual)
        self._people = calibration.people_at(self._now)
        self._unaware = calibration.people_at(self._now)
        """The people of a second simulation, which knows of no events or closures."""
        self._has_effects = calibration.arrivals.has_events

        self._columns = WaitColumns(calibration)
        present, backlogs = series.populations[-1:].copy(), calibration.backlogs_of(self._people)
        self._most = np.maximum(present, most_people(ledger.zones.venue)).astype(np.float32)
        self._timeline = Timeline(
            log=np.empty(0),
            bookmarks=np.empty((0, 0), dtype=BOOKMARK),
            shares=ledger.shares,
            ticks=self._columns.first_ticks(present, backlogs[None]),
            past=past,
            data_time=ledger.time / SECOND,
            origin=expectations.origin,
            ready=0,
            horizon=horizon,
            emptied=expectations.first_emptied_after(horizon),
        )
        self._done = 0

    @cached_property
    def errors(self) -> ForecastErrors:
        return ForecastErrors.of(self._hindcasts)

    def through(self, time: float) -> Timeline:
        """A timeline that is ready at least up to this time, in seconds since the epoch."""
        timeline = self._timeline
        second = min(max(time - timeline.origin, 0.0), timeline.horizon)
        if second < timeline.ready:
            return timeline
        with self._lock:
            if second >= self._timeline.ready:
                self._extend(int(second) // TICK + 2)
            return self._timeline

    def may_hold_up(self, partition: int, arc: int) -> bool:
        """Whether the partition is a served queue, or the arc one that may jam."""
        ticks = self._timeline.ticks
        is_jam = arc >= 0 and ticks.jam_columns[arc] != NO_COLUMN
        return bool(is_jam or ticks.queue_columns[partition] != NO_COLUMN)

    def waits(self, time: float) -> Waits:
        """At a time in seconds since the epoch, of every queue and each arc that may jam."""
        return self._columns.at(self.through(time), time)

    def _extend(self, end: int) -> None:
        """Work out the ticks before `end`. Tick k runs from k to k + 1 times `TICK`."""
        # Taken first: a forecaster that fails must leave nothing half done.
        periods = list(self._expectations.periods(self._done * TICK + 1, end * TICK + 1))
        old = self._timeline.ticks
        populations, waits = (
            with_room(table, self._done + 1, end + 1) for table in (old.populations, old.waits)
        )
        at_once = max(_CELLS_AT_ONCE // populations.shape[1], 1)
        for period in periods:
            last = (period.end - 1) // TICK
            while self._done < last:
                ticks = np.arange(self._done, min(self._done + at_once, last))
                rows = slice(ticks[0] + 1, ticks[-1] + 2)
                waits[rows] = self._run(period, ticks, populations[rows])
                keep_in_order(waits[rows.start - 1 : rows.stop])
                self._done = int(ticks[-1]) + 1
            if period.ends_empty:
                self._people.clear()
                self._unaware.clear()
                self._baselines = self._baselines.emptied()
                # If it falls on a row's very time, that row is empty already.
                populations[self._done] *= (period.end - 1) % TICK > 0
        longer = old._replace(populations=populations, waits=waits)
        self._timeline = self._timeline._replace(ticks=longer, ready=(end - 1) * TICK + 1)

    def _run(self, period: RatePeriod, ticks: Ints, populations: Table) -> Table:
        """Fill in the populations after these ticks, and give the waits."""
        calibration, first = self._calibration, int(ticks[0])
        starts, leads = self._expectations.origin + ticks * float(TICK), (ticks + 1.0) * TICK
        plain = calibration.arrivals.expected(self._now, ticks, *self._bases(period))
        every = np.ones(period.rates.size, dtype=np.bool_)
        is_open = every.copy()
        is_open[period.closed_arcs] = False
        if len(period.closed_arcs) and not self._has_effects:
            self._unaware, self._has_effects = self._people.copy(), True
        arrivals = plain + calibration.arrivals.of_events(starts, starts + TICK)
        usual_flows = self._per_second(period.rates) if self._expectations.looks_ahead else None
        served = calibration.service.ahead(leads, usual_flows)
        zones, backlogs = calibration.run(self._people, first, arrivals, served, is_open)
        simulated = calibration.by_partition(zones, self._now)
        effects = np.zeros(simulated.shape, dtype=np.float32)
        if self._has_effects:
            unaware, _ = calibration.run(self._unaware, first, plain, served, every)
            effects = np.abs(simulated - calibration.by_partition(unaware, self._now))
            # A queue magnifies any error in the share of an event's people that comes its way.
            effects[:, calibration.queues_without_events] *= len(period.closed_arcs) > 0
        usual = calibration.profile.at(starts + TICK)
        curves = Curves(simulated, usual, effects, calibration.profile.follows_events)
        blend(self._baselines, 0, leads, curves, self._hindcasts.skill, populations)
        np.minimum(populations, self._most, out=populations)
        backlogs = self._columns.blended(leads, backlogs, populations, simulated)
        return self._columns.rows(leads, populations, backlogs, served)

    def _bases(self, period: RatePeriod) -> tuple[Floats, Floats]:
        """By source: people a second in a period, and at the data time."""
        arrivals, sources = self._calibration.arrivals, self.dynamics.network.sources
        if not self._expectations.looks_ahead:
            return arrivals.mean(self._now), arrivals.mean(self._now)
        # The forecaster has counted the events' people among the usual ones.
        then, now = (
            self._per_second(rates)[sources] * arrivals.part_without_events
            for rates in (period.rates, self._expectations.now)
        )
        return then, now

    def _per_second(self, rates: Floats) -> Floats:
        """By arc, from the (doors, 2) people a report."""
        seconds = np.maximum(np.nan_to_num(self._expectations.intervals, nan=np.inf), 1.0)
        return np.ravel(rates / seconds[:, None])
