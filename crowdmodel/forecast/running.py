"""One forecast, extended only as far as someone asks and shared by all who do."""

from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats
from crowdmodel.forecast.expectations import Expectations, Stage
from crowdmodel.forecast.rectifying import FLOW, ZONE, Progress, Reporting, advance
from crowdmodel.forecast.timeline import CHANGE, WINDOW, Past, Timeline
from crowdmodel.instants import DAY, NEVER, SECOND

_TWO_DAYS = 2 * DAY // SECOND


class Forecast:
    """Arrays are only appended to, so a timeline once handed out stays true without a lock."""

    def __init__(
        self,
        expectations: Expectations,
        *,
        horizon: int,
        past: Past,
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
        self._progress = Progress(0, 0)
        self._changes = np.empty(len(self._zones), dtype=CHANGE)
        self._bookmarks = np.empty((0, len(self._zones)), dtype=np.int32)
        self._record_all(0)

        emptied = expectations.emptied_in(horizon + 1, horizon + _TWO_DAYS)
        self._timeline = Timeline(
            changes=self._changes,
            bookmarks=self._zones["last_change"][None].copy(),
            shares=ledger.shares,
            past=past,
            data_time=ledger.time / SECOND,
            origin=expectations.origin,
            ready=1,
            horizon=0 if ledger.time == NEVER else horizon,
            emptied=float(min(emptied, default=np.inf)),
        )

    def through(self, time: float) -> Timeline:
        """A timeline that is ready at least up to this time, in seconds since the epoch."""
        timeline = self._timeline
        second = min(time - timeline.origin, timeline.horizon)
        if second < timeline.ready:
            return timeline
        with self._lock:
            if second >= self._timeline.ready:
                self._extend(windows=int(second) // WINDOW + 1)
            return self._timeline

    def _extend(self, windows: int) -> None:
        start, end = self._timeline.ready, min(windows * WINDOW, self._timeline.horizon + 1)
        # Taken first: a forecaster that fails must leave nothing half done.
        stages = list(self._expectations.stages(start, end))
        most = self._progress.changes + 2 * self._schedule.reports_between(start, end)
        most += len(self._zones) * sum(stage.ends_empty for stage in stages)
        self._changes = _with_room(self._changes, self._progress.changes, most)
        self._bookmarks = _with_room(self._bookmarks, self._progress.bookmarks, windows)
        for stage in stages:
            self._run(stage)
        self._bookmark_before(windows)
        self._timeline = self._timeline._replace(
            changes=self._changes, bookmarks=self._bookmarks, ready=end
        )

    def _run(self, stage: Stage) -> None:
        schedule, sides = self._schedule, self._expectations.tally.ledger.zones.door_sides
        self._flows["forward"], self._flows["backward"] = stage.rates.take(schedule.doors, 0).T
        self._zones["trend"] = self._trends
        # A trend was seen with the doors open, so it says nothing once one is shut.
        self._zones["trend"][sides[stage.shut_doors]] = np.nan
        self._progress = advance(
            self._zones,
            Reporting(*schedule.between(stage.start, stage.end), schedule.starts, self._flows),
            self._rectify_inflow,
            np.empty(len(self._zones) + 1, dtype=np.int32),
            self._changes,
            self._bookmarks,
            self._progress,
        )
        if stage.ends_empty:
            self._bookmark_before((stage.end - 1) // WINDOW)
            self._zones["population"][:-1] = 0.0
            self._record_all(stage.end - 1)

    def _record_all(self, second: int) -> None:
        first, end = self._progress.changes, self._progress.changes + len(self._zones)
        changes = self._changes[first:end]
        changes["second"] = second
        changes["previous"] = self._zones["last_change"]
        changes["population"] = self._zones["population"]
        self._zones["last_change"] = np.arange(first, end)
        self._progress = self._progress._replace(changes=end)

    def _bookmark_before(self, window: int) -> None:
        self._bookmarks[self._progress.bookmarks : window] = self._zones["last_change"]
        self._progress = self._progress._replace(bookmarks=window)


def _with_room(array: NDArray[Any], used: int, needed: int) -> NDArray[Any]:
    if needed <= len(array):
        return array
    # Pages that are never written cost no memory, so room to spare is free.
    larger = np.empty((max(needed, 4 * used), *array.shape[1:]), dtype=array.dtype)
    larger[:used].view(np.uint8)[:] = array[:used].view(np.uint8)
    return larger
