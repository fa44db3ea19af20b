"""Bringing a venue's state up to date, by reading only what changed.

A Neo4j read has no snapshot: it may see part of a commit. So what was read is checked against
the head, and a mismatch is a `TornReadError`, after which the store reads under the lock.
"""

from collections.abc import Callable

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis, to_datetime
from crowdmodel.populations.tally import Tally
from crowdmodel.venue import Venue
from graphstore import documents
from graphstore.checkpoints import Checkpoint
from graphstore.database import BlobKind, T, Transaction
from graphstore.errors import TornReadError, decoding, no_venue
from graphstore.events import EventPages
from graphstore.head import Head
from graphstore.reading import Reader
from graphstore.state import VenueState
from graphstore.window import Window


def require_head(transaction: Transaction, venue_id: str) -> Head:
    head = transaction.head()
    if head is None or head.removed:
        raise no_venue(venue_id)
    return head


def read_plan(transaction: Transaction, head: Head) -> Venue:
    return _document(transaction, head, "plan", head.plan, documents.plan_from_bytes)


def catch_up(
    transaction: Transaction, head: Head, known: VenueState | None, *, locked: bool
) -> VenueState:
    if known and known.head == head:
        return known
    if known and (known.head.plan != head.plan or known.version > head.version):
        known = None
    venue = known.venue if known else read_plan(transaction, head)
    if known and known.head.closures == head.closures:
        closures = known.closures
    else:
        parse = documents.closures_from_bytes
        closures = _document(transaction, head, "closures", head.closures, parse)
    event_pages = EventPages.load(transaction, head, known.event_pages if known else EventPages())
    reader = Reader(transaction, venue)
    window = _continued(reader, head, known) if known else None
    if window is None or window.checksum() != head.checksum:
        window = _replayed(reader, head.newest)
        # Under the lock, a mismatch means that someone edited the reports by hand. They stand.
        if not locked and window.checksum() != head.checksum:
            raise TornReadError(head.id, "reports")
    return VenueState(venue, closures, head, window, event_pages)


def read_tally(transaction: Transaction, state: VenueState, as_of: Millis) -> Tally:
    """The tally of the reports stamped up to a past time."""
    if as_of < state.pruned_until:
        raise InvalidInputError(
            f"the reports up to {to_datetime(state.pruned_until).isoformat()} have been pruned, "
            "so nothing earlier can be replayed"
        )
    tally = _replayed(Reader(transaction, state.venue), as_of).tally
    head = require_head(transaction, state.head.id)
    intact = head.pruned_until <= state.pruned_until and head.plan == state.head.plan
    if not intact or head.unchanged_until(state.head) < min(as_of, state.head.newest):
        raise TornReadError(head.id, "reports")
    return tally


def _continued(reader: Reader, head: Head, known: VenueState) -> Window | None:
    """The known window with its changed end read anew, unless a checkpoint lies nearer."""
    since = head.unchanged_until(known.head)
    if since < max(head.checkpoint, known.window.checkpoint.time):
        return None
    return _read_on(reader, known.window.until(since), since, head.newest).settled(head.checkpoint)


def _replayed(reader: Reader, until: Millis) -> Window:
    checkpoint = Checkpoint.load(reader.transaction, reader.venue, until)
    return _read_on(reader, Window.at(checkpoint), checkpoint.time, until)


def _read_on(reader: Reader, window: Window, after: Millis, until: Millis) -> Window:
    for batch in reader.batches(after, until):
        window = window.extended(batch)
    return window


def _document(
    transaction: Transaction, head: Head, kind: BlobKind, key: int, parse: Callable[[bytes], T]
) -> T:
    if blob := transaction.blobs(kind, key - 1, key, limit=1).get(key):
        with decoding(head.id, f"its {kind}"):
            return parse(blob)
    raise TornReadError(head.id, f"its {kind}")
