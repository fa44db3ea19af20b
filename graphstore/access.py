"""Transactions on a venue, and the newest state that this process has seen of each."""

import time
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, replace
from operator import methodcaller
from threading import Lock
from typing import Self

from crowdmodel.instants import NEVER, Millis, now
from crowdmodel.venue import Venue
from crowdmodel.venue.validation import MAX_ID_LENGTH
from graphstore.catching_up import catch_up, require_head
from graphstore.database import Database, T, Transaction
from graphstore.errors import TornReadError, no_venue
from graphstore.head import Head
from graphstore.history.batch import Batch
from graphstore.history.reading import Reader
from graphstore.state import VenueState

_PATIENCE_SECONDS = 60.0
_PAUSE_SECONDS = 0.005
"""After a turn. Neither database queues its writers, so one that waits needs a gap to find."""


class KnownStates:
    def __init__(self) -> None:
        self._states: dict[str, VenueState] = {}
        self._remembering = Lock()

    def get(self, venue_id: str) -> VenueState | None:
        return self._states.get(venue_id)

    def remember(self, state: VenueState, instead_of: VenueState | None = None) -> VenueState:
        """Keep whichever is newer, of this state and another thread's."""
        with self._remembering:
            kept = self.get(state.venue.id)
            if kept is None or kept is instead_of or kept.version < state.version:
                kept = self._states[state.venue.id] = state
            return kept

    def forget_all_but(self, venue_ids: Container[str]) -> None:
        with self._remembering:
            self._states = {id_: state for id_, state in self._states.items() if id_ in venue_ids}


@dataclass(frozen=True)
class VenueAccess:
    database: Database
    known: KnownStates
    venue_id: str
    patience: float = 0.0

    def __post_init__(self) -> None:
        # No venue has such an id, and neither database would take it as a key.
        id_ = self.venue_id
        if len(id_) > MAX_ID_LENGTH or id_.encode(errors="ignore").decode() != id_:
            raise no_venue(id_[:MAX_ID_LENGTH])

    def patient(self) -> Self:
        """For long work, which a timeout meant for live counts would never let finish."""
        return replace(self, patience=_PATIENCE_SECONDS)

    def locked(self, work: Callable[[Transaction], T]) -> T:
        """`work` takes the lock by reading the head."""
        return self.database.run(self.venue_id, work, write=True, patience=self.patience)

    def read(self, work: Callable[[Transaction], T]) -> T:
        """Without the lock, and again with it if a commit got in the way."""
        try:
            return self.database.run(self.venue_id, work, write=False, patience=self.patience)
        except TornReadError:
            return self.locked(work)

    def follow(self) -> VenueState:
        known = self.known.get(self.venue_id)
        state = self.read(lambda tx: catch_up(tx, self.head_in(tx), known))
        return self.known.remember(state, instead_of=known)

    def write(self, work: Callable[[Transaction, VenueState], tuple[VenueState, T]]) -> T:
        """`work` gets the present state under the lock, and gives the next one with its result."""

        def on_state(tx: Transaction) -> tuple[VenueState | None, VenueState, T]:
            head, known = self.head_in(tx), self.known.get(self.venue_id)
            return known, *work(tx, catch_up(tx, head, known))

        if self.known.get(self.venue_id) is None:
            self.follow()  # A first reading takes long enough to keep it out of the lock.
        known, state, result = self.locked(on_state)
        self.known.remember(state, instead_of=known)
        return result

    def settled_state(self) -> VenueState:
        """Taken under the lock, so that later reads see at least all that it covers."""
        return self.write(lambda _, state: (state, state))

    def turn(self, work: Callable[[Transaction, Head], tuple[Head, T]]) -> T:
        """One short step of long work under the lock, then a pause in which others can write.

        `work` changes no more of the head than its backlog.
        """

        def on_head(tx: Transaction) -> T:
            head, result = work(tx, self.head_in(tx))
            tx.save_head(head.with_backlog(worked_at=now()))
            return result

        result = self.locked(on_head)
        pause()
        return result

    def reading(self, venue: Venue, work: Callable[[Reader], T]) -> T:
        """One bounded read of reports, in a transaction of its own."""

        def on_reader(tx: Transaction) -> T:
            head = self.head_in(tx)
            if head.backlog.staged_until != NEVER and not tx.is_isolated:
                # Reports on their way from a staged part to the table could be seen in neither.
                raise TornReadError(head.id, "reports")
            return work(Reader(tx, venue, head))

        return self.read(on_reader)

    def batches(self, venue: Venue, after: Millis, until: Millis) -> Iterator[tuple[Batch, Millis]]:
        """Like `Reader.batches`, with a transaction for each."""
        while after < until:
            batch, after = self.reading(venue, methodcaller("batch", after, until))
            yield batch, after

    def head_in(self, transaction: Transaction) -> Head:
        return require_head(transaction, self.venue_id)


def pause() -> None:
    time.sleep(_PAUSE_SECONDS)
