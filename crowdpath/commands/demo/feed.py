"""Keeps a store supplied with the demo's venue and its reports."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import count

from crowdmodel import instants
from crowdmodel.errors import CrowdpathError, NotFoundError
from crowdmodel.instants import HOUR, MINUTE, SECOND, Millis
from crowdmodel.venue import Venue
from graphstore import Store, VenueState
from loaders.generated.demo import DEMO_ID, REPORT_INTERVAL, demo_reports, demo_venue

_KEPT: Millis = 25 * HOUR
"""A little more than the map can show."""

_PRUNED_AT_ONCE: Millis = 10 * MINUTE

_SECONDS_TO_STOP = 5
"""A write to a frozen store is then left behind, which loses nothing."""

_log = logging.getLogger(__name__)


class DemoFeed:
    def __init__(self, store: Store, preferred_id: str = DEMO_ID) -> None:
        self.venue_id = self._preferred_id = preferred_id
        self._store = store
        self._sent_until: Millis | None = None
        self._failing = False

    @contextmanager
    def running(self) -> Iterator[None]:
        """Catch up now, and then in the background whenever the counters report."""
        stop = threading.Event()

        def keep_ticking() -> None:
            while not stop.wait((REPORT_INTERVAL - instants.now() % REPORT_INTERVAL) / SECOND):
                self.tick(instants.now())

        self._catch_up(self._claim_venue(), instants.now())
        thread = threading.Thread(target=keep_ticking, name="demo feed", daemon=True)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join(_SECONDS_TO_STOP)

    def tick(self, now: Millis) -> None:
        """Store the reports that are due and drop old ones, or leave both for the next tick."""
        try:
            stored = self._claim_venue()
            self._catch_up(stored, now)
            if now - _KEPT >= stored.pruned_until + _PRUNED_AT_ONCE:
                self._store.prune(self.venue_id, now - _KEPT)
        except CrowdpathError as error:
            if not self._failing:
                _log.warning("the demo's reports are held back: %s", error)
            self._failing = True
        else:
            if self._failing:
                _log.info("the demo's reports have caught up")
            self._failing = False

    def _catch_up(self, stored: VenueState, now: Millis) -> None:
        # Someone's own report may be newer than ours, so the data time alone could skip some.
        sent = min(stored.tally.time, self._sent_until or now)
        flows, head_counts = demo_reports(now, after=max(sent, stored.pruned_until))
        if len(flows):
            self._store.add_reports(self.venue_id, flows, head_counts)
        self._sent_until = now

    def _claim_venue(self) -> VenueState:
        """Take the first id that is free or holds this very plan. Any other plan is a user's."""
        numbers = count(2)
        venue = replace(demo_venue(), id=self.venue_id)
        while (stored := self._follow_or_save(venue)).venue != venue:
            venue = replace(venue, id=f"{self._preferred_id}-{next(numbers)}")
        self.venue_id = venue.id
        return stored

    def _follow_or_save(self, venue: Venue) -> VenueState:
        try:
            return self._store.follow(venue.id)
        except NotFoundError:
            self._store.save_venue(venue)
            return self._store.follow(venue.id)
