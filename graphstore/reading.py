"""Stored reports, read in chunks of bounded size."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from crowdmodel.instants import Millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue
from graphstore.batch import Batch
from graphstore.database import Reports, Transaction

_LEAST_CHUNK = 4000
_REPORTS_A_PLACE = 4


def chunk_size(venue: Venue) -> int:
    """Reports in one read, and between two checkpoints. Always more than one timestamp has."""
    return max(_LEAST_CHUNK, _REPORTS_A_PLACE * (len(venue.doors) + len(venue.partitions)))


@dataclass(frozen=True)
class Reader:
    transaction: Transaction
    venue: Venue

    def batches(self, after: Millis, until: Millis) -> Iterator[Batch]:
        while after < until:
            batch, after = self.batch(after, until)
            yield batch

    def batch(self, after: Millis, until: Millis) -> tuple[Batch, Millis]:
        """The first chunk of both kinds, and the time up to which it is complete."""
        flows, until = self.chunk(FlowReports, after, until)
        head_counts, until = self.chunk(PopulationReports, after, until)
        return Batch(flows, head_counts).between(until=until), until

    def chunk(
        self, kind: type[Reports], after: Millis, until: Millis, place: str | None = None
    ) -> tuple[Reports, Millis]:
        """The first chunk of one kind, and the time up to which it is complete."""
        limit = chunk_size(self.venue)
        reports = self.transaction.reports(kind, after, until, limit, place)
        if len(reports) == limit:
            until = max(int(reports.time.max()) - 1, after + 1)
        # A plan that is being replaced may bring reports of places that this one lacks.
        places = self.venue.door_indices if kind is FlowReports else self.venue.partition_indices
        known = np.array([id_ in places for id_ in reports.ids], dtype=np.bool_)[reports.place]
        return reports[known & (reports.time <= until)].within(self.venue).merged(), until
