"""Replaying a venue's past from a checkpoint, with a short transaction for each read."""

from collections.abc import Iterator
from functools import partial

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis, to_datetime
from crowdmodel.populations.tally import Tally
from graphstore.access import VenueAccess
from graphstore.errors import OvertakenError
from graphstore.history.batch import Batch
from graphstore.history.checkpoints import Checkpoint
from graphstore.state import VenueState


def history_from(
    access: VenueAccess, state: VenueState, after: Millis, until: Millis
) -> tuple[Checkpoint, Iterator[tuple[Batch, Millis]]]:
    """A checkpoint at or before a time, and the reports after it. From memory, if they are."""
    window = state.window
    if after >= window.checkpoint.time:
        return window.checkpoint, iter([(window.recent.between(until=until), until)])
    checkpoint = access.reading(state.venue, partial(Checkpoint.load, until=after))
    return checkpoint, access.batches(state.venue, checkpoint.time, until)


def read_tally(access: VenueAccess, as_of: Millis) -> Tally:
    """What the reports up to a time amount to, unless a write changes them meanwhile."""
    state = access.follow()
    if as_of < state.pruned_until:
        raise InvalidInputError(
            f"the reports up to {to_datetime(state.pruned_until).isoformat()} have been pruned, "
            "so nothing earlier can be replayed"
        )
    if recent := state.tally_at(as_of):
        return recent
    checkpoint, batches = history_from(access, state, as_of, as_of)
    tally = checkpoint.tally
    for batch, _ in batches:
        tally = tally.advanced(batch.flows, batch.head_counts)
    head = access.read(access.head_in)
    intact = (head.plan, head.pruned_until) == (state.plan_version, state.pruned_until)
    if not intact or head.first_change_since(state.head) <= as_of:
        raise OvertakenError
    return tally
