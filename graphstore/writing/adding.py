"""Adding reports: the choice between a short and a long write, and who works off the backlog.

A large load works off all of it. So do reports of the past, while live reports take one turn.
Both of those leave it alone if someone else is at work, as that one goes on until it is done.
"""

import numpy as np

from crowdmodel.instants import HOUR, Millis
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore.access import VenueAccess
from graphstore.database import Transaction
from graphstore.errors import LongWriteError
from graphstore.head import Head
from graphstore.state import VenueState
from graphstore.writing import backlog, reports
from graphstore.writing.long_writes import write_long
from graphstore.writing.reports import Progress, write_short

_LIVE_LATENESS: Millis = HOUR


def add_reports(
    access: VenueAccess,
    flows: FlowReports,
    head_counts: PopulationReports,
    progress: Progress,
    quick: bool,
) -> int:
    """Gives how many stored reports changed."""
    times = np.concatenate([flows.time, head_counts.time])
    is_large = len(times) > reports.MOST_IN_A_SHORT_WRITE

    def short(tx: Transaction, old: VenueState) -> tuple[VenueState, tuple[Head, Head, int]]:
        state, changed = write_short(tx, old, flows, head_counts, progress)
        return state, (old.head, state.head, changed)

    try:
        if is_large:
            raise LongWriteError(f"{len(times):,} reports take long to store")
        before, after, changed = access.write(short)
    except LongWriteError:
        if quick:
            raise
        return _add_long(access.patient(), flows, head_counts, progress, is_large)
    if backlog.describe(after) and not backlog.is_being_worked_on(before):
        is_live = quick or times.min(initial=after.newest) >= after.newest - _LIVE_LATENESS
        backlog.after_commit(access if is_live else access.patient(), 1 if is_live else None)
    return changed


def _add_long(
    access: VenueAccess,
    flows: FlowReports,
    head_counts: PopulationReports,
    progress: Progress,
    is_large: bool,
) -> int:
    is_left_to_us = is_large or not backlog.is_being_worked_on(access.read(access.head_in))
    changed = write_long(access, flows, head_counts)
    if is_left_to_us:
        backlog.after_commit(access, on_copied=lambda copied: progress(copied, changed))
    return changed
