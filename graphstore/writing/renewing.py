"""Bringing checkpoints and samples up to date, after the reports before them have changed.

The history is replayed without the lock. Each result is saved in a turn, which first makes sure
that no write has changed what it was made from.
"""

from collections.abc import Callable, Iterator
from functools import partial

from crowdmodel.instants import Millis
from crowdmodel.reports.samples import PopulationSamples, quarter_start
from crowdmodel.venue import Venue
from graphstore.access import VenueAccess
from graphstore.database import Transaction
from graphstore.errors import OvertakenError
from graphstore.head import FOREVER, Head
from graphstore.history.batch import Batch, among, differing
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
        while head.backlog.sampled_until < lot.end:
            head = _if_unchanged(access, head, checkpoint.time, lot.read_until, save)
            yield


def delete_surplus_samples(access: VenueAccess) -> None:
    """One turn at those of the quarter hours that the data time no longer passes."""
    venue = access.follow().venue

    def delete(transaction: Transaction, head: Head) -> tuple[Head, None]:
        after = max(quarter_start(head.data_time), head.pruned_until, 0) - 1
        _, until = Reader(transaction, venue, head).chunk(PopulationSamples, after, FOREVER)
        transaction.delete_between(PopulationSamples, after, until)
        return head.with_backlog(surplus_samples=until < FOREVER), None

    access.turn(delete)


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
        changed = head.first_change_since(seen) <= until or head.data_time < seen.data_time
        if pruned or changed or head.plan != seen.plan:
            raise OvertakenError
        saved = save(transaction, head)
        return saved, saved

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
    """As much of the lot as covers one chunk of the stored samples, which may be far more.

    Only those that differ are written: a late report leaves most as they were.
    """
    after = max(lot.start, head.backlog.sampled_until) - 1
    if after >= lot.end - 1:
        return head
    stored, until = Reader(transaction, venue, head).chunk(PopulationSamples, after, lot.end - 1)
    samples = lot.samples.between(after, until)
    if not among(stored, samples).all():
        transaction.delete_between(PopulationSamples, after, until)
        stored = PopulationSamples.none()
    new, corrected = differing(stored, samples)
    transaction.insert(new)
    transaction.update(corrected)
    return head.with_backlog(sampled_until=until + 1)
