"""Staging a large load in parts, and copying those into the table once it is committed.

A venue stages one load at a time. The newest part is copied first, as live counts need it first.
"""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from crowdmodel.instants import NEVER, SECOND, Millis, now
from crowdmodel.venue import Venue
from graphstore.access import VenueAccess
from graphstore.database import ROWS_A_STATEMENT, Transaction
from graphstore.errors import OvertakenError
from graphstore.head import FOREVER, Head
from graphstore.history.changes import ReportChanges

_ABANDONED_AFTER: Millis = 10 * SECOND
"""A load that has staged nothing for so long gives way to another."""
_WAIT_SECONDS = 0.2
_PARTS_A_TURN = 10


class Stager:
    """Stages one load. If another takes its place meanwhile, that is an `OvertakenError`."""

    def __init__(self, access: VenueAccess) -> None:
        self._access = access
        self._claim: Millis | None = None

    def stage(self, changes: ReportChanges) -> None:
        copy_from(self._access, NEVER)
        while (claim := self._access.turn(self._claimed)) is None:
            time.sleep(_WAIT_SECONDS)
            copy_from(self._access, NEVER)
        self._claim = claim
        while self._turn(drop_some_parts):
            pass
        parts = changes.parts(ROWS_A_STATEMENT)
        while blobs := {part.last: part.to_bytes() for part in islice(parts, _PARTS_A_TURN)}:
            self._turn(partial(_put, blobs))

    def committed(self, head: Head, changes: ReportChanges) -> Head:
        """The head that makes the staged parts count."""
        if head.backlog.staging_at != self._claim:
            raise OvertakenError
        flows = changes.new.flows, changes.corrected.flows
        counters = [each.place[~np.isnan(each.totals).all(axis=1)] for each in flows]
        return replace(head, loaded=head.version).with_backlog(
            staging_at=None,
            staged_until=changes.last,
            staged_counters=tuple(np.union1d(*counters).tolist()),
        )

    def _claimed(self, _: Transaction, head: Head) -> tuple[Head, Millis | None]:
        other = head.backlog.staging_at
        in_use = other not in (None, self._claim) and abs(now() - other) < _ABANDONED_AFTER
        if in_use or head.backlog.staged_until != NEVER:
            return head, None
        return _renewed(head)

    def _turn(self, work: Callable[[Transaction], bool]) -> bool:
        def while_claimed(tx: Transaction, head: Head) -> tuple[Head, tuple[Millis, bool]]:
            if head.backlog.staging_at != self._claim:
                raise OvertakenError
            head, claim = _renewed(head)
            return head, (claim, work(tx))

        self._claim, result = self._access.turn(while_claimed)
        return result


def drop_some_parts(transaction: Transaction) -> bool:
    """Of a load that was never committed. False if there were none."""
    if keys := transaction.blobs("staged", NEVER, FOREVER, _PARTS_A_TURN).keys():
        transaction.delete_blobs("staged", min(keys) - 1, FOREVER)
    return bool(keys)


def copy_from(access: VenueAccess, time: Millis) -> None:
    """Copy the committed parts until none is left that has a report at or after a time."""
    while (until := access.read(access.head_in).backlog.staged_until) != NEVER and until >= time:
        copy_some(access)


def copy_some(access: VenueAccess) -> int:
    """One turn. Gives the number of reports."""
    state = access.follow()

    def copy(transaction: Transaction, head: Head) -> tuple[Head, int]:
        if head.plan != state.plan_version or head.backlog.staged_until == NEVER:
            return head, 0
        return _copied(transaction, head, state.venue)

    return access.turn(copy)


def _copied(transaction: Transaction, head: Head, venue: Venue) -> tuple[Head, int]:
    most = max(transaction.rows_a_turn // ROWS_A_STATEMENT, 1)
    blobs = transaction.blobs("staged", NEVER, head.backlog.staged_until, most)
    if not blobs:
        # A turn after the last part, so that a reader who sees this has seen every part land.
        return head.with_backlog(staged_until=NEVER, staged_counters=()), 0
    parts = [ReportChanges.from_bytes(venue, blobs[key]) for key in sorted(blobs)]
    for part in parts:
        part.write(transaction)
    until = parts[0].first - 1
    transaction.delete_blobs("staged", until, FOREVER)
    return head.with_backlog(staged_until=until), sum(map(len, parts))


def _renewed(head: Head) -> tuple[Head, Millis]:
    claim = max(now(), (head.backlog.staging_at or 0) + 1)
    return head.with_backlog(staging_at=claim), claim


def _put(blobs: Mapping[int, bytes], transaction: Transaction) -> bool:
    for key, blob in blobs.items():
        transaction.put_blob("staged", key, blob)
    return True
