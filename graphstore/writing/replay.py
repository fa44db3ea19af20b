"""Replaying a venue's history without its lock, while other writes go on."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from operator import methodcaller
from typing import Protocol

from crowdmodel.instants import NEVER, Millis
from crowdmodel.venue import Venue
from graphstore.access import VenueAccess
from graphstore.database import T, Transaction
from graphstore.errors import OvertakenError
from graphstore.head import FOREVER, Head
from graphstore.history.batch import Batch
from graphstore.history.checkpoints import Checkpoint
from graphstore.history.reading import Reader, chunk_size
from graphstore.history.window import Window
from graphstore.state import VenueState
from graphstore.writing.merging import Proposal

_MOST_ROUNDS = 10
_CHECKPOINTS_HELD = 6


class _Reading(Protocol):
    def __call__(self, work: Callable[[Reader], T], /) -> T: ...


@dataclass(frozen=True, eq=False)
class Replay:
    """What the history amounts to under another plan, or with proposed changes.

    It goes in rounds. Each starts from a head that was read under the lock, goes back to the
    earliest report that changed since the round before, and reads on to the end. So the rounds
    get shorter, until the last is short enough for the transaction that commits.
    """

    venue: Venue
    head: Head
    """The replay reflects every write up to this one."""
    since: Millis
    """The stored checkpoints up to this time stay true."""
    proposal: Proposal | None = None
    trail: tuple[Checkpoint, ...] = ()
    """The stored checkpoint that it started from, and the last few that it has passed."""
    recent: Batch = field(default_factory=Batch)
    until: Millis = NEVER
    """It has read the reports up to this time."""
    replayed: int = 0
    """Reports in the last round."""

    def nearly_caught_up(self, access: VenueAccess) -> Replay:
        replay = self
        for _ in range(_MOST_ROUNDS):
            head = access.locked(access.head_in)
            replay = replay._round(head, partial(access.reading, self.venue))
            if replay.replayed <= chunk_size(self.venue):
                break
        return replay

    def commit(self, transaction: Transaction, state: VenueState) -> VenueState:
        """The state with the replay's window, whose checkpoint is saved. Needs the lock."""
        head = state.head
        replay = self._round(head, lambda work: work(Reader(transaction, self.venue, head)))
        start, newest = replay.trail[0], replay.trail[-1]
        transaction.delete_blobs("checkpoint", newest.time, FOREVER)
        if newest is not start:
            newest.save(transaction, before=start)
        # A fresh copy, or a slice would keep a whole file in memory.
        window = Window.at(newest).extended(replay.recent + Batch())
        backlog = head.backlog
        was_stale = backlog.stale_after < backlog.stale_until
        stale_after = min(start.time, backlog.stale_after) if was_stale else start.time
        head = head.with_backlog(stale_after=stale_after, stale_until=newest.time)
        return replace(state, head=head, window=window)

    def _round(self, head: Head, reading: _Reading) -> Replay:
        replay = self._rewound(head, reading)
        trail, recent, after, replayed = list(replay.trail), replay.recent, replay.until, 0
        while after < FOREVER:
            stored, until = reading(methodcaller("batch", after, FOREVER))
            for batch in self._changed(stored, after, until):
                recent, replayed = recent + batch, replayed + len(batch)
                while (time := trail[-1].next_time(recent)) is not None:
                    trail.append(trail[-1].advanced(recent.between(until=time), time))
                    del trail[1:-_CHECKPOINTS_HELD]
                    recent = recent.between(after=time)
            after = until
        return replace(replay, trail=tuple(trail), recent=recent, until=after, replayed=replayed)

    def _rewound(self, head: Head, reading: _Reading) -> Replay:
        """Without what the writes up to a later head have made untrue."""
        if head.plan != self.head.plan or head.pruned_until > self.since:
            raise OvertakenError
        true_until = min(head.first_change_since(self.head) - 1, self.until)
        trail = tuple(each for each in self.trail if each.time <= true_until)
        if not trail or trail[0].time < head.pruned_until:
            since = min(self.since, head.first_change_since(self.head) - 1)
            start = reading(partial(Checkpoint.load, until=since))
            return Replay(self.venue, head, since, self.proposal, (start,), until=start.time)
        if trail != self.trail:
            return replace(self, head=head, trail=trail, recent=Batch(), until=trail[-1].time)
        recent = self.recent.between(until=true_until)
        return replace(self, head=head, recent=recent, until=true_until)

    def _changed(self, stored: Batch, after: Millis, until: Millis) -> Iterable[Batch]:
        if self.proposal is None:
            return [stored]
        if not self.proposal.holds_for(stored, after, until):
            raise OvertakenError
        changed = self.proposal.changes.between(after, until).rows()
        return stored.overlaid(changed).parts(chunk_size(self.venue))
