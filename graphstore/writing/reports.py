"""A short write: few reports, none of them very late. All of it happens under the lock."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from crowdmodel.reports import FlowReports, PopulationReports
from graphstore.database import Transaction
from graphstore.errors import LongWriteError
from graphstore.history.batch import Batch
from graphstore.history.window import Window
from graphstore.state import VenueState
from graphstore.writing.merging import Proposal, admitted

MOST_IN_A_SHORT_WRITE = 5000

Progress: TypeAlias = Callable[[int, int], None]
"""Told how many of how many reports are written."""


def no_progress(written: int, total: int) -> None:
    pass


def write_short(
    transaction: Transaction,
    state: VenueState,
    flows: FlowReports,
    head_counts: PopulationReports,
    progress: Progress,
) -> tuple[VenueState, int]:
    """The new state, and how many stored reports changed."""
    incoming = Batch(admitted(state, flows), admitted(state, head_counts))
    proposal = Proposal.of(lambda work: work(transaction), state, incoming)
    changes, window = proposal.changes, state.window
    if proposal.misses_staged(state, incoming):
        raise LongWriteError("these reports lie within a load that is still being copied")
    if not len(changes):
        return state, 0
    if changes.first <= window.checkpoint.time:
        raise LongWriteError("a report is so late that the history after it must be replayed")
    later = window.recent.between(after=changes.first - 1).overlaid(changes.rows())
    window = _with_checkpoints(transaction, window.until(changes.first - 1).extended(later))
    changes.write(transaction)
    progress(len(changes), len(changes))
    transaction.show_present(window.tally, shown=state.tally)
    head = state.head.next().with_change_from(changes.first)
    return publish(transaction, replace(state, head=head, window=window)), len(changes)


def publish(transaction: Transaction, state: VenueState) -> VenueState:
    """Save the state's head, with what its window says."""
    head = replace(
        state.head.with_data_time(state.tally.time),
        newest=state.window.newest,
        checkpoint=state.window.checkpoint.time,
        checksum=state.window.checksum(),
    )
    transaction.save_head(head)
    return replace(state, head=head)


def _with_checkpoints(transaction: Transaction, window: Window) -> Window:
    while (time := window.checkpoint.next_time(window.recent)) is not None:
        before, window = window.checkpoint, window.settled(time)
        window.checkpoint.save(transaction, before)
    return window
