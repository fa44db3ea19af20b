"""All that a venue's reports amount to at one data time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis
from crowdmodel.populations import checkpoint
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.populations.ledger import Ledger, LedgerTrace
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.history import FlowHistory
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Model


@dataclass(frozen=True, eq=False)
class Tally:
    """Bounded in size however long the history, so it also serves as a store's checkpoint."""

    ledger: Ledger
    history: FlowHistory

    @classmethod
    def empty(cls, venue: Venue) -> Tally:
        return cls(
            checkpoint.on_its_model(Ledger.empty(venue)), FlowHistory.empty(len(venue.doors))
        )

    @classmethod
    def from_bytes(cls, venue: Venue, blob: bytes, days: Mapping[int, bytes]) -> Tally:
        """Places are matched by id, so a checkpoint also opens under a replaced plan."""
        return cls(*checkpoint.unpack(venue, blob, days))

    def to_bytes(self) -> bytes:
        """All but the finished days, which never change and so are stored once each."""
        return checkpoint.pack(self.ledger, self.history)

    def day_to_bytes(self, day: int) -> bytes:
        return checkpoint.pack_day(self.ledger, self.history, day)

    @property
    def days(self) -> Set[int]:
        """The finished days that `from_bytes` needs, in days since the epoch."""
        return checkpoint.days_of(self.ledger, self.history)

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

    @cached_property
    def report_intervals(self) -> Floats:
        """Each door's seconds between reports: stated, or else as it reports, or NaN."""
        stated = self.venue.report_intervals
        if not np.isnan(stated).any():
            return stated
        gaps = self.history.intervals
        # Rounded, or a counter's jitter would make it drift against those that report with it.
        return np.where(np.isnan(stated), np.where(gaps < 1, gaps, np.round(gaps)), stated)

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
        return iter(self.trace_with_waits(flows, head_counts, times).populations)

    def trace_with_waits(
        self, flows: FlowReports, head_counts: PopulationReports, times: Iterable[Millis]
    ) -> LedgerTrace:
        """Like `trace`, as arrays, and with the seconds that each queue takes."""
        return self.ledger.trace(*self._ordered(flows, head_counts), np.fromiter(times, np.int64))

    def _ordered(
        self, flows: FlowReports | None, head_counts: PopulationReports | None
    ) -> tuple[FlowReports, PopulationReports]:
        flows = (flows or FlowReports.none()).within(self.venue).merged()
        head_counts = (head_counts or PopulationReports.none()).within(self.venue).merged()
        # A row with no figure, like a cumulative counter's first reading, tells nothing.
        flows = flows[~(np.isnan(flows.counts[:, 0]) & np.isnan(flows.counts[:, 1]))]
        head_counts = self.ledger.usable(head_counts)
        if any(time <= self.time for time in (*flows.time[:1], *head_counts.time[:1])):
            raise InvalidInputError("a tally takes only reports later than its data time")
        return flows, head_counts


def counting_rules(venue: Venue) -> object:
    """All that a tally takes from the plan. While it stays, so do the checkpoints."""
    arrays = venue.door_sides, np.isnan(venue.report_intervals), venue.areas
    places = venue.partition_ids, venue.door_ids
    rules = places, [array.tolist() for array in arrays], venue.empty_at, venue.timezone
    if venue.model is Model.PAPER:
        return rules
    ledger = FlowLedger.starting_from(Ledger.empty(venue))
    return rules, [np.asarray(part).tobytes() for part in ledger.layout[:3]], ledger.layout.step
