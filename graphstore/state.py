"""What a store tells its callers about a venue."""

from dataclasses import dataclass, field
from typing import NamedTuple

from crowdmodel.errors import NotFoundError
from crowdmodel.instants import Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports.events import Event
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from crowdmodel.venue.validation import MAX_ID_LENGTH
from graphstore.events import EventPages
from graphstore.head import Head
from graphstore.history.window import Window


class VenueSummary(NamedTuple):
    id: str
    name: str
    version: int
    data_time: Millis
    partitions: int
    doors: int


class Receipt(NamedTuple):
    accepted: int
    """The reports given."""
    changed: int
    """The stored reports that are new or different: none after a retransmission."""


@dataclass(frozen=True, eq=False)
class VenueState:
    """A venue at one version. Its size is bounded, however long its history is."""

    venue: Venue
    closures: tuple[Closure, ...]
    """Those added with `Store.add_closure`. The venue file's are in `venue.closures`."""
    head: Head = field(repr=False)
    window: Window = field(repr=False)
    event_pages: EventPages = field(repr=False, default_factory=EventPages)

    @property
    def events(self) -> tuple[Event, ...]:
        """In order of time. It stays the same tuple for as long as no event changes."""
        return self.event_pages.in_order

    def event(self, event_id: str) -> Event:
        """The event of that id, or a `NotFoundError`."""
        if event := self.event_pages.get(event_id):
            return event
        raise NotFoundError(f"venue {self.venue.id!r} has no event {event_id[:MAX_ID_LENGTH]!r}")

    @property
    def version(self) -> int:
        """Grows with every change, and is the same in every process."""
        return self.head.version

    @property
    def plan_version(self) -> int:
        return self.head.plan

    @property
    def load_version(self) -> int:
        """The version that committed the last large load."""
        return self.head.loaded

    @property
    def newest(self) -> Millis:
        """The time of the newest report, even one without a count, or `NEVER`."""
        return self.head.newest

    @property
    def pruned_until(self) -> Millis:
        return self.head.pruned_until

    @property
    def tally(self) -> Tally:
        return self.window.tally

    def next_report_after(self, time: Millis) -> Millis:
        """When `tally_at(time)`, if it is not None, stops holding: `-NEVER` without a report."""
        return self.window.recent.between(after=time).first

    def tally_at(self, as_of: Millis) -> Tally | None:
        """From memory, or None if it is so long ago that `Store.tally_at` must read it."""
        return self.window.until(as_of).tally if as_of >= self.window.checkpoint.time else None
