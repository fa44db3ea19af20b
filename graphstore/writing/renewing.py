"""Bringing checkpoints and samples up to date, after the reports before them have changed.

The history is replayed without the lock. Each result is saved in a turn, which first makes sure
that no write has changed what it was made from.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from crowdmodel.instants import Millis
from crowdmodel.reports.samples import PopulationSamples
from crowdmodel.venue import Venue
from graphstore.access import VenueAccess
from graphstore.database import Transaction
from graphstore.errors import OvertakenError
from graphstore.head import Head
from graphstore.history.batch import Batch, differing, keys_of
from graphstore.history.checkpoints import Checkpoint
from graphstore.history.reading import Reader, chunk_size
from graphstore.history.sampling import Lot, samples_along
from graphstore.past import history_from


def renew_checkpoints(access: VenueAccess) -> Iterator[None]:
    """Yields after each turn."""
    state = access.settled_state()
    head, size = state.head, chunk_size(state.venue)
    after, end = head.backlog.stale_after, head.backlog.stale_until
    if after >= end:
        return
    checkpoint, batches = history_from(access, state, after, end)
    held = Batch()
    for batch, until in batches:
        held += batch
        while len(held) > size:
            before, time = checkpoint, held.time_of_row(size - 1)
            checkpoint = before.advanced(held.between(until=time), time)
            held = held.between(after=time)
            save = partial(_save_checkpoint, checkpoint, before)
            head = _if_unchanged(access, head, before.time, until, save)
            yield
    _if_unchanged(access, head, checkpoint.time, end, partial(_renewed_until, end))
    yield


def renew_samples(access: VenueAccess) -> Iterator[None]:
    """Yields after each turn."""
    state = access.settled_state()
    head, (start, end) = state.head, state.head.unsampled
    if start >= end:
        return
    checkpoint, batches = history_from(access, state, start, end)
    for lot in samples_along(checkpoint.tally, batches, start, end):
        save = partial(_save_samples, state.venue, lot)
        head = _if_unchanged(access, head, checkpoint.time, lot.read_until, save)
        yield


def _if_unchanged(
    access: VenueAccess,
    seen: Head,
    after: Millis,
    until: Millis,
    save: Callable[[Transaction, Head], Head],
) -> Head:
    """A turn that saves what was made of the reports between two times. Gives the head then."""

    def checked(transaction: Transaction, head: Head) -> tuple[Head, Head]:
        pruned = head.pruned_until > max(after, seen.pruned_until)
        if pruned or head.plan != seen.plan or head.first_change_since(seen) <= until:
            raise OvertakenError
        return save(transaction, head), head

    return access.turn(checked)


def _save_checkpoint(
    checkpoint: Checkpoint, before: Checkpoint, transaction: Transaction, head: Head
) -> Head:
    renewed = _renewed_until(checkpoint.time, transaction, head)
    if head.backlog.is_stale(checkpoint.time):
        checkpoint.save(transaction, before)
    return renewed


def _renewed_until(time: Millis, transaction: Transaction, head: Head) -> Head:
    after, until = head.backlog.stale_after, head.backlog.stale_until
    transaction.delete_blobs("checkpoint", after, min(time, until - 1))
    return head.with_backlog(stale_after=max(after, time))


def _save_samples(venue: Venue, lot: Lot, transaction: Transaction, head: Head) -> Head:
    """Only those that differ are written: a late report leaves most as they were."""
    samples, start, end, _ = lot
    reader, after, chunks = Reader(transaction, venue, head), start - 1, []
    while after < end - 1:
        chunk, after = reader.chunk(PopulationSamples, after, end - 1)
        chunks.append(chunk)
    stored = PopulationSamples.joined(chunks)
    if not np.isin(keys_of(stored), keys_of(samples)).all():
        transaction.delete_between(PopulationSamples, start - 1, end - 1)
        stored = PopulationSamples.none()
    new, corrected = differing(stored, samples)
    transaction.insert(new)
    transaction.update(corrected)
    return head.with_backlog(sampled_until=max(head.backlog.sampled_until, end))
