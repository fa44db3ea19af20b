"""Bringing a venue's state up to date, by reading only what changed.

A Neo4j read has no snapshot: it may see part of a commit. So what was read is checked against
the head, and a mismatch is a `TornReadError`, after which the store reads under the lock.
"""

import logging
from collections.abc import Callable
from dataclasses import replace

from crowdmodel.instants import Millis
from crowdmodel.venue import Venue
from graphstore import documents
from graphstore.database import BlobKind, T, Transaction
from graphstore.errors import TornReadError, decoding, no_venue
from graphstore.events import EventPages
from graphstore.head import Head
from graphstore.history.checkpoints import Checkpoint
from graphstore.history.reading import Reader
from graphstore.history.window import Window
from graphstore.state import VenueState

_log = logging.getLogger("crowdpath.store")


def require_head(transaction: Transaction, venue_id: str) -> Head:
    head = transaction.head()
    if head is None or head.removed:
        raise no_venue(venue_id)
    return head


def read_plan(transaction: Transaction, head: Head) -> Venue:
    return _document(transaction, head, "plan", head.plan, documents.plan_from_bytes)


def catch_up(transaction: Transaction, head: Head, known: VenueState | None) -> VenueState:
    if known and known.version == head.version:
        return known if known.head == head else replace(known, head=head)
    if known and known.version > head.version:
        _log.warning(
            f"Venue {head.id!r} has gone back to an earlier version, as when the store is "
            "restored from a backup. It is read anew."
        )
    if known and (known.head.plan != head.plan or known.version > head.version):
        known = None
    venue = known.venue if known else read_plan(transaction, head)
    if known and known.head.closures == head.closures:
        closures = known.closures
    else:
        parse = documents.closures_from_bytes
        closures = _document(transaction, head, "closures", head.closures, parse)
    event_pages = EventPages.load(transaction, head, known.event_pages if known else EventPages())
    reader = Reader(transaction, venue, head)
    window = _continued(reader, known) if known else None
    if window is None or window.checksum() != head.checksum:
        window = read_window(reader)
        # In isolation, a mismatch means that someone edited the reports by hand. They stand.
        if not transaction.is_isolated and window.checksum() != head.checksum:
            raise TornReadError(head.id, "reports")
    return VenueState(venue, closures, head, window, event_pages)


def read_window(reader: Reader) -> Window:
    """From the newest checkpoint."""
    checkpoint = Checkpoint.load(reader, reader.head.newest)
    return _read_on(reader, Window.at(checkpoint), checkpoint.time)


def _continued(reader: Reader, known: VenueState) -> Window | None:
    """The known window with its changed end read anew, unless a checkpoint lies nearer."""
    head = reader.head
    since = head.unchanged_until(known.head)
    if since < max(head.checkpoint, known.window.checkpoint.time):
        return None
    return _read_on(reader, known.window.until(since), since).settled(head.checkpoint)


def _read_on(reader: Reader, window: Window, after: Millis) -> Window:
    for batch, _ in reader.batches(after, reader.head.newest):
        window = window.extended(batch)
    return window


def _document(
    transaction: Transaction, head: Head, kind: BlobKind, key: int, parse: Callable[[bytes], T]
) -> T:
    if blob := transaction.blobs(kind, key - 1, key, limit=1).get(key):
        with decoding(head.id, f"its {kind}"):
            return parse(blob)
    raise TornReadError(head.id, f"its {kind}")
