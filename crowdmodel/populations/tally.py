"""All that a venue's reports amount to at one data time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis
from crowdmodel.populations import checkpoint
from crowdmodel.populations.ledger import Ledger
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.history import FlowHistory
from crowdmodel.venue import Venue


@dataclass(frozen=True, eq=False)
class Tally:
    """Bounded in size however long the history, so it also serves as a store's checkpoint."""

    ledger: Ledger
    history: FlowHistory

    @classmethod
    def empty(cls, venue: Venue) -> Tally:
        return cls(Ledger.empty(venue), FlowHistory.empty(len(venue.doors)))

    @classmethod
    def from_bytes(cls, venue: Venue, blob: bytes, days: Mapping[int, bytes]) -> Tally:
        """Places are matched by id, so a checkpoint also opens under a replaced plan."""
        return cls(*checkpoint.unpack(venue, blob, days))

    def to_bytes(self) -> bytes:
        """All but the finished days, which never change and so are stored once each."""
        return checkpoint.pack(self.ledger, self.history)

    def day_to_bytes(self, day: int) -> bytes:
        return checkpoint.pack_day(self.venue, self.history.days[day])

    @property
    def days(self) -> Set[int]:
        """The finished days that `from_bytes` needs, in days since the epoch."""
        return self.history.days.keys()

    @property
    def venue(self) -> Venue:
        return self.ledger.zones.venue

    @property
    def time(self) -> Millis:
        """The data time: that of the newest report, or `NEVER`."""
        return self.ledger.time

    @property
    def populations(self) -> Floats:
        return self.ledger.populations

    def advanced(
        self, flows: FlowReports | None = None, head_counts: PopulationReports | None = None
    ) -> Tally:
        """The tally after further reports, in any order, all later than its data time."""
        flows, head_counts = self._ordered(flows, head_counts)
        if not (len(flows) or len(head_counts)):
            return self
        data_time = int(max([*flows.time[-1:], *head_counts.time[-1:]]))
        history = self.history.extended(flows) if len(flows) else self.history
        return Tally(self.ledger.advanced(flows, head_counts, data_time), history)

    def trace(
        self, flows: FlowReports, head_counts: PopulationReports, times: Iterable[Millis]
    ) -> Iterator[Floats]:
        """The populations at each of the ascending times, given the further reports."""
        flows, head_counts = self._ordered(flows, head_counts)
        ledger = self.ledger
        for time in times:
            span = (ledger.time, time)
            ledger = ledger.advanced(
                flows[slice(*flows.time.searchsorted(span, side="right"))],
                head_counts[slice(*head_counts.time.searchsorted(span, side="right"))],
                max(span),
            )
            yield ledger.populations

    def _ordered(
        self, flows: FlowReports | None, head_counts: PopulationReports | None
    ) -> tuple[FlowReports, PopulationReports]:
        flows = (flows or FlowReports.none()).within(self.venue).merged()
        head_counts = (head_counts or PopulationReports.none()).within(self.venue).merged()
        # A row with no figure, like a cumulative counter's first reading, tells nothing.
        flows = flows[~(np.isnan(flows.counts[:, 0]) & np.isnan(flows.counts[:, 1]))]
        head_counts = head_counts[~np.isnan(head_counts.counts)]
        if any(time <= self.time for time in (*flows.time[:1], *head_counts.time[:1])):
            raise InvalidInputError("a tally takes only reports later than its data time")
        return flows, head_counts


def counting_rules(venue: Venue) -> object:
    """All that a tally takes from the plan. While it stays, so do the checkpoints."""
    arrays = venue.door_sides, np.isnan(venue.report_intervals), venue.areas
    places = venue.partition_ids, venue.door_ids
    return places, [array.tolist() for array in arrays], venue.empty_at, venue.timezone, venue.model
