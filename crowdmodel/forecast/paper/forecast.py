"""One forecast, extended only as far as someone asks and shared by all who do."""

from threading import Lock

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints, Records, starts_of, with_room
from crowdmodel.forecast.expectations import Expectations, RatePeriod
from crowdmodel.forecast.paper.rectifying import FLOW, ZONE, Reporting, advance
from crowdmodel.forecast.timeline import (
    BLOCK_SECONDS,
    BOOKMARK,
    NO_TICKS,
    PastPopulations,
    Timeline,
)
from crowdmodel.instants import NEVER, SECOND


class Forecast:
    """Arrays are only appended to, so a timeline once handed out stays true without a lock."""

    def __init__(
        self,
        expectations: Expectations,
        *,
        horizon: int,
        past: PastPopulations,
        doors: Flags | None = None,
        rectify_inflow: bool = True,
        trends: Floats | None = None,
    ) -> None:
        """Of the flows through `doors`, or through all. `trends` is by zone."""
        ledger = expectations.tally.ledger
        crossing = ledger.zones.door_sides[:, 0] != ledger.zones.door_sides[:, 1]
        self._expectations = expectations
        self._schedule = expectations.schedule(crossing if doors is None else crossing & doors)
        self._rectify_inflow = rectify_inflow
        self._trends = np.nan if trends is None else np.append(trends, np.nan)
        self._lock = Lock()

        self._zones = np.zeros(ledger.zones.count + 1, dtype=ZONE)
        self._zones["population"] = np.append(ledger.pooled, np.inf)
        self._flows = np.empty(len(self._schedule.doors), dtype=FLOW)
        sides = ledger.zones.door_sides[self._schedule.doors]
        self._flows["from_zone"], self._flows["to_zone"] = sides.T
        self._zones["last_row"] = np.arange(len(self._zones))
        self._log, self._rows = self._zones["population"].copy(), len(self._zones)
        self._bookmarks = np.empty((0, len(self._zones)), dtype=BOOKMARK)

        self._timeline = Timeline(
            log=self._log,
            bookmarks=self._open_block()[None],
            shares=ledger.shares,
            ticks=NO_TICKS,
            past=past,
            data_time=ledger.time / SECOND,
            origin=expectations.origin,
            ready=1,
            horizon=0 if ledger.time == NEVER else horizon,
            emptied=expectations.first_emptied_after(horizon),
        )

    def through(self, time: float) -> Timeline:
        """A timeline that is ready at least up to this time, in seconds since the epoch."""
        timeline = self._timeline
        second = min(time - timeline.origin, timeline.horizon)
        if second < timeline.ready:
            return timeline
        with self._lock:
            if second >= self._timeline.ready:
                self._extend(blocks=int(second) // BLOCK_SECONDS + 1)
            return self._timeline

    def _extend(self, blocks: int) -> None:
        start, end = self._timeline.ready, min(blocks * BLOCK_SECONDS, self._timeline.horizon + 1)
        # Taken first: a forecaster that fails must leave nothing half done.
        periods = list(self._expectations.periods(start, end))
        reports = [self._schedule.between(period.start, period.end) for period in periods]
        self._make_room(reports, emptyings=sum(period.ends_empty for period in periods))
        self._bookmarks = with_room(self._bookmarks, start // BLOCK_SECONDS, blocks)
        for period, (seconds, cohorts) in zip(periods, reports, strict=True):
            self._run(period, Reporting(seconds, cohorts, self._schedule.starts, self._flows))
        self._timeline = self._timeline._replace(
            log=self._log, bookmarks=self._bookmarks, ready=end
        )

    def _make_room(self, reports: list[tuple[Ints, Ints]], emptyings: int) -> None:
        """Start a new run of the log for each zone, as long as its updates can be."""
        seconds, cohorts = (np.concatenate(column) for column in zip(*reports, strict=True))
        sizes = np.diff(self._schedule.starts)
        by_door = np.bincount(cohorts, minlength=len(sizes)).repeat(sizes)
        sides = self._flows["from_zone"], self._flows["to_zone"]
        by_zone = np.bincount(np.concatenate(sides), np.tile(by_door, 2), len(self._zones))
        timestamps = np.count_nonzero(np.diff(seconds, prepend=0))
        runs = starts_of(np.minimum(by_zone, timestamps).astype(np.int64) + emptyings + 1)
        self._log = with_room(self._log, self._rows, self._rows + runs[-1])
        self._zones["last_row"] = self._rows + runs[:-1]
        self._log[self._zones["last_row"]] = self._zones["population"]
        self._rows += runs[-1]

    def _run(self, period: RatePeriod, reporting: Reporting) -> None:
        zones, sides = self._zones, self._expectations.tally.ledger.zones.door_sides
        rates = period.rates.take(self._schedule.doors, axis=0)
        self._flows["forward"], self._flows["backward"] = rates.T
        zones["trend"] = self._trends
        # A trend was seen with the doors open, so it says nothing once one is shut.
        zones["trend"][sides[period.closed_arcs // 2]] = np.nan
        touched = np.empty(len(zones) + 1, dtype=np.int32)
        blocks = period.start // BLOCK_SECONDS, (period.end - 1) // BLOCK_SECONDS
        advance(
            zones, reporting, self._rectify_inflow, touched, self._log, self._bookmarks, *blocks
        )
        if period.ends_empty:
            self._empty_at(period.end - 1)
        self._bookmarks[blocks[1]] = self._open_block()
        if period.end % BLOCK_SECONDS == 0:
            zones["updates"] = 0

    def _empty_at(self, second: int) -> None:
        inside, bit = self._zones[:-1], np.uint32(1 << second % BLOCK_SECONDS)
        inside["last_row"] += (inside["updates"] & bit) == 0
        inside["updates"] |= bit
        inside["population"] = self._log[inside["last_row"]] = 0.0

    def _open_block(self) -> Records:
        return self._zones[["last_row", "updates"]].astype(BOOKMARK)
