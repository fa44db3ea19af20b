"""What a store tells its callers about a venue."""

from dataclasses import dataclass, field
from typing import NamedTuple

from crowdmodel.instants import Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore.head import Head
from graphstore.window import Window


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

    @property
    def version(self) -> int:
        """Grows with every change, and is the same in every process."""
        return self.head.version

    @property
    def plan_version(self) -> int:
        return self.head.plan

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
