"""What the resolvers of one operation may see and spend."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime

from crowdmodel.crowd import Estimator
from crowdmodel.errors import InvalidInputError, NotFoundError
from crowdmodel.instants import HOUR, Millis, now, to_millis
from crowdmodel.routing import Trip, Walker
from graphql_api import limits
from graphql_api.live.past import Past
from graphql_api.live.snapshot import Snapshot
from graphql_api.live.venues import Venues
from graphql_api.live.view import View
from graphql_api.live.writer import Writer
from graphql_api.rights import Rights
from graphstore import StoreUnavailableError

_YEARS = range(1900, 2200)
_LONGEST_WALK: Millis = HOUR
_QUICK_FIELDS = 1_000
_QUICK_DOORS = 20_000
_SEARCHES_A_DETOUR = 10


# These two pass through the executor, which would make any `Exception` the error of one field.
class NeedsThread(BaseException):
    """The operation would hold up the event loop."""


class AnswerTooLarge(BaseException):
    pass


@dataclass(slots=True)
class Allowance:
    """What one request may still spend. The operations of a batch share it."""

    searches: limits.Budget = field(default_factory=lambda: limits.Budget(limits.SEARCHES))
    reads: limits.Budget = field(default_factory=lambda: limits.Budget(limits.REPLAYS))
    fields: int = limits.ANSWER.most


class Context:
    """An operation sees one time as now, and one version of each venue."""

    def __init__(
        self,
        venues: Venues,
        writer: Writer,
        rights: Rights,
        *,
        on_loop: bool = False,
        fresh: bool = False,
        allowance: Allowance | None = None,
    ) -> None:
        self.now = now()
        self.writer = writer
        self.rights = rights
        self.venues, self._on_loop, self._fresh = venues, on_loop, fresh
        self._snapshots: dict[str, Snapshot | None] = {}
        self._left = allowance or (Allowance(fields=_QUICK_FIELDS) if on_loop else Allowance())

    def renewed(self, *, on_loop: bool = False) -> Context:
        """For the same client's next look: a new now, new snapshots and new budgets."""
        return Context(self.venues, self.writer, self.rights, on_loop=on_loop)

    def instant(self, time: datetime | None, default: Millis | None = None) -> Millis:
        if time is None:
            return self.now if default is None else default
        if time.year not in _YEARS:
            raise InvalidInputError(
                f"ask about the years {_YEARS[0]} to {_YEARS[-1]}, not {time.isoformat()}"
            )
        return to_millis(time)

    def snapshots(self) -> list[Snapshot]:
        self.leave_loop()
        try:
            if self._fresh or not self.venues.ready.is_set():
                self.venues.refresh_all()
        except StoreUnavailableError:
            if not self.venues.ready.is_set():
                raise
        return list(map(self._as_seen, self.venues.all_current()))

    def snapshot_if_any(self, venue_id: str) -> Snapshot | None:
        if venue_id not in self._snapshots:
            snapshot = self.venues.current(venue_id)
            if snapshot is None:
                self.leave_loop()
                snapshot = self.venues.refresh(venue_id)
            elif self._fresh:
                with suppress(StoreUnavailableError):
                    snapshot = self.venues.refresh(venue_id)
            self._snapshots[venue_id] = snapshot and self._as_seen(snapshot)
        return self._snapshots[venue_id]

    def snapshot(self, venue_id: str) -> Snapshot:
        if snapshot := self.snapshot_if_any(venue_id):
            return snapshot
        raise NotFoundError(f"there is no venue {venue_id!r}")

    def past(self, venue_id: str) -> Past:
        self.leave_loop()
        return Past(self.snapshot(venue_id), self.venues.access, self._left.reads)

    def view(
        self, venue_id: str, at: Millis, as_of: datetime | None = None, *, lasting: Millis = 0
    ) -> View:
        snapshot = self.snapshot(venue_id)
        known_at = self.instant(as_of, default=min(self.now, at))
        if len(snapshot.plan.venue.doors) > _QUICK_DOORS or not self.venues.ready.is_set():
            self.leave_loop()
        if snapshot.is_prepared_for(at, known_at):
            crowd = then = snapshot.crowd
        else:
            past = self.past(venue_id)
            crowd = past.crowd(known_at, at, at + lasting)
            then = past.crowd(at, at, at) if at < crowd.data_time else crowd
        # No counter can have missed a report that is not due yet.
        return View(snapshot.plan, crowd, at, min(known_at, self.now), then)

    def view_for_walks(
        self,
        venue_id: str,
        first: Millis,
        as_of: datetime | None = None,
        last: Millis | None = None,
    ) -> View:
        """For walks that start from `first` to `last`."""
        return self.view(venue_id, first, as_of, lasting=(last or first) - first + _LONGEST_WALK)

    def check_walker(self, walker: Walker) -> None:
        """Refuse a staff route to a client with no staff token."""
        if walker.staff:
            self.rights.require(Rights.STAFF)

    def search(self, times: int, trip: Trip | None = None) -> None:
        """Count searches before they are made."""
        if trip:
            self.check_walker(trip.preferences.walker)
            times *= 1 + len(trip.via)
            if trip.preferences.max_detour is not None:
                times *= _SEARCHES_A_DETOUR
        self._left.searches.spend(times)
        if (
            self._left.searches.spent > 1
            or not trip
            or trip.preferences.estimator != Estimator.GLOBAL
        ):
            self.leave_loop()

    def add_fields(self, count: int) -> None:
        self._left.fields -= count
        if self._left.fields < 0:
            raise NeedsThread if self._on_loop else AnswerTooLarge

    def leave_loop(self) -> None:
        """Call it before slow work. On the event loop, the operation starts again in a thread."""
        if self._on_loop:
            raise NeedsThread

    def _as_seen(self, snapshot: Snapshot) -> Snapshot:
        """Resolvers below the root have no context, so what they may show rides on the plan."""
        if Rights.STAFF in self.rights:
            return snapshot
        return replace(snapshot, plan=snapshot.plan.for_visitors)
