"""Stored reports and samples, read in chunks of bounded size."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from crowdmodel.instants import Millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue
from graphstore.database import Records, Reports, Transaction
from graphstore.head import Head
from graphstore.history.batch import Batch, overlaid
from graphstore.history.changes import ReportChanges

_LEAST_CHUNK = 4000
_REPORTS_A_PLACE = 4


def chunk_size(venue: Venue) -> int:
    """Reports in one read, and between two checkpoints."""
    return max(_LEAST_CHUNK, _REPORTS_A_PLACE * (len(venue.doors) + len(venue.partitions)))


@dataclass(frozen=True)
class Reader:
    """Each read gives the first chunk after a time, and the time up to which that is complete."""

    transaction: Transaction
    venue: Venue
    head: Head

    def batches(self, after: Millis, until: Millis) -> Iterator[tuple[Batch, Millis]]:
        while after < until:
            batch, after = self.batch(after, until)
            yield batch, after

    def batch(self, after: Millis, until: Millis) -> tuple[Batch, Millis]:
        """Reports of both kinds."""
        staged, until = self._staged(after, until)
        flows, until = self.chunk(FlowReports, after, until)
        head_counts, until = self.chunk(PopulationReports, after, until)
        return Batch(flows, head_counts).overlaid(staged).between(after, until), until

    def reports(
        self, kind: type[Reports], after: Millis, until: Millis, place: str | None
    ) -> tuple[Reports, Millis]:
        """Reports of one kind, of one place or of all."""
        batch, until = self._staged(after, until)
        stored, until = self.chunk(kind, after, until, place)
        staged = batch.of(kind).between(after, until)
        if place is not None and len(staged):
            staged = staged[staged.place == staged.ids.index(place)]
        return overlaid(stored, staged), until

    def chunk(
        self, kind: type[Records], after: Millis, until: Millis, place: str | None = None
    ) -> tuple[Records, Millis]:
        """From the table alone, without what is staged."""
        limit = chunk_size(self.venue)
        while len(rows := self.transaction.records(kind, after, until, limit, place)) == limit:
            if rows.time.min() < (last := int(rows.time.max())):
                until = last - 1
                break
            limit *= 2  # With the places of an earlier plan, one timestamp can fill a chunk.
        places = self.venue.door_indices if kind is FlowReports else self.venue.partition_indices
        known = np.array([id_ in places for id_ in rows.ids], dtype=np.bool_)[rows.place]
        return rows[known & (rows.time <= until)].within(self.venue).merged(), until

    def _staged(self, after: Millis, until: Millis) -> tuple[Batch, Millis]:
        staged_until = self.head.backlog.staged_until
        if after < staged_until:
            parts = self.transaction.blobs("staged", after, staged_until, limit=1, lowest=True)
            for last, blob in parts.items():
                return ReportChanges.from_bytes(self.venue, blob).rows(), min(until, last)
        return Batch(), until
