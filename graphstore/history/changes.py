"""What a write changes among the stored reports.

A large load's changes are first staged in parts: blobs, each under the time of its last report.
Nobody reads those until the head says that the load is committed. From then on, readers lay them
over the table of reports, until each has been copied into it.
"""

from __future__ import annotations

import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from crowdmodel.instants import NEVER, Millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue
from graphstore.database import Transaction
from graphstore.errors import decoding
from graphstore.history.batch import Batch

_FASTEST_COMPRESSION = 1


@dataclass(frozen=True, eq=False)
class ReportChanges:
    """Whole rows that differ from the stored ones."""

    new: Batch
    corrected: Batch

    def __len__(self) -> int:
        return len(self.new) + len(self.corrected)

    @property
    def first(self) -> Millis:
        return min(self.new.first, self.corrected.first)

    @property
    def last(self) -> Millis:
        return max(self.new.last, self.corrected.last)

    def between(self, after: Millis, until: Millis) -> ReportChanges:
        return ReportChanges(self.new.between(after, until), self.corrected.between(after, until))

    def rows(self) -> Batch:
        return self.new.overlaid(self.corrected)

    def parts(self, size: int) -> Iterator[ReportChanges]:
        """In order of time. No timestamp is split, so a part may be a little larger."""
        after = NEVER
        for part in self.rows().parts(size):
            yield self.between(after, part.last)
            after = part.last

    def write(self, transaction: Transaction) -> None:
        """Into the table of reports."""
        transaction.insert(self.new.flows)
        transaction.insert(self.new.head_counts)
        transaction.update(self.corrected.flows)
        transaction.update(self.corrected.head_counts)

    def to_bytes(self) -> bytes:
        """Places go by their index, so the plan may not change while a load is staged."""
        file = io.BytesIO()
        for batch in (self.new, self.corrected):
            for reports in (batch.flows, batch.head_counts):
                for array in (reports.place, reports.time, reports.figures):
                    np.save(file, array, allow_pickle=False)
        return zlib.compress(file.getbuffer(), _FASTEST_COMPRESSION)

    @classmethod
    def from_bytes(cls, venue: Venue, blob: bytes) -> ReportChanges:
        with decoding(venue.id, "a part of a load"):
            file = io.BytesIO(zlib.decompress(blob))

        def batch() -> Batch:
            return Batch(
                FlowReports(venue.door_ids, np.load(file), np.load(file), np.load(file)),
                PopulationReports(venue.partition_ids, np.load(file), np.load(file), np.load(file)),
            )

        return cls(batch(), batch())
