"""What stands in a route's way."""

from datetime import datetime
from typing import Self

import strawberry

from crowdmodel import routing
from crowdmodel.instants import to_datetime
from graphql_api.live.plan import Plan
from graphql_api.schema.describing import stored
from graphql_api.schema.enums import RouteWarningKind
from graphql_api.schema.venues.closures import Closure
from graphql_api.schema.venues.places import Door, Partition


@strawberry.type(description="A door that is closed when the walker would reach it.")
class ClosedDoor:
    door: Door = stored("The door.")
    partition: Partition | None = stored("The partition behind it, if it is that which is closed.")
    closure: Closure | None = stored("The closure. Null where the cause is opening hours.")
    reason: str | None = stored("The closure's reason. Plain text, never markup.")
    until: datetime | None = stored("When it can next be passed. Null where that is not known.")

    @classmethod
    def of(cls, plan: Plan, closed: routing.ClosedDoor) -> Self:
        behind, closure = closed.partition, closed.closure
        return cls(
            door=Door(plan=plan, index=closed.door),
            partition=None if behind is None else Partition(plan=plan, index=behind),
            closure=Closure.of(plan, closure) if closure else None,
            reason=closure.reason if closure else None,
            until=None if closed.until is None else to_datetime(closed.until),
        )


@strawberry.type(description="The route starts or ends at a door that the walker could not pass.")
class RouteWarning:
    kind: RouteWarningKind = stored("Why not.")
    message: str = stored("Why not, in English. Plain text, never markup.")
    door: Door = stored("The door.")
    closed: ClosedDoor | None = stored("For `CLOSED`: why, and until when.")

    @classmethod
    def of(cls, plan: Plan, warning: routing.RouteWarning) -> Self:
        return cls(
            kind=RouteWarningKind[warning.kind.name],
            message=warning.message,
            door=Door(plan=plan, index=warning.door),
            closed=ClosedDoor.of(plan, warning.closed) if warning.closed else None,
        )
