"""Changing a venue's events, and showing them in the analysts' graph."""

import json
from collections.abc import Sequence
from dataclasses import replace

from crowdmodel.instants import NEVER, now
from crowdmodel.reports.events import Event
from graphstore.access import VenueAccess, pause
from graphstore.database import Transaction
from graphstore.head import FOREVER
from graphstore.state import VenueState
from graphstore.writing.reports import publish

_SHOWN_A_TURN = 2500


def change_events(
    transaction: Transaction,
    state: VenueState,
    events: Sequence[Event] = (),
    removed_ids: Sequence[str] = (),
) -> VenueState:
    """Needs the lock. Showing a large change in the graph is left to the backlog."""
    ids = [*removed_ids, *(event.id for event in events)]
    if not ids:
        return state
    head = state.head.next()
    pages = state.event_pages.saved(transaction, head.version, events, removed_ids)
    if len(ids) <= _SHOWN_A_TURN:
        transaction.show_events(events, removed_ids)
    else:
        last = max(transaction.blobs("unshown events", NEVER, FOREVER, limit=1), default=0)
        for key, start in enumerate(range(0, len(ids), _SHOWN_A_TURN), last + 1):
            blob = json.dumps(ids[start : start + _SHOWN_A_TURN]).encode()
            transaction.put_blob("unshown events", key, blob)
        head = head.with_backlog(unshown_events=True, worked_at=now())
    head = replace(head, events=pages.sum_of_keys)
    return publish(transaction, replace(state, head=head, event_pages=pages))


def show_some_events(access: VenueAccess) -> None:
    """One turn."""

    def show(transaction: Transaction, state: VenueState) -> tuple[VenueState, None]:
        blobs = transaction.blobs("unshown events", NEVER, FOREVER, limit=1)
        for key, blob in blobs.items():
            events = {id_: state.event_pages.get(id_) for id_ in json.loads(blob)}
            removed_ids = [id_ for id_, event in events.items() if event is None]
            transaction.show_events(list(filter(None, events.values())), removed_ids)
            transaction.delete_blobs("unshown events", key - 1, key)
        head = state.head.with_backlog(unshown_events=bool(blobs), worked_at=now())
        return publish(transaction, replace(state, head=head)), None

    access.write(show)
    pause()
