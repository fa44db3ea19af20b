"""Keeps a store supplied with one of the demo's venues, its flights and its reports."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count

from crowdmodel import instants
from crowdmodel.errors import CrowdpathError, NotFoundError
from crowdmodel.instants import HOUR, MINUTE, NEVER, SECOND, Millis
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Model
from graphstore import Store, VenueState
from loaders.generated.demo import REPORT_INTERVAL, bare_terminal, demo_events, demo_reports

_KEPT: Millis = 25 * HOUR
"""A little more than the map can show."""

_PRUNED_AT_ONCE: Millis = 10 * MINUTE

_TIMETABLE_AHEAD: Millis = 3 * HOUR

_SECONDS_TO_STOP = 5
"""A write to a frozen store is then left behind, which loses nothing."""

_log = logging.getLogger(__name__)


class DemoFeed:
    def __init__(self, store: Store, venue: Venue) -> None:
        self.venue_id = venue.id
        self._store, self._venue = store, venue
        self._timetabled_until = NEVER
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
        self._extend_timetable(stored, now)
        # Someone's own report may be newer than ours, so the data time alone could skip some.
        sent = min(stored.tally.time, self._sent_until or now)
        flows, head_counts = demo_reports(now, after=max(sent, stored.pruned_until))
        if len(flows):
            self._store.add_reports(self.venue_id, flows, head_counts)
        self._sent_until = now

    def _extend_timetable(self, stored: VenueState, now: Millis) -> None:
        """Each flight is added once, so one that a visitor has moved or cancelled stays so."""
        start, end = max(self._timetabled_until, now - HOUR), now + _TIMETABLE_AHEAD
        known = {event.id for event in stored.events}
        if events := [event for event in demo_events(start, end) if event.id not in known]:
            self._store.add_events(self.venue_id, events)
        self._timetabled_until = end

    def _claim_venue(self) -> VenueState:
        """Take the first id that is free or holds the demo's plan. Any other plan is a user's."""
        numbers = count(2)
        venue = replace(self._venue, id=self.venue_id)
        while (stored := self._follow_or_save(venue)).venue != venue:
            venue = replace(venue, id=f"{self._venue.id}-{next(numbers)}")
        self.venue_id = venue.id
        return stored

    def _follow_or_save(self, venue: Venue) -> VenueState:
        with suppress(NotFoundError):
            stored = self._store.follow(venue.id)
            if not _is_first_release(stored.venue):
                return stored
        self._store.save_venue(venue)
        # The first release had other passengers, so its latest reports are replaced too.
        self._sent_until = self._timetabled_until = NEVER
        return self._store.follow(venue.id)


def _is_first_release(stored: Venue) -> bool:
    """Whether it is the demo as the first release stored it, which is upgraded in place."""
    return stored.model is Model.PAPER and stored == replace(bare_terminal(), id=stored.id)
