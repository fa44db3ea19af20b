"""Adding reports: the choice between a short and a long write, and who works off the backlog."""

import numpy as np

from crowdmodel.instants import HOUR
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore.access import VenueAccess
from graphstore.database import Transaction
from graphstore.errors import LongWriteError
from graphstore.head import Head
from graphstore.state import VenueState
from graphstore.writing import backlog, reports
from graphstore.writing.long_writes import write_long
from graphstore.writing.reports import Progress, write_short


def add_reports(
    access: VenueAccess,
    flows: FlowReports,
    head_counts: PopulationReports,
    progress: Progress,
    quick: bool,
) -> int:
    """Gives how many stored reports changed.

    A load works off the whole backlog. Live reports take one turn at it, unless someone else is at
    work. A very late report does what it has caused, unless someone else will.
    """
    times = np.concatenate([flows.time, head_counts.time])
    is_large = len(times) > reports.MOST_IN_A_SHORT_WRITE
    is_load = is_large or (not quick and len(times) > 1 and np.ptp(times) > HOUR)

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
    else:
        if backlog.describe(after) and (is_load or not backlog.is_being_worked_on(before)):
            backlog.after_commit(access, most_turns=None if is_load else 1)
        return changed

    access = access.patient()
    is_left_to_us = is_load or not backlog.is_being_worked_on(access.read(access.head_in))
    changed = write_long(access, flows, head_counts)
    if is_left_to_us:
        backlog.after_commit(access, on_copied=lambda copied: progress(copied, changed))
    return changed
