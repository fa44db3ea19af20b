"""What `Store` asks of a database. Neo4j and SQLite each implement it, and hold no logic."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, Protocol, TypeAlias, TypeVar

from crowdmodel.instants import NEVER, Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore.head import Head

FORMAT = 2
"""Covers the tables, the graph, and every document and checkpoint in them."""

FOREVER: Millis = -NEVER
ROWS_A_STATEMENT = 5000

T = TypeVar("T")
Reports = TypeVar("Reports", FlowReports, PopulationReports)
BlobKind: TypeAlias = Literal["plan", "closures", "events", "checkpoint", "day"]


class Span(NamedTuple):
    door: str
    first: Millis
    last: Millis


class Transaction(Protocol):
    """Sees one venue. Every range is `after` < x <= `until`."""

    def head(self) -> Head | None:
        """In a write, this first takes the venue's lock, which is held to the end."""

    def save_head(self, head: Head) -> None: ...

    def blobs(self, kind: BlobKind, after: int, until: int, limit: int) -> dict[int, bytes]:
        """Those with the highest keys."""

    def put_blob(self, kind: BlobKind, key: int, data: bytes) -> None: ...

    def delete_blobs(self, kind: BlobKind, after: int, until: int) -> None: ...

    def reports(
        self, kind: type[Reports], after: Millis, until: Millis, limit: int, place: str | None
    ) -> Reports:
        """The earliest ones, of one place or of all."""

    def reports_like(self, reports: Reports) -> Reports:
        """The stored reports with the place and time of one of these."""

    def readings_around(self, direction: int, spans: Sequence[Span]) -> FlowReports:
        """The reports with a total in that direction: in each span, and one on either side."""

    def insert(self, reports: Reports) -> None: ...

    def update(self, reports: Reports) -> None: ...

    def delete_until(self, kind: type[Reports], until: Millis) -> None: ...

    def delete_places(self, kind: type[Reports], places: Sequence[str]) -> None: ...

    def erase_some(self) -> bool:
        """Delete as much of the venue as suits one transaction, the head last. True when gone."""

    def show_plan(self, venue: Venue) -> None:
        """The `show` methods keep a picture for analysts. Nothing is read back from it."""

    def show_closures(self, closures: Sequence[Closure]) -> None: ...

    def show_events(self, events: Sequence[Event], removed_ids: Sequence[str]) -> None: ...

    def show_present(self, tally: Tally, shown: Tally | None) -> None: ...


class Database(Protocol):
    """Thread-safe. It connects, and checks the format, at its first use."""

    description: str

    def heads(self) -> list[Head]: ...

    def run(self, venue_id: str, work: Callable[[Transaction], T], *, write: bool) -> T:
        """Commit unless `work` raises. It may be run again, and a read may see later commits."""

    def most_reports(self) -> int:
        """How many one transaction can write."""

    def close(self) -> None: ...
