"""Things that are known in advance to move people, such as a flight, a train or a lecture."""

import uuid
from bisect import bisect_left, bisect_right
from datetime import datetime
from typing import Annotated, Self

import strawberry

from crowdmodel.instants import DAY, HOUR, Millis, to_millis
from crowdmodel.reports import events as model
from graphql_api.live.plan import Plan
from graphql_api.schema.arguments import Info, VenueId
from graphql_api.schema.describing import about, optional, resolved, stored
from graphql_api.schema.paging import After, Connection, First
from graphql_api.schema.scalars import check_order
from graphql_api.schema.venues.places import Partition

_KIND = "Any word, such as `arrival`, `departure` or `lecture`. Events of one kind are alike."
_PEOPLE = "How many it brings or takes away, if that is known."

_EventId = Annotated[strawberry.ID, about("The event's id.")]
_From = Annotated[datetime | None, about("The first time. Default: an hour ago.", name="from")]
_Until = Annotated[datetime | None, about("The last time. Default: a day after `from`.")]


@strawberry.type(description="Something that is known in advance to move people.")
class Event:
    id: strawberry.ID = stored("Unique among the venue's events.")
    time: datetime = stored("When.")
    partition: Partition = stored("Where.")
    kind: str = stored(_KIND)
    people: float | None = stored(_PEOPLE)

    @classmethod
    def of(cls, plan: Plan, event: model.Event) -> Self:
        return cls(
            id=strawberry.ID(event.id),
            time=event.time,
            partition=Partition(plan=plan, index=plan.venue.partition_index(event.partition)),
            kind=event.kind,
            people=event.people,
        )


@strawberry.input(description="Something that is known in advance to move people.")
class EventInput:
    time: datetime = stored("When.")
    partition: strawberry.ID = stored("The partition's id.")
    kind: str = stored(_KIND)
    id: strawberry.ID | None = optional(
        "Default: a new id. Giving one makes the call safe to repeat."
    )
    people: float | None = optional(_PEOPLE)

    def to_model(self) -> model.Event:
        return model.Event(
            id=uuid.uuid4().hex if self.id is None else self.id,
            time=self.time,
            partition=self.partition,
            kind=self.kind,
            people=self.people,
        )


@strawberry.type
class EventQueries:
    @resolved
    def events(
        self,
        info: Info,
        venue: VenueId,
        from_: _From = None,
        until: _Until = None,
        partition: Annotated[strawberry.ID | None, about("Only this partition's.")] = None,
        first: First = None,
        after: After = None,
    ) -> Connection[Event]:
        """The events between two times, both included, the earliest first."""
        start = info.context.instant(from_, default=info.context.now - HOUR)
        end = info.context.instant(until, default=start + DAY)
        check_order(start, end, ("from", "until"))
        snapshot = info.context.snapshot(venue)
        plan, events = snapshot.plan, snapshot.state.events
        if partition is not None:
            plan.visible.partition_index(partition)
        span = slice(bisect_left(events, start, key=_time), bisect_right(events, end, key=_time))
        found = (
            Event.of(plan, each) for each in events[span] if partition in (None, each.partition)
        )
        shown = [event for event in found if plan.visible.partitions[event.partition.index]]
        return Connection.of(shown, lambda event: event.id, first, after)


@strawberry.type
class EventMutations:
    @resolved
    def add_events(
        self,
        info: Info,
        venue: VenueId,
        events: Annotated[list[EventInput], about("In any order.")],
    ) -> list[Event]:
        """Store events, all or none. One with the id of a stored event replaces it."""
        plan, added = info.context.snapshot(venue).plan, [each.to_model() for each in events]
        info.context.writer.add_events(venue, added)
        return [Event.of(plan, event) for event in added]

    @resolved
    def move_event(
        self,
        info: Info,
        venue: VenueId,
        id: _EventId,
        time: Annotated[datetime | None, about("Its new time. Default: unchanged.")] = None,
        partition: Annotated[strawberry.ID | None, about("Its new place, likewise.")] = None,
    ) -> Event:
        """Give an event another time or place, as when a train is late or changes platform."""
        moved = info.context.writer.move_event(venue, id, time, partition)
        return Event.of(info.context.snapshot(venue).plan, moved)

    @resolved
    def cancel_event(self, info: Info, venue: VenueId, id: _EventId) -> strawberry.ID:
        """Remove an event, and give its id."""
        info.context.writer.remove_event(venue, id)
        return id


def _time(event: model.Event) -> Millis:
    return to_millis(event.time)
