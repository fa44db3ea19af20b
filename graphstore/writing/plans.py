"""Storing a venue's plan and its closures."""

from collections.abc import Iterable
from dataclasses import replace

from crowdmodel.errors import InvalidInputError, LimitExceededError, NotFoundError
from crowdmodel.instants import NEVER, now
from crowdmodel.populations.tally import counting_rules
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.samples import PopulationSamples
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore import documents
from graphstore.access import VenueAccess
from graphstore.catching_up import read_window
from graphstore.database import BlobKind, Transaction
from graphstore.errors import OvertakenError
from graphstore.head import FOREVER, Head
from graphstore.history.checkpoints import Checkpoint
from graphstore.history.reading import Reader
from graphstore.history.window import Window
from graphstore.state import VenueState
from graphstore.writing.events import change_events
from graphstore.writing.replay import Replay
from graphstore.writing.reports import publish

MOST_CLOSURES = 1000
"""Added to one venue, besides those in its file."""


def create(transaction: Transaction, venue: Venue) -> VenueState:
    transaction.claim()
    window = Window.at(Checkpoint.empty(venue))
    return _save(transaction, VenueState(venue, (), Head(id=venue.id), window))


def replace_plan(access: VenueAccess, venue: Venue) -> None:
    """Keeps the reports, closures and events of the places that remain. It leaves a backlog."""
    seen = access.settled_state()
    if venue == seen.venue:
        return
    replay = None
    if counting_rules(venue) != counting_rules(seen.venue):
        replay = Replay(venue, seen.head, since=seen.pruned_until).nearly_caught_up(access)

    def commit(transaction: Transaction, old: VenueState) -> tuple[VenueState, None]:
        backlog = old.head.backlog
        if old.plan_version != seen.plan_version:
            raise OvertakenError
        if replay is None:
            return _with_same_places(transaction, old, venue), None
        if backlog.staged_until != NEVER or backlog.gone_doors or backlog.gone_partitions:
            raise OvertakenError
        return _with_other_places(transaction, replay.commit(transaction, old), venue), None

    access.write(commit)


def delete_some_of_the_gone(transaction: Transaction, head: Head) -> tuple[Head, None]:
    """One turn."""
    doors, partitions = head.backlog.gone_doors, head.backlog.gone_partitions
    if (
        transaction.delete_some_of(FlowReports, doors)
        or transaction.delete_some_of(PopulationReports, partitions)
        or transaction.delete_some_of(PopulationSamples, partitions)
    ):
        return head, None
    transaction.hide_partitions(partitions)
    return head.with_backlog(gone_doors=(), gone_partitions=()), None


def _with_same_places(transaction: Transaction, old: VenueState, venue: Venue) -> VenueState:
    """For a plan under which the checkpoints stay true."""
    window = read_window(Reader(transaction, venue, old.head))
    closures = _still_added(old, venue)
    return _save(transaction, replace(old, venue=venue, closures=closures, window=window))


def _with_other_places(transaction: Transaction, old: VenueState, venue: Venue) -> VenueState:
    """`old` has its old plan still, but the window of the new one."""
    gone_doors = old.venue.door_indices.keys() - venue.door_indices.keys()
    gone_partitions = old.venue.partition_indices.keys() - venue.partition_indices.keys()
    if old.pruned_until != NEVER and (gone_doors or gone_partitions):
        # The checkpoint that stands in for pruned reports would bring them back with their place.
        base = Checkpoint.load(Reader(transaction, venue, old.head), old.pruned_until)
        base.save(transaction, before=Checkpoint.empty(venue))
    gone_events = [event.id for event in old.events if event.partition in gone_partitions]
    state = change_events(transaction, old, removed_ids=gone_events)
    head = state.head.with_backlog(
        gone_doors=tuple(sorted(gone_doors)),
        gone_partitions=tuple(sorted(gone_partitions)),
        sampled_until=NEVER,
        worked_at=now(),
    )
    closures = _still_added(old, venue)
    return _save(transaction, replace(state, venue=venue, closures=closures, head=head))


def _still_added(old: VenueState, venue: Venue) -> tuple[Closure, ...]:
    in_file = {closure.id for closure in venue.closures}
    return tuple(
        closure
        for closure in old.closures
        if (closure.door in venue.door_indices or closure.partition in venue.partition_indices)
        and closure.id not in in_file
    )


def add_closure(transaction: Transaction, state: VenueState, closure: Closure) -> VenueState:
    state.venue.check_closure(closure)
    if any(closure.id == other.id for other in state.venue.closures):
        raise InvalidInputError(f"the venue's file already has a closure {closure.id!r}")
    others = _without(state.closures, closure.id)
    if len(others) >= MOST_CLOSURES:
        raise LimitExceededError(
            f"the limit is {MOST_CLOSURES:,} closures added to a venue; remove some that are over"
        )
    return _save_closures(transaction, state, (*others, closure))


def remove_closure(
    transaction: Transaction, state: VenueState, closure_id: str
) -> tuple[VenueState, Closure]:
    for closure in state.closures:
        if closure.id == closure_id:
            return _save_closures(transaction, state, _without(state.closures, closure_id)), closure
    for closure in state.venue.closures:
        if closure.id == closure_id:
            venue = replace(state.venue, closures=_without(state.venue.closures, closure_id))
            return _with_same_places(transaction, state, venue), closure
    raise NotFoundError(f"venue {state.venue.id!r} has no closure {closure_id!r}")


def _without(closures: Iterable[Closure], closure_id: str) -> tuple[Closure, ...]:
    return tuple(closure for closure in closures if closure.id != closure_id)


def _save(transaction: Transaction, state: VenueState) -> VenueState:
    venue, head = state.venue, state.head.next()
    head = replace(
        head,
        name=venue.name,
        partitions=len(venue.partitions),
        doors=len(venue.doors),
        plan=head.version,
    )
    _replace_blob(transaction, "plan", head.plan, documents.plan_to_bytes(venue))
    transaction.show_plan(venue)
    transaction.show_present(state.tally, shown=None)
    return _save_closures(transaction, replace(state, head=head), state.closures)


def _save_closures(
    transaction: Transaction, state: VenueState, closures: tuple[Closure, ...]
) -> VenueState:
    head = state.head.next()
    head = replace(head, closures=head.version)
    _replace_blob(transaction, "closures", head.closures, documents.closures_to_bytes(closures))
    transaction.show_closures([*state.venue.closures, *closures])
    return publish(transaction, replace(state, head=head, closures=closures))


def _replace_blob(transaction: Transaction, kind: BlobKind, key: int, data: bytes) -> None:
    transaction.delete_blobs(kind, NEVER, FOREVER)
    transaction.put_blob(kind, key, data)
