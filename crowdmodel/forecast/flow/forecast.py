"""The flow model's forecast, extended only as far as someone asks and shared by all who do."""

from collections.abc import Iterable
from functools import cached_property
from threading import Lock

import numpy as np

from crowdmodel.arrays import Floats, Ints, with_room
from crowdmodel.forecast.expectations import Expectations, Period
from crowdmodel.forecast.flow.bottlenecks import resumption
from crowdmodel.forecast.flow.guesses import Informed, Start, blend
from crowdmodel.forecast.flow.hindcasts import Hindcasts
from crowdmodel.forecast.flow.lessons import Lessons
from crowdmodel.forecast.flow.series import Table
from crowdmodel.forecast.flow.spread import Spread
from crowdmodel.forecast.timeline import (
    BOOKMARK,
    NO_COLUMN,
    TICK,
    PastPopulations,
    Ticks,
    Timeline,
)
from crowdmodel.instants import SECOND
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.reports.events import Event
from crowdmodel.waits import Waits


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
        self._lessons = lessons = Lessons(expectations.tally, ledger, events, horizon)
        series, self.dynamics = lessons.series, lessons.dynamics
        usual, self._now = lessons.profile.at(series.ends), len(series) - 1
        self._hindcasts = Hindcasts.of(lessons, usual)
        self._start = Start.at(np.array([self._now]), series, usual)
        self._people = lessons.people_at(self._now)
        self._unaware = lessons.people_at(self._now)
        """The people of a second simulation, which knows of no events or closures."""
        self._has_news = lessons.arrivals.has_events

        self._queues = np.flatnonzero(~np.isnan(self.dynamics.service_rates))
        self._jam_partitions = ledger.layout.arcs["tail_partition"][self.dynamics.jams.arcs]
        present = series.populations[-1:].copy()
        backlogs = lessons.backlogs_of(self._people)[None]
        self._timeline = Timeline(
            log=np.empty(0),
            bookmarks=np.empty((0, 0), dtype=BOOKMARK),
            shares=ledger.shares,
            ticks=self._first_ticks(present, self._waits(np.zeros(1), present, backlogs)),
            past=past,
            data_time=ledger.time / SECOND,
            origin=expectations.origin,
            ready=0,
            horizon=horizon,
            emptied=expectations.first_emptied_after(horizon),
        )
        self._done = 0

    @cached_property
    def spread(self) -> Spread:
        return Spread.of(self._hindcasts)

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
        timeline, dynamics, jams = self.through(time), self.dynamics, self.dynamics.jams
        lead, served = max(time - timeline.data_time, 0.0), len(self._queues)
        partitions = np.concatenate([self._queues, self._jam_partitions])
        people = timeline.populations(partitions, np.full(len(partitions), time))
        rates, seconds = timeline.ticks.service_rates, timeline.waits(time)
        stopped = np.concatenate([dynamics.stopped_for[self._queues], jams.blocked_for])
        standing = np.maximum(resumption(stopped) - lead, 0.0)
        if time < timeline.data_time and len(timeline.past.seconds):
            seconds = np.where(np.arange(len(rates)) < served, people / rates, 0.0)
            standing *= timeline.data_time - time < stopped
        people[served:] = (np.maximum(seconds - standing, 0.0) * rates)[served:]
        arcs = np.concatenate([np.full(served, -1), jams.arcs])
        return Waits(partitions, arcs, people, rates, seconds, standing > 0)

    def _extend(self, end: int) -> None:
        """Work out the ticks before `end`. Tick k runs from k to k + 1 times `TICK`."""
        # Taken first: a forecaster that fails must leave nothing half done.
        periods = list(self._expectations.periods(self._done * TICK + 1, end * TICK + 1))
        old = self._timeline.ticks
        populations, waits = (
            with_room(table, self._done + 1, end + 1) for table in (old.populations, old.waits)
        )
        for period in periods:
            ticks = np.arange(self._done, (period.end - 1) // TICK)
            if len(ticks):
                rows = slice(ticks[0] + 1, ticks[-1] + 2)
                waits[rows] = self._run(period, ticks, populations[rows])
                _keep_in_order(waits[rows.start - 1 : rows.stop])
                self._done = int(ticks[-1]) + 1
            if period.ends_empty:
                self._people.clear(), self._unaware.clear()
                self._start = self._start.emptied()
                populations[self._done] *= (period.end - 1) % TICK > 0
        ticks_ = old._replace(populations=populations, waits=waits)
        self._timeline = self._timeline._replace(ticks=ticks_, ready=(end - 1) * TICK + 1)

    def _run(self, period: Period, ticks: Ints, populations: Table) -> Table:
        """Fill in the populations after these ticks, and give the waits."""
        lessons, first = self._lessons, int(ticks[0])
        starts, leads = self._expectations.origin + ticks * float(TICK), (ticks + 1.0) * TICK
        plain = lessons.arrivals.expected(self._now, ticks, *self._bases(period))
        every = np.ones(period.rates.size, dtype=np.bool_)
        is_open = every.copy()
        is_open[period.closed_arcs] = False
        if len(period.closed_arcs) and not self._has_news:
            self._unaware, self._has_news = self._people.copy(), True
        arrivals = plain + lessons.arrivals.of_events(starts, starts + TICK)
        zones, backlogs = lessons.run(self._people, first, arrivals, is_open)
        simulated = lessons.by_partition(zones, self._now)
        news = np.zeros(simulated.shape, dtype=np.float32)
        if self._has_news:
            unaware, _ = lessons.run(self._unaware, first, plain, every)
            news = np.abs(simulated - lessons.by_partition(unaware, self._now))
        usual = lessons.profile.at(starts + TICK)
        informed = Informed(simulated, usual, news, lessons.profile.follows_events)
        blend(self._start, 0, leads, informed, self._hindcasts.skill, populations)
        return self._waits(leads, populations, backlogs)

    def _bases(self, period: Period) -> tuple[Floats, Floats]:
        """By source: people a second in a period, and at the data time."""
        expectations, sources = self._expectations, self.dynamics.network.sources
        if not expectations.looks_ahead:
            mean = self._lessons.arrivals.mean(self._now)
            return mean, mean
        seconds = np.maximum(np.nan_to_num(expectations.intervals[sources // 2], nan=np.inf), 1.0)
        then, now = (rates.ravel()[sources] / seconds for rates in (period.rates, expectations.now))
        # The forecaster has counted the events' people among the usual ones.
        part = self._lessons.arrivals.part_without_events
        return then * part, now * part

    def _waits(self, leads: Floats, populations: Table, backlogs: Table) -> Table:
        """(leads, queues and then arcs that may jam): the people ahead over the service rate."""
        dynamics, jams = self.dynamics, self.dynamics.jams
        ahead = np.hstack([populations[:, self._queues], backlogs])
        rates = np.concatenate([dynamics.service_rates[self._queues], jams.rates])
        stopped = resumption(np.concatenate([dynamics.stopped_for[self._queues], jams.blocked_for]))
        waits: Table = (ahead / rates + np.maximum(stopped - leads[:, None], 0)).astype(np.float32)
        return waits

    def _first_ticks(self, populations: Table, waits: Table) -> Ticks:
        dynamics, arcs = self.dynamics, self.dynamics.jams.arcs
        queue_columns = np.full(populations.shape[1], NO_COLUMN, dtype=np.int32)
        queue_columns[self._queues] = np.arange(len(self._queues))
        jam_columns = np.full(len(self._lessons.ledger.layout.arcs), NO_COLUMN, dtype=np.int32)
        jam_columns[arcs] = len(self._queues) + np.arange(len(arcs))
        rates = np.concatenate([dynamics.service_rates[self._queues], dynamics.jams.rates])
        return Ticks(populations, waits, rates, queue_columns, jam_columns, dynamics.paces)


def _keep_in_order(waits: Table) -> None:
    """First in, first out: from one row to the next, no wait falls by more than a tick."""
    elapsed = TICK * np.arange(len(waits), dtype=np.float64)[:, None]
    waits[1:] = (np.maximum.accumulate(waits + elapsed, axis=0) - elapsed)[1:]
