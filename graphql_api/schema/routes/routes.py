"""A route, its legs and its directions."""

from datetime import datetime
from typing import Annotated

import strawberry

from crowdmodel import routing
from crowdmodel.instants import to_datetime
from graphql_api.live.view import View
from graphql_api.schema.arguments import OnLevel
from graphql_api.schema.describing import resolved, stored
from graphql_api.schema.enums import LevelOfService, Manoeuvre, NoRouteReason
from graphql_api.schema.scalars import GeoJSON, time_if_any
from graphql_api.schema.venues.features import route_lines
from graphql_api.schema.venues.places import Door, Partition, Point

_DISTANCE = "Metres."
_DURATION = "Seconds, with any waiting."
_CONTACT = "People expected within a lane one metre wide along the way."


@strawberry.type(description="One passage through one partition.")
class Leg:
    partition: Partition = stored("The partition passed.")
    entry: Door | None = stored("The way in. Null at the route's start, and after a stop.")
    exit: Door | None = stored("The way out. Null at the route's end, and at a stop.")
    enter_at: datetime = stored("When the walker enters.")
    distance: float = stored(_DISTANCE)
    duration: float = stored(_DURATION)
    contact: float = stored(_CONTACT)
    population: float = stored("People in the partition when the walker enters.")
    density: float = stored("The same in people per square metre.")
    level_of_service: LevelOfService = stored("The same as a grade.")


@strawberry.type(description="One instruction, and the walk until the next.")
class Step:
    manoeuvre: Manoeuvre = stored("What to do, for icons and for other languages.")
    text: str = stored("What to do, in English. Plain text, never markup.")
    position: Point = stored("Where to do it, with the level.")
    to_level: float | None = stored("The level to get off at. Null where the level stays.")
    partition: Partition = stored("The partition in which the step starts.")
    distance: float = stored(_DISTANCE)
    duration: float = stored(_DURATION)
    contact: float = stored(_CONTACT)


@strawberry.type(description="A walk, costed with the crowds that the walker will meet.")
class Route:
    view: strawberry.Private[View]
    found: strawberry.Private[routing.Route]

    distance: float = stored(_DISTANCE)
    duration: float = stored(_DURATION)
    contact: float = stored(_CONTACT)

    @resolved
    def depart_at(self) -> datetime:
        """When the walk starts."""
        return to_datetime(self.found.depart_at)

    @resolved
    def arrive_at(self) -> datetime:
        """When the walk ends."""
        return to_datetime(self.found.arrive_at)

    @resolved
    def data_time(self) -> datetime | None:
        """The time of the newest report used. Null where the venue has none."""
        return time_if_any(self.found.data_time)

    @resolved
    def past_horizon(self) -> bool:
        """Whether the walk outlasts the forecast, whose last populations are then held."""
        return self.found.past_horizon

    @resolved
    def stale(self) -> bool:
        """Whether it passes a partition whose population rests on a silent counter."""
        return any(self.view.stale[leg.partition] for leg in self.found.legs)

    @resolved
    def origin(self) -> Point:
        """Where the walk starts."""
        return Point.of(self.found.origin)

    @resolved
    def destination(self) -> Point:
        """Where the walk ends."""
        return Point.of(self.found.destination)

    @resolved
    def destination_door(self) -> Door | None:
        """The door at which it ends, if it ends at one. `doors` leaves that one out."""
        return self._door(self.found.destination_door)

    @resolved
    def doors(self) -> list[Door]:
        """The doors passed through, in order."""
        return [Door(plan=self.view.plan, index=door) for door in self.found.doors]

    @resolved
    def legs(self) -> list[Leg]:
        """The partitions passed, in order. They add up to the route's totals."""
        return [
            Leg(
                partition=Partition(plan=self.view.plan, index=leg.partition),
                entry=self._door(leg.entry),
                exit=self._door(leg.exit),
                enter_at=to_datetime(leg.enter_at),
                distance=leg.distance,
                duration=leg.duration,
                contact=leg.contact,
                population=leg.population,
                density=leg.density,
                level_of_service=LevelOfService[leg.level_of_service.name],
            )
            for leg in self.found.legs
        ]

    @resolved
    def steps(self) -> list[Step]:
        """Directions. They add up to the route's totals."""
        return [
            Step(
                manoeuvre=Manoeuvre[step.manoeuvre.name],
                text=step.text,
                position=Point.of(step.position),
                to_level=None if step.to_level == step.position.level else step.to_level,
                partition=Partition(plan=self.view.plan, index=step.partition),
                distance=step.distance,
                duration=step.duration,
                contact=step.contact,
            )
            for step in self.found.steps()
        ]

    @resolved
    def geometry(self, level: OnLevel = None) -> GeoJSON:
        """A FeatureCollection: in walking order, one LineString for each stretch on one level.

        Each has the property `level`.
        """
        return route_lines(line for line in self.found.lines() if level in (None, line.level))

    def _door(self, index: int | None) -> Door | None:
        return None if index is None else Door(plan=self.view.plan, index=index)


@strawberry.type(description="The answer when the trip cannot be made. It is not an error.")
class NoRoute:
    reason: NoRouteReason = stored("Why not.")
    message: str = stored("Why not, in English.")


RouteResult = Annotated[
    Route | NoRoute, strawberry.union("RouteResult", description="A route, or why there is none.")
]


def route_result(view: View, found: routing.Route | routing.NoRoute) -> Route | NoRoute:
    if isinstance(found, routing.NoRoute):
        return NoRoute(reason=NoRouteReason[found.reason.name], message=found.message)
    return Route(
        view=view,
        found=found,
        distance=found.distance,
        duration=found.duration,
        contact=found.contact,
    )
