"""What incoming reports change among the stored ones."""

import time
from dataclasses import replace
from typing import Generic

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.cumulative import counts_from_totals
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import MINUTE, Millis, to_datetime
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore.batch import keys_of
from graphstore.database import FOREVER, Reports, Span, Transaction
from graphstore.state import VenueState

MAX_CLOCK_LEAD: Millis = 5 * MINUTE
"""A report from further ahead is refused, since it would hold the data time there."""

_MOST_FAULTS = 1000


class Changes(Generic[Reports]):
    """The whole rows that differ from the stored ones, and which of them are new."""

    def __init__(self, stored: Reports, merged: Reports) -> None:
        before = _aligned(stored, merged)
        same = (before == merged.figures) | (np.isnan(before) & np.isnan(merged.figures))
        differs = ~same.all(axis=1)
        self.rows: Reports = merged[differs]
        self.is_new: Flags = np.isnan(before[differs]).all(axis=1)


def flow_changes(
    transaction: Transaction, state: VenueState, incoming: FlowReports
) -> Changes[FlowReports]:
    incoming = _admitted(state, incoming)
    stored = _stored_like(transaction, state, incoming)
    if np.isnan(incoming.totals).all() and np.isnan(stored.totals).all():
        return Changes(stored, FlowReports.joined([stored, incoming]).merged())
    return _cumulative_changes(transaction, state, stored, incoming)


def head_count_changes(
    transaction: Transaction, state: VenueState, incoming: PopulationReports
) -> Changes[PopulationReports]:
    incoming = _admitted(state, incoming)
    return Changes(_stored_like(transaction, state, incoming), incoming)


def _admitted(state: VenueState, reports: Reports) -> Reports:
    reports.check()
    reports = reports.within(state.venue)
    latest = time.time_ns() // 10**6 + MAX_CLOCK_LEAD
    ahead = f"more than {MAX_CLOCK_LEAD // MINUTE} minutes in the future; check the clock"
    _refuse(reports[reports.time > latest], f"{ahead} and the time zone")
    _refuse(reports[reports.time < 0], "before 1970")
    if len(pruned := reports[reports.time <= state.pruned_until]):
        until = to_datetime(state.pruned_until).isoformat()
        _refuse(pruned, f"in the time up to {until}, which has been pruned")
    return reports[np.isfinite(reports.figures).sum(axis=1) > 0].merged()


def _refuse(reports: Reports, why: str) -> None:
    shown = reports[:_MOST_FAULTS]
    faults = [
        f"{reports.KIND} {reports.ids[place]!r} at {np.datetime64(stamp, 'ms')}Z"
        for place, stamp in zip(shown.place.tolist(), shown.time.tolist(), strict=True)
    ]
    if faults:
        some = "a report is" if len(reports) == 1 else f"{len(reports):,} reports are"
        raise InvalidInputError(f"nothing was stored, as {some} stamped {why}", faults)


def _stored_like(transaction: Transaction, state: VenueState, incoming: Reports) -> Reports:
    candidates = incoming[incoming.time <= state.head.newest]
    if not len(candidates):
        return candidates
    return transaction.reports_like(candidates).within(state.venue).merged()


def _cumulative_changes(
    transaction: Transaction, state: VenueState, stored: FlowReports, incoming: FlowReports
) -> Changes[FlowReports]:
    """A reading decides its own count and that of the next reading, and nothing else."""
    affected = []
    for direction in (0, 1):
        readings = incoming[~np.isnan(incoming.totals[:, direction])]
        first, last = _extents(readings)
        doors = np.unique(readings.place).tolist()
        spans = [Span(readings.ids[door], int(first[door]), int(last[door])) for door in doors]
        around = transaction.readings_around(direction, spans).within(state.venue)
        stored = FlowReports.joined([stored, around]).within(state.venue).merged()
        affected.append((first, np.maximum(last, _extents(around)[1])))
    merged = FlowReports.joined([stored, incoming]).merged()
    figures = counts_from_totals(merged).figures
    before = _aligned(stored, merged)
    for direction, (first, last) in enumerate(affected):
        elsewhere = (merged.time < first[merged.place]) | (merged.time > last[merged.place])
        kept = elsewhere & ~np.isnan(merged.totals[:, direction])
        figures[kept, direction] = before[kept, direction]
    return Changes(stored, replace(merged, figures=figures))


def _extents(reports: FlowReports) -> tuple[Ints, Ints]:
    """Each door's first and last time."""
    first, last = np.full(len(reports.ids), FOREVER), np.full(len(reports.ids), -FOREVER)
    np.minimum.at(first, reports.place, reports.time)
    np.maximum.at(last, reports.place, reports.time)
    return first, last


def _aligned(stored: Reports, merged: Reports) -> Floats:
    """The stored figures in the rows of `merged`, which has a row for each of them."""
    figures = np.full_like(merged.figures, np.nan)
    figures[keys_of(merged).searchsorted(keys_of(stored))] = stored.figures
    return figures
