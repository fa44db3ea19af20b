"""Tallies saved along the history, so that nothing has to read it from the start.

A write that changes the past marks the checkpoints after it as stale, until they are renewed.
"""

from __future__ import annotations

import json
from base64 import b64decode, b64encode
from collections.abc import Set
from dataclasses import dataclass

from crowdmodel.instants import NEVER, Millis, now
from crowdmodel.populations.tally import Tally
from crowdmodel.venue import Venue
from graphstore.database import Transaction
from graphstore.errors import TornReadError, decoding
from graphstore.head import SETTLING
from graphstore.history.batch import CHECKSUM_MODULUS, Batch
from graphstore.history.reading import Reader, chunk_size


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """All reports stamped up to `time`."""

    time: Millis
    tally: Tally
    checksum: int

    @classmethod
    def empty(cls, venue: Venue) -> Checkpoint:
        return cls(NEVER, Tally.empty(venue), 0)

    @classmethod
    def load(cls, reader: Reader, until: Millis) -> Checkpoint:
        """The newest true one at or before a time."""
        transaction, venue, backlog = reader.transaction, reader.venue, reader.head.backlog
        until = backlog.stale_after if backlog.is_stale(until) else until
        for time, blob in transaction.blobs("checkpoint", NEVER, until, limit=1).items():
            line, _, tally = blob.partition(b"\n")
            with decoding(venue.id, "a checkpoint"):
                header = json.loads(line)
                days = _load_days(transaction, venue, header["days"])
                days |= {day: b64decode(text) for day, text in header.get("own_days", [])}
                return cls(time, Tally.from_bytes(venue, tally, days), header["checksum"])
        return cls.empty(venue)

    def save(self, transaction: Transaction, before: Checkpoint) -> None:
        """The finished days are shared between checkpoints, so only new ones are written."""
        tally, shared = self.tally, self._shared_days
        for day in shared - before._shared_days:
            transaction.put_blob("day", day, tally.day_to_bytes(day))
        own = [(day, b64encode(tally.day_to_bytes(day)).decode()) for day in tally.days - shared]
        header = json.dumps({"checksum": self.checksum, "days": sorted(shared), "own_days": own})
        transaction.put_blob("checkpoint", self.time, header.encode() + b"\n" + tally.to_bytes())

    def advanced(self, batch: Batch, until: Millis) -> Checkpoint:
        tally = self.tally.advanced(batch.flows, batch.head_counts)
        return Checkpoint(until, tally, self.checksum_with(batch))

    def next_time(self, recent: Batch) -> Millis | None:
        """Of the next checkpoint, if the reports since this one call for it.

        Checkpoints stay a chunk behind the newest report, out of the way of slightly late ones.
        """
        size = chunk_size(self.tally.venue)
        if len(recent) >= 2 * size and (time := recent.time_of_row(size - 1)) <= now() - SETTLING:
            return time
        return None

    def checksum_with(self, batch: Batch) -> int:
        return (self.checksum + batch.checksum()) % CHECKSUM_MODULUS

    @property
    def _shared_days(self) -> Set[int]:
        """A head count after midnight finishes a day's populations, but not yet its flows."""
        return self.tally.days - {self.tally.history.slots.today}


def _load_days(transaction: Transaction, venue: Venue, days: list[int]) -> dict[int, bytes]:
    if not days:
        return {}
    stored = transaction.blobs("day", days[0] - 1, days[-1], limit=days[-1] - days[0] + 1)
    if not stored.keys() >= set(days):
        raise TornReadError(venue.id, "a part of a checkpoint")
    return {day: stored[day] for day in days}
