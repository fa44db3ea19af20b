"""Storing reports, with the checkpoints and the head that follow from them. Needs the lock."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

from crowdmodel.instants import NEVER, SECOND, Millis, now
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue
from graphstore.batch import Batch
from graphstore.checkpoints import Checkpoint
from graphstore.database import FOREVER, ROWS_A_STATEMENT, Reports, Transaction
from graphstore.merging import Changes, changes_by
from graphstore.reading import Reader, chunk_size
from graphstore.state import VenueState
from graphstore.window import Window

Progress: TypeAlias = Callable[[int, int], None]
"""Told how many of how many reports are written."""

_SETTLING: Millis = 30 * SECOND
"""No checkpoint is this close to the present, so the present is always known from memory."""


def no_progress(written: int, total: int) -> None:
    pass


def write_reports(
    transaction: Transaction,
    state: VenueState,
    flows: FlowReports,
    head_counts: PopulationReports,
    progress: Progress,
) -> tuple[VenueState, int]:
    """The new state, and how many stored reports changed."""
    new_flows = changes_by(transaction, state, flows)
    new_counts = changes_by(transaction, state, head_counts)
    changes = Batch(new_flows.rows, new_counts.rows)
    if not len(changes):
        return state, 0
    # The old reports are read first: Neo4j reads slowly in a transaction that has written much.
    window = _with_changes(transaction, state, changes)
    written = 0
    for steps in (_write(transaction, new_flows), _write(transaction, new_counts)):
        for rows in steps:
            written += rows
            progress(written, len(changes))
    transaction.show_present(window.tally, shown=state.tally)
    head = state.head.next().with_change_from(changes.first)
    return publish(transaction, replace(state, head=head, window=window)), len(changes)


def rebuild(transaction: Transaction, venue: Venue, since: Millis, changes: Batch) -> Window:
    """Replace the checkpoints after a time, from the stored reports and changes to them."""
    transaction.delete_blobs("checkpoint", since, FOREVER)
    checkpoint = Checkpoint.load(transaction, venue, since)
    stored = Reader(transaction, venue).batches(checkpoint.time, FOREVER)
    return _extended(transaction, Window.at(checkpoint), _overlaid(stored, changes))


def publish(transaction: Transaction, state: VenueState) -> VenueState:
    """Save the state's head, with what its window says."""
    head = replace(
        state.head,
        data_time=state.tally.time,
        newest=state.window.newest,
        checkpoint=state.window.checkpoint.time,
        checksum=state.window.checksum(),
    )
    transaction.save_head(head)
    return replace(state, head=head)


def _with_changes(transaction: Transaction, state: VenueState, changes: Batch) -> Window:
    since, window = changes.first - 1, state.window
    if since < window.checkpoint.time:
        return rebuild(transaction, state.venue, since, changes)
    later = window.recent.between(after=since).overlaid(changes)
    return _extended(transaction, window.until(since), [later])


def _overlaid(stored: Iterable[Batch], changes: Batch) -> Iterator[Batch]:
    done = NEVER
    for batch in filter(len, stored):
        yield batch.overlaid(changes.between(done, batch.last))
        done = batch.last
    yield changes.between(after=done)


def _extended(transaction: Transaction, window: Window, batches: Iterable[Batch]) -> Window:
    """Checkpoints stay a chunk behind the newest report, out of the way of slightly late ones."""
    size = chunk_size(window.tally.venue)
    for batch in batches:
        window = window.extended(batch)
        while len(window.recent) >= 2 * size:
            if (time := window.recent.time_of_row(size - 1)) > now() - _SETTLING:
                break
            before, window = window.checkpoint, window.settled(time)
            window.checkpoint.save(transaction, before)
    # A fresh copy, or a slice would keep a whole file in memory.
    return replace(window, recent=window.recent + Batch())


def _write(transaction: Transaction, changes: Changes[Reports]) -> Iterator[int]:
    for start in range(0, len(changes.rows), ROWS_A_STATEMENT):
        part = slice(start, start + ROWS_A_STATEMENT)
        rows, is_new = changes.rows[part], changes.is_new[part]
        if is_new.any():
            transaction.insert(rows[is_new])
        if not is_new.all():
            transaction.update(rows[~is_new])
        yield len(rows)
