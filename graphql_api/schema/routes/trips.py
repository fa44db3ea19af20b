"""How a client describes a trip, and what that is in the model."""

from datetime import datetime
from typing import Annotated

import strawberry

from crowdmodel import crowd, routing
from crowdmodel.venue import plan
from graphql_api.schema.describing import about, optional
from graphql_api.schema.enums import Estimator, Objective
from graphql_api.schema.venues.places import PointInput


@strawberry.input(description="A place, given in exactly one way.", one_of=True)
class PlaceInput:
    point: PointInput | None = optional("A position.", default=strawberry.UNSET)
    partition: strawberry.ID | None = optional("A partition's anchor.", default=strawberry.UNSET)
    door: strawberry.ID | None = optional("A door's position.", default=strawberry.UNSET)

    def to_model(self) -> routing.Place:
        if self.point:
            return plan.Point(self.point.x, self.point.y, self.point.level)
        if isinstance(self.partition, str):
            return routing.PartitionId(self.partition)
        return routing.DoorId(str(self.door))


@strawberry.input(description="Who walks.")
class WalkerInput:
    speed: float | None = optional("Metres a second in an empty room. Default: 1.34.")
    step_free: bool | None = optional("Never use stairs, escalators or doors with steps.")
    staff: bool | None = optional("May use doors and partitions that are for staff only.")

    def to_model(self) -> routing.Walker:
        speed = routing.Walker().speed if self.speed is None else self.speed
        return routing.Walker(speed=speed, step_free=bool(self.step_free), staff=bool(self.staff))


@strawberry.input(description="Partitions that a route must not pass through.")
class AvoidInput:
    categories: list[str] | None = optional("All of these categories, such as `escalator`.")
    partitions: list[strawberry.ID] | None = optional("These, by id.")


From = Annotated[PlaceInput, about("Where the walk starts.", name="from")]
To = Annotated[PlaceInput, about("Where the walk ends.")]
Via = Annotated[list[PlaceInput] | None, about("Stops on the way, in order.")]
DepartAt = Annotated[datetime | None, about("When the walk starts. Default: now.")]
ByWalker = Annotated[WalkerInput | None, about("Who walks. Default: a visitor who can use steps.")]
Avoid = Annotated[AvoidInput | None, about("What to stay out of.")]
MaxDetour = Annotated[
    float | None,
    about("The longest distance allowed, as a multiple of the shortest: 1.25 is 25% longer."),
]


def preferences(
    objective: Objective,
    estimator: Estimator,
    walker: WalkerInput | None,
    max_detour: float | None,
    avoid: AvoidInput | None,
) -> routing.Preferences:
    return routing.Preferences(
        objective=routing.Objective[objective.name],
        estimator=crowd.Estimator[estimator.name],
        walker=walker.to_model() if walker else routing.Walker(),
        max_detour=max_detour,
        avoid_categories=frozenset((avoid and avoid.categories) or ()),
        avoid_partitions=frozenset((avoid and avoid.partitions) or ()),
    )


def trip_between(
    origin: PlaceInput,
    destination: PlaceInput,
    via: list[PlaceInput] | None,
    wishes: routing.Preferences,
) -> routing.Trip:
    return routing.Trip(
        origin=origin.to_model(),
        destination=destination.to_model(),
        via=to_places(via),
        preferences=wishes,
    )


def to_places(places: list[PlaceInput] | None) -> tuple[routing.Place, ...]:
    return tuple(place.to_model() for place in places or ())
