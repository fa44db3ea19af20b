"""Transactions on a venue, and the newest state that this process has seen of each."""

from collections.abc import Callable, Container
from threading import Lock

from crowdmodel.venue.validation import MAX_ID_LENGTH
from graphstore.catching_up import catch_up, require_head
from graphstore.database import Database, T, Transaction
from graphstore.errors import TornReadError, no_venue
from graphstore.state import VenueState


class VenueAccess:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._states: dict[str, VenueState] = {}
        self._remembering = Lock()

    def run(self, venue_id: str, work: Callable[[Transaction], T], *, write: bool) -> T:
        # No venue has such an id, and neither database would take it as a key.
        if len(venue_id) > MAX_ID_LENGTH or venue_id.encode(errors="ignore").decode() != venue_id:
            raise no_venue(venue_id[:MAX_ID_LENGTH])
        return self._database.run(venue_id, work, write=write)

    def read(self, venue_id: str, work: Callable[[Transaction, bool], T]) -> T:
        """Without the lock, and again with it if a commit got in the way. `work` is told which."""
        try:
            return self.run(venue_id, lambda tx: work(tx, False), write=False)
        except TornReadError:
            return self.run(venue_id, lambda tx: work(tx, True), write=True)

    def write(
        self, venue_id: str, work: Callable[[Transaction, VenueState], tuple[VenueState, T]]
    ) -> T:
        """`work` gets the present state under the lock, and gives the next one with its result."""

        def locked(tx: Transaction) -> tuple[VenueState, T]:
            head = require_head(tx, venue_id)
            return work(tx, catch_up(tx, head, self.known(venue_id), locked=True))

        state, result = self.run(venue_id, locked, write=True)
        self.remember(state)
        return result

    def known(self, venue_id: str) -> VenueState | None:
        return self._states.get(venue_id)

    def remember(self, state: VenueState, instead_of: VenueState | None = None) -> VenueState:
        """Keep whichever is newer, of this state and another thread's."""
        with self._remembering:
            kept = self.known(state.venue.id)
            if kept is None or kept is instead_of or kept.version < state.version:
                kept = self._states[state.venue.id] = state
            return kept

    def forget_all_but(self, venue_ids: Container[str]) -> None:
        with self._remembering:
            self._states = {id_: state for id_, state in self._states.items() if id_ in venue_ids}
