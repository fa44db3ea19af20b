"""What incoming reports change among the stored ones."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from crowdmodel.arrays import Flags, Ints
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import MINUTE, NEVER, Millis, now, to_datetime
from crowdmodel.reports import FlowReports
from crowdmodel.reports.cumulative import counts_from_totals
from graphstore.database import Read, Reports, Transaction
from graphstore.history.batch import Batch, among, differing, in_parts, keys_of
from graphstore.history.changes import ReportChanges
from graphstore.history.reading import Reader
from graphstore.state import VenueState
from graphstore.writing.readings import Neighbours

MAX_CLOCK_LEAD: Millis = 5 * MINUTE
"""A report from further ahead is refused, since it would hold the data time there."""

_MOST_FAULTS = 1000
_MANY = 2000


@dataclass(frozen=True, eq=False)
class Proposal:
    """Changes, with the stored reports that they were worked out from."""

    changes: ReportChanges
    basis: Batch
    neighbours: Neighbours

    @classmethod
    def of(cls, read: Read, state: VenueState, incoming: Batch) -> Self:
        """For reports that are `admitted`. It does not see a load that is still staged."""
        counted = _stored_like(read, state, incoming.head_counts)
        new_counts, corrected_counts = differing(counted, _completed(incoming.head_counts, counted))

        flows = incoming.flows
        stored = _stored_like(read, state, flows)
        new, corrected = differing(stored, _with_plain_counts(stored, flows))
        if len(stored) and not np.isnan(flows.totals).all():
            # Repeated readings go first, or a file loaded again would have all its history read.
            flows = flows[among(flows, new) | among(flows, corrected)]
        neighbours = Neighbours.of(read, state.venue, flows)
        if not np.isnan(flows.totals).all():
            stored = stored[among(stored, flows)]
            stored = FlowReports.joined([stored, neighbours.readings]).merged()
            new, corrected = differing(stored, _with_readings(state, stored, flows, neighbours))
        changes = ReportChanges(Batch(new, new_counts), Batch(corrected, corrected_counts))
        return cls(changes, Batch(stored, counted), neighbours)

    def misses_staged(self, state: VenueState, incoming: Batch) -> bool:
        """Whether it needed reports that may still be staged."""
        backlog = state.head.backlog
        reach = self.neighbours.earliest(backlog.staged_counters)
        return backlog.staged_until != NEVER and min(incoming.first, reach) <= backlog.staged_until

    def holds_for(self, stored: Batch, after: Millis, until: Millis) -> bool:
        """Whether the reports now stored between two times would give the same changes."""
        changed = self.changes.between(after, until).rows()

        def bearing(batch: Batch) -> int:
            flows, counts = batch.flows, batch.head_counts
            return Batch(
                flows[among(flows, changed.flows) | self.neighbours.covers(flows)],
                counts[among(counts, changed.head_counts)],
            ).checksum()

        return bearing(stored) == bearing(self.basis.between(after, until))


def admitted(state: VenueState, reports: Reports) -> Reports:
    """The reports within the venue and merged, unless any of them must be refused."""
    reports.check()
    reports = reports.within(state.venue)
    latest = now() + MAX_CLOCK_LEAD
    ahead = f"more than {MAX_CLOCK_LEAD // MINUTE} minutes in the future; check the clock"
    _refuse(reports[reports.time > latest], f"{ahead} and the time zone")
    _refuse(reports[reports.time < 0], "before 1970")
    if len(pruned := reports[reports.time <= state.pruned_until]):
        until = to_datetime(state.pruned_until).isoformat()
        _refuse(pruned, f"in the time up to {until}, which has been pruned")
    has_figure = np.isfinite(reports.figures).sum(axis=1) > 0
    return (reports if has_figure.all() else reports[has_figure]).merged()


def _refuse(reports: Reports, why: str) -> None:
    shown = reports[:_MOST_FAULTS]
    faults = [
        f"{reports.KIND} {reports.ids[place]!r} at {np.datetime64(stamp, 'ms')}Z"
        for place, stamp in zip(shown.place.tolist(), shown.time.tolist(), strict=True)
    ]
    if faults:
        some = "a report is" if len(reports) == 1 else f"{len(reports):,} reports are"
        raise InvalidInputError(f"nothing was stored, as {some} stamped {why}", faults)


def _stored_like(read: Read, state: VenueState, incoming: Reports) -> Reports:
    parts = in_parts(incoming[incoming.time <= state.newest])
    return type(incoming).joined(read(partial(_like, state, part)) for part in parts).merged()


def _like(state: VenueState, reports: Reports, transaction: Transaction) -> Reports:
    """Many reports mostly fill a span that is empty, which one read shows at once."""
    kind, found = type(reports), []
    if len(reports) >= _MANY:
        first, last = reports.time[[0, -1]].tolist()
        span, until = Reader(transaction, state.venue, state.head).chunk(kind, first - 1, last)
        found, reports = [span[among(span, reports)]], reports[reports.time > until]
    if len(reports):
        found.append(transaction.reports_like(reports).within(state.venue))
    return kind.joined(found)


def _completed(incoming: Reports, stored: Reports) -> Reports:
    """A copy, in which a figure that was not reported is that of the stored row like it.

    Each stored row has an incoming one, so this needs no `merged`, whose sort takes much memory.
    """
    figures, rows = incoming.figures.copy(), keys_of(incoming).searchsorted(keys_of(stored))
    for column, kept in zip(figures.T, stored.figures.T, strict=True):
        column[rows] = np.where(np.isnan(column[rows]), kept, column[rows])
    return replace(incoming, figures=figures)


def _with_plain_counts(stored: FlowReports, incoming: FlowReports) -> FlowReports:
    """A count does not replace one that was derived from a reading."""
    if not len(stored):
        return incoming
    merged = _completed(incoming, stored)
    _keep_stored_counts(stored, merged, ~np.isnan(merged.totals))
    return merged


def _with_readings(
    state: VenueState, stored: FlowReports, incoming: FlowReports, neighbours: Neighbours
) -> FlowReports:
    """Counts are derived anew only where all the readings that they depend on are at hand."""
    merged = counts_from_totals(FlowReports.joined([stored, incoming]), state.venue)
    open_ = neighbours.decides(merged) & (merged.time > state.pruned_until)[:, np.newaxis]
    _keep_stored_counts(stored, merged, ~open_ & ~np.isnan(merged.totals))
    return merged


def _keep_stored_counts(stored: FlowReports, merged: FlowReports, where: Flags) -> None:
    rows: Ints = keys_of(merged).searchsorted(keys_of(stored))
    merged.counts[rows] = np.where(where[rows], stored.counts, merged.counts[rows])
