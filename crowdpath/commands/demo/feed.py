"""Keeps a store supplied with the demo's venue and its reports."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import count

from crowdmodel.errors import CrowdpathError, NotFoundError
from crowdmodel.instants import HOUR, MINUTE, SECOND, Millis
from graphstore import Store, VenueState
from loaders.demo import DEMO_ID, REPORT_INTERVAL, demo_reports, demo_venue

_KEPT: Millis = 25 * HOUR
"""A little more than the map can show."""

_PRUNED_AT_ONCE: Millis = 10 * MINUTE

_log = logging.getLogger(__name__)


class DemoFeed:
    def __init__(self, store: Store) -> None:
        self.venue_id = DEMO_ID
        self._store = store
        self._sent_until: Millis | None = None

    def catch_up(self, now: Millis) -> None:
        """Store the reports that are due."""
        stored = self._claim_venue()
        # Someone's own report may be newer than ours, so the data time alone could skip some.
        sent = stored.tally.time if self._sent_until is None else self._sent_until
        after = max(min(sent, stored.tally.time), stored.pruned_until)
        flows, head_counts = demo_reports(now, after=after)
        if len(flows):
            self._store.add_reports(self.venue_id, flows, head_counts)
        self._sent_until = now

    def prune(self, now: Millis) -> None:
        """Drop the old reports, so that a demo left running does not fill the disk."""
        if now - _KEPT >= self._claim_venue().pruned_until + _PRUNED_AT_ONCE:
            self._store.prune(self.venue_id, now - _KEPT)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Catch up now, and then in the background whenever the counters report."""
        self.catch_up(_now())
        stop = threading.Event()
        thread = threading.Thread(target=self._keep_up, args=(stop,), name="demo feed")
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()

    def _keep_up(self, stop: threading.Event) -> None:
        failing = False
        while not stop.wait((REPORT_INTERVAL - _now() % REPORT_INTERVAL) / SECOND):
            try:
                self.catch_up(_now())
                self.prune(_now())
            except CrowdpathError as error:
                if not failing:
                    _log.warning("the demo's reports are held back: %s", error)
                failing = True
            else:
                if failing:
                    _log.info("the demo's reports have caught up")
                failing = False

    def _claim_venue(self) -> VenueState:
        """Take the first id that is free or holds this very plan. Any other plan is a user's."""
        numbers = count(2)
        venue = replace(demo_venue(), id=self.venue_id)
        while True:
            try:
                stored = self._store.follow(venue.id)
            except NotFoundError:
                self._store.save_venue(venue)
                stored = self._store.follow(venue.id)
                break
            if stored.venue == venue:
                break
            venue = replace(venue, id=f"{DEMO_ID}-{next(numbers)}")
        self.venue_id = venue.id
        return stored


def _now() -> Millis:
    return round(time.time() * SECOND)
