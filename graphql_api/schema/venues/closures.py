"""Doors and partitions that are shut for a time."""

import uuid
from datetime import datetime
from typing import Self

import strawberry

from crowdmodel.venue import plan as model
from graphql_api.live.plan import Plan
from graphql_api.schema.describing import optional, stored
from graphql_api.schema.venues.places import Door, Partition

_FROM = "When it shuts. Null: it is shut from the beginning."
_UNTIL = "When it opens again. Null: not until the closure is removed."
_REASON = "Why, for people to read. Plain text, never markup."


@strawberry.type(description="One door or one partition is shut for a time.")
class Closure:
    id: strawberry.ID = stored("Unique among the venue's closures.")
    door: Door | None = stored("The door that is shut, if it is a door.")
    partition: Partition | None = stored("The partition that is shut, if it is a partition.")
    from_: datetime | None = stored(_FROM, name="from")
    until: datetime | None = stored(_UNTIL)
    reason: str | None = stored(_REASON)

    @staticmethod
    def is_visible(plan: Plan, closure: model.Closure) -> bool:
        if closure.door is not None:
            return bool(plan.visible.doors[plan.venue.door_index(closure.door)])
        return bool(plan.visible.partitions[plan.venue.partition_index(str(closure.partition))])

    @classmethod
    def of(cls, plan: Plan, closure: model.Closure) -> Self:
        door, partition = closure.door, closure.partition
        return cls(
            id=strawberry.ID(closure.id),
            door=None if door is None else Door.with_id(plan, door),
            partition=None if partition is None else Partition.with_id(plan, partition),
            from_=closure.start,
            until=closure.end,
            reason=closure.reason,
        )


@strawberry.input(description="Shuts one door or one partition. Give exactly one of the two.")
class ClosureInput:
    id: strawberry.ID | None = optional(
        "Default: a new id. Giving one makes the call safe to repeat: it replaces that closure."
    )
    door: strawberry.ID | None = optional("The door to shut.")
    partition: strawberry.ID | None = optional("The partition to shut. Those inside can leave.")
    from_: datetime | None = optional(_FROM, name="from")
    until: datetime | None = optional(_UNTIL)
    reason: str | None = optional(_REASON)

    def to_model(self) -> model.Closure:
        return model.Closure(
            id=uuid.uuid4().hex if self.id is None else self.id,
            door=self.door,
            partition=self.partition,
            start=self.from_,
            end=self.until,
            reason=self.reason,
        )
