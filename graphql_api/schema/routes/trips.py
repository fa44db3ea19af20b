"""How a client describes a trip, and what that is in the model."""

from datetime import datetime
from typing import Annotated

import strawberry

from crowdmodel import crowd, routing
from crowdmodel.errors import InvalidInputError
from graphql_api.context import Context
from graphql_api.schema.describing import about, optional, stored
from graphql_api.schema.enums import Estimator, Objective
from graphql_api.schema.venues.places import PointInput


@strawberry.input(description="A place, given in exactly one way.", one_of=True)
class PlaceInput:
    point: PointInput | None = optional("A position.", default=strawberry.UNSET)
    partition: strawberry.ID | None = optional("A partition's anchor.", default=strawberry.UNSET)
    door: strawberry.ID | None = optional("A door's position.", default=strawberry.UNSET)
    point_of_interest: strawberry.ID | None = optional(
        "A point of interest's position.", default=strawberry.UNSET
    )

    def to_model(self) -> routing.Place:
        if self.point:
            return self.point.to_model()
        if isinstance(self.partition, str):
            return routing.PartitionId(self.partition)
        if isinstance(self.point_of_interest, str):
            return routing.PointOfInterestId(self.point_of_interest)
        return routing.DoorId(str(self.door))


@strawberry.input(description="A place on the way, and the time spent there.")
class StopInput:
    place: PlaceInput = stored("Where.")
    stay: float | None = optional("Seconds. Default: 0.")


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
Stops = Annotated[list[StopInput] | None, about("Instead of `via`: stops with a time to stay.")]
BestOrder = Annotated[bool, about("Make the stops in whichever order is best by the objective.")]
MaxWait = Annotated[
    float, about("Seconds that the walker will wait at any one closed door for it to open.")
]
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
    snap: float = 0,
    max_wait: float = 0,
) -> routing.Preferences:
    return routing.Preferences(
        objective=routing.Objective[objective.name],
        estimator=crowd.Estimator[estimator.name],
        walker=walker.to_model() if walker else routing.Walker(),
        max_detour=max_detour,
        avoid_categories=frozenset((avoid and avoid.categories) or ()),
        avoid_partitions=frozenset((avoid and avoid.partitions) or ()),
        snap=snap,
        max_wait=max_wait,
    )


def trip_between(
    origin: PlaceInput,
    destination: PlaceInput,
    via: list[PlaceInput] | None,
    wishes: routing.Preferences,
    stops: list[StopInput] | None = None,
    best_order: bool = False,
) -> routing.Trip:
    if via and stops:
        raise InvalidInputError("give via or stops, not both")
    stays = tuple(routing.Stop(stop.place.to_model(), stop.stay or 0.0) for stop in stops or ())
    return routing.Trip(
        origin=origin.to_model(),
        destination=destination.to_model(),
        via=stays or to_places(via),
        preferences=wishes,
        reorder_via=best_order,
    )


def count_searches(context: Context, times: int, trip: routing.Trip) -> None:
    """Before a trip is routed so many times."""
    context.search(times, trip)
    if trip.reorder_via:
        context.search(times * routing.searches_to_order(len(trip.via)))


def to_places(places: list[PlaceInput] | None) -> tuple[routing.Place, ...]:
    return tuple(place.to_model() for place in places or ())
