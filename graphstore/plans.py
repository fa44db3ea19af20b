"""Storing a venue's plan and its closures. Needs the lock."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from crowdmodel.errors import InvalidInputError, LimitExceededError, NotFoundError
from crowdmodel.instants import NEVER
from crowdmodel.populations.tally import counting_rules
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore import documents
from graphstore.batch import Batch
from graphstore.checkpoints import Checkpoint
from graphstore.database import FOREVER, BlobKind, Transaction
from graphstore.head import Head
from graphstore.state import VenueState
from graphstore.window import Window
from graphstore.writing import publish, rebuild

MOST_CLOSURES = 1000
"""Added to one venue, besides those in its file."""


def create(transaction: Transaction, venue: Venue) -> VenueState:
    window = Window.at(Checkpoint.empty(venue))
    return _save(transaction, VenueState(venue, (), Head(id=venue.id), window))


def replace_plan(transaction: Transaction, old: VenueState, venue: Venue) -> VenueState:
    """Keeps the reports and the added closures of the places that remain."""
    if venue == old.venue:
        return old
    gone_doors = old.venue.door_indices.keys() - venue.door_indices.keys()
    gone_partitions = old.venue.partition_indices.keys() - venue.partition_indices.keys()
    in_file = {closure.id for closure in venue.closures}
    closures = tuple(
        closure
        for closure in old.closures
        if closure.door not in gone_doors
        and closure.partition not in gone_partitions
        and closure.id not in in_file
    )
    transaction.delete_places(FlowReports, sorted(gone_doors))
    transaction.delete_places(PopulationReports, sorted(gone_partitions))
    if old.pruned_until != NEVER and (gone_doors or gone_partitions):
        # The checkpoint that stands in for pruned reports would bring them back with their place.
        base = Checkpoint.load(transaction, venue, old.pruned_until)
        base.save(transaction, before=Checkpoint.empty(venue))
    counts_alike = counting_rules(venue) == counting_rules(old.venue)
    since = old.head.checkpoint if counts_alike else old.pruned_until
    window = rebuild(transaction, venue, since, Batch())
    gone_events = [event.id for event in old.events if event.partition in gone_partitions]
    old = change_events(transaction, old, removed_ids=gone_events)
    return _save(transaction, replace(old, venue=venue, closures=closures, window=window))


def change_events(
    transaction: Transaction,
    state: VenueState,
    events: Sequence[Event] = (),
    removed_ids: Sequence[str] = (),
) -> VenueState:
    if not (events or removed_ids):
        return state
    head = state.head.next()
    pages = state.event_pages.saved(transaction, head.version, events, removed_ids)
    transaction.show_events(events, removed_ids)
    head = replace(head, events=pages.sum_of_keys)
    return publish(transaction, replace(state, head=head, event_pages=pages))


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
            return replace_plan(transaction, state, venue), closure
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
