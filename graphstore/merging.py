"""What incoming reports change among the stored ones."""

from dataclasses import dataclass
from typing import Generic

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import MINUTE, Millis, now, to_datetime
from crowdmodel.reports import FlowReports
from crowdmodel.reports.cumulative import counts_from_totals
from graphstore.batch import in_parts, keys_of
from graphstore.database import FOREVER, Reports, Span, Transaction
from graphstore.state import VenueState

MAX_CLOCK_LEAD: Millis = 5 * MINUTE
"""A report from further ahead is refused, since it would hold the data time there."""

_MOST_FAULTS = 1000


@dataclass(frozen=True)
class Changes(Generic[Reports]):
    """The whole rows that differ from the stored ones, and which of them are new."""

    rows: Reports
    is_new: Flags


def changes_by(transaction: Transaction, state: VenueState, incoming: Reports) -> Changes[Reports]:
    incoming = admitted(state, incoming)
    if isinstance(incoming, FlowReports) and not np.isnan(incoming.totals).all():
        # Repeated readings go first, or a file loaded again would have all its history read.
        is_news = np.concatenate([_is_news(transaction, state, p) for p in in_parts(incoming)])
        incoming = incoming if is_news.all() else incoming[is_news]
        if len(incoming):
            return _changes_by_readings(transaction, state, incoming)
    parts: list[Changes[Reports]] = [
        _changes_by_counts(transaction, state, part) for part in in_parts(incoming)
    ]
    is_new = np.concatenate([np.zeros(0, np.bool_), *(part.is_new for part in parts)])
    return Changes(type(incoming).joined(part.rows for part in parts), is_new)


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


def _is_news(transaction: Transaction, state: VenueState, incoming: FlowReports) -> Flags:
    changes = _changes_by_counts(transaction, state, incoming)
    return np.isin(keys_of(incoming), keys_of(changes.rows))


def _changes_by_counts(
    transaction: Transaction, state: VenueState, incoming: Reports
) -> Changes[Reports]:
    stored = _stored_like(transaction, state, incoming)
    merged = type(stored).joined([stored, incoming]).merged()
    before = _aligned(stored, merged)
    if isinstance(merged, FlowReports):
        np.copyto(merged.counts, before[:, :2], where=~np.isnan(merged.totals))
    return _differences(before, merged)


def _changes_by_readings(
    transaction: Transaction, state: VenueState, incoming: FlowReports
) -> Changes[FlowReports]:
    """A reading decides its own count and that of the next reading, and nothing else."""
    stored = FlowReports.joined(_stored_like(transaction, state, p) for p in in_parts(incoming))
    affected = []
    for direction in (0, 1):
        first, last = _extents(incoming, ~np.isnan(incoming.totals[:, direction]))
        doors = np.flatnonzero(first <= last).tolist()
        spans = [Span(incoming.ids[door], int(first[door]), int(last[door])) for door in doors]
        around = transaction.readings_around(direction, spans).within(state.venue)
        stored = FlowReports.joined([stored, around]).within(state.venue).merged()
        affected.append((first, np.maximum(last, _extents(around, slice(None))[1])))
    merged = counts_from_totals(FlowReports.joined([stored, incoming]))
    before = _aligned(stored, merged)
    for direction, (first, last) in enumerate(affected):
        elsewhere = (merged.time < first[merged.place]) | (merged.time > last[merged.place])
        kept = elsewhere & ~np.isnan(merged.totals[:, direction])
        merged.counts[kept, direction] = before[kept, direction]
    return _differences(before, merged)


def _stored_like(transaction: Transaction, state: VenueState, incoming: Reports) -> Reports:
    candidates = incoming[incoming.time <= state.newest]
    if not len(candidates):
        return candidates
    return transaction.reports_like(candidates).within(state.venue).merged()


def _extents(reports: FlowReports, rows: Flags | slice) -> tuple[Ints, Ints]:
    """Each door's first and last time among some rows."""
    first, last = np.full(len(reports.ids), FOREVER), np.full(len(reports.ids), -FOREVER)
    np.minimum.at(first, reports.place[rows], reports.time[rows])
    np.maximum.at(last, reports.place[rows], reports.time[rows])
    return first, last


def _aligned(stored: Reports, merged: Reports) -> Floats:
    """The stored figures in the rows of `merged`, which has a row for each of them."""
    figures = np.full_like(merged.figures, np.nan)
    figures[keys_of(merged).searchsorted(keys_of(stored))] = stored.figures
    return figures


def _differences(before: Floats, merged: Reports) -> Changes[Reports]:
    same = (before == merged.figures) | (np.isnan(before) & np.isnan(merged.figures))
    differs = ~same.all(axis=1)
    return Changes(merged[differs], np.isfinite(before).sum(axis=1)[differs] == 0)
