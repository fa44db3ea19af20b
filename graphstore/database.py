"""What `Store` asks of a database. Neo4j and SQLite each implement it, and hold no logic."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, Protocol, TypeAlias, TypeVar

from crowdmodel.instants import Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.reports.samples import PopulationSamples
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore.head import Head
from graphstore.outlook import Outlook

FORMAT = 2
"""Covers the tables, the graph, and every document and checkpoint in them."""

ROWS_A_STATEMENT = 5000

T = TypeVar("T")
Reports = TypeVar("Reports", FlowReports, PopulationReports)
Records = TypeVar("Records", FlowReports, PopulationReports, PopulationSamples)
"""Whatever is stored as one row for each place and time."""
BlobKind: TypeAlias = Literal[
    "plan", "closures", "events", "unshown events", "checkpoint", "day", "staged"
]


class Span(NamedTuple):
    door: str
    first: Millis
    last: Millis


class Transaction(Protocol):
    """Sees one venue. Every range is `after` < x <= `until`."""

    @property
    def is_isolated(self) -> bool:
        """Whether it sees every commit whole or not at all."""

    @property
    def rows_a_turn(self) -> int:
        """How many rows it can write, and still hold the lock for well under a second."""

    def head(self) -> Head | None:
        """In a write, this first takes the venue's lock, which is held to the end."""

    def claim(self) -> None:
        """For a new venue: raise if another program's data would be taken for its own."""

    def save_head(self, head: Head) -> None: ...

    def blobs(
        self, kind: BlobKind, after: int, until: int, limit: int, *, lowest: bool = False
    ) -> dict[int, bytes]:
        """Those with the highest keys, or with the lowest."""

    def put_blob(self, kind: BlobKind, key: int, data: bytes) -> None: ...

    def delete_blobs(self, kind: BlobKind, after: int, until: int) -> None: ...

    def records(
        self, kind: type[Records], after: Millis, until: Millis, limit: int, place: str | None
    ) -> Records:
        """The earliest ones, of one place or of all."""

    def reports_like(self, reports: Reports) -> Reports:
        """The stored reports with the place and time of one of these."""

    def readings_around(self, direction: int, spans: Sequence[Span], count: int) -> FlowReports:
        """The reports with a total in that direction: in each span, and `count` on either side."""

    def insert(self, records: Records) -> None: ...

    def update(self, records: Records) -> None: ...

    def delete_between(self, kind: type[Records], after: Millis, until: Millis) -> None: ...

    def delete_some_of(self, kind: type[Records], places: Sequence[str]) -> bool:
        """Delete a turn's worth of the records of these places. False if there were none."""

    def erase_some(self) -> bool:
        """Delete as much of the venue as suits one transaction, the head last. True when gone."""

    def show_plan(self, venue: Venue) -> None:
        """The `show` and `hide` methods keep the analysts' graph. Nothing is read back from it."""

    def hide_partitions(self, partition_ids: Sequence[str]) -> None: ...

    def show_closures(self, closures: Sequence[Closure]) -> None: ...

    def show_events(self, events: Sequence[Event], removed_ids: Sequence[str]) -> None: ...

    def show_present(self, tally: Tally, shown: Tally | None) -> None: ...

    def show_outlook(self, outlook: Outlook) -> None: ...


class Read(Protocol):
    """Runs some reading: in the transaction at hand, or in a short one of its own."""

    def __call__(self, work: Callable[[Transaction], T], /) -> T: ...


class Database(Protocol):
    """Thread-safe. It connects, and checks the format, at its first use."""

    description: str
    has_graph: bool
    """Whether it keeps the analysts' graph."""

    def heads(self) -> list[Head]: ...

    def run(
        self, venue_id: str, work: Callable[[Transaction], T], *, write: bool, patience: float
    ) -> T:
        """Commit unless `work` raises. It may be run again.

        `patience` is the seconds to wait for each answer, if that is over the database's timeout.
        """

    def close(self) -> None: ...
