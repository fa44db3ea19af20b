"""A route, its legs and its directions."""

from datetime import datetime
from typing import Annotated

import strawberry

from crowdmodel import routing
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import to_datetime
from graphql_api.live.plan import Plan
from graphql_api.live.view import View
from graphql_api.schema.arguments import Language, OnLevel
from graphql_api.schema.crowds.intervals import USUAL_COVERAGE, Coverage, Interval, check_coverage
from graphql_api.schema.describing import resolved, stored
from graphql_api.schema.enums import LevelOfService, NoRouteReason
from graphql_api.schema.routes.closed_doors import ClosedDoor, RouteWarning
from graphql_api.schema.routes.steps import CONTACT, DISTANCE, DURATION, Step
from graphql_api.schema.scalars import GeoJSON, time_if_any
from graphql_api.schema.venues.features import route_lines
from graphql_api.schema.venues.places import Door, Partition, Point, PointOfInterest, Snap


@strawberry.type(description="One passage through one partition.")
class Leg:
    partition: Partition = stored("The partition passed.")
    entry: Door | None = stored("The way in. Null at the route's start, and after a stop.")
    exit: Door | None = stored("The way out. Null at the route's end, and at a stop.")
    enter_at: datetime = stored("When the walker enters.")
    distance: float = stored(DISTANCE)
    duration: float = stored(DURATION)
    delay: float = stored("The seconds of `duration` that a queue or a jam adds.")
    contact: float = stored(CONTACT)
    population: float = stored("People in the partition when the walker enters.")
    density: float = stored("The same in people per square metre.")
    level_of_service: LevelOfService = stored("The same as a grade.")


@strawberry.type(description="A route's stay at one of its stops.")
class RouteStop:
    index: int = stored("Its place among the stops that were asked for, from 0.")
    position: Point = stored("Where it is.")
    snap: Snap | None = stored("How `snap` moved it, if it did.")
    arrive_at: datetime = stored("When the walker gets there.")
    leave_at: datetime = stored("When the walker goes on.")


@strawberry.type(description="A walk, costed with the crowds that the walker will meet.")
class Route:
    view: strawberry.Private[View]
    found: strawberry.Private[routing.Route]

    distance: float = stored(DISTANCE)
    duration: float = stored(DURATION)
    contact: float = stored(CONTACT)

    @resolved
    def depart_at(self) -> datetime:
        """When the walk starts."""
        return to_datetime(self.found.depart_at)

    @resolved
    def arrive_at(self) -> datetime:
        """When the walk ends."""
        return to_datetime(self.found.arrive_at)

    @resolved
    def duration_interval(self, coverage: Coverage = USUAL_COVERAGE) -> Interval:
        """The seconds between which that share of real walks should last."""
        check_coverage(coverage)
        low, high = self.found.duration_interval(coverage)
        return Interval(low=low, high=high)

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
    def origin_snap(self) -> Snap | None:
        """How `snap` moved the start, if it did."""
        snap = self.found.stages[0].start.snap
        return snap and Snap.of(self.view.plan, snap)

    @resolved
    def destination_snap(self) -> Snap | None:
        """How `snap` moved the end, if it did."""
        snap = self.found.stages[-1].end.snap
        return snap and Snap.of(self.view.plan, snap)

    @resolved
    def destination_point_of_interest(self) -> PointOfInterest | None:
        """The point of interest at which it ends, if it ends at one."""
        index = self.found.stages[-1].end.point_of_interest
        return None if index < 0 else PointOfInterest(plan=self.view.plan, index=index)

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
                delay=leg.delay,
                contact=leg.contact,
                population=leg.population,
                density=leg.density,
                level_of_service=LevelOfService[leg.level_of_service.name],
            )
            for leg in self.found.legs
        ]

    @resolved
    def steps(self, language: Language = None) -> list[Step]:
        """Directions. They add up to the route's totals."""
        return [Step.of(self.view.plan, step) for step in self.found.steps(language)]

    @resolved
    def stops(self) -> list[RouteStop]:
        """The stops on the way, in the order in which they are made."""
        return [
            RouteStop(
                index=visit.stop,
                position=Point.of(visit.end.point),
                snap=visit.end.snap and Snap.of(self.view.plan, visit.end.snap),
                arrive_at=to_datetime(visit.arrive_at),
                leave_at=to_datetime(visit.leave_at),
            )
            for visit in self.found.visits
        ]

    @resolved
    def warnings(self) -> list[RouteWarning]:
        """About a door that is its start or its end, and that the walker could not pass."""
        return [RouteWarning.of(self.view.plan, warning) for warning in self.found.warnings]

    @resolved
    def token(self) -> str:
        """Opaque. Pass it to `routeProgress` to follow a walker along this route."""
        return f"{self.view.plan.version}.{self.found.itinerary.to_text()}"

    @resolved
    def geometry(self, level: OnLevel = None) -> GeoJSON:
        """A FeatureCollection: in walking order, one LineString for each stretch on one level.

        Each has the property `level`. The line keeps about 0.4 m clear of walls, so it is a
        little longer than `distance`.
        """
        return route_lines(line for line in self.found.lines() if level in (None, line.level))

    def _door(self, index: int | None) -> Door | None:
        return None if index is None else Door(plan=self.view.plan, index=index)


@strawberry.type(description="The answer when the trip cannot be made. It is not an error.")
class NoRoute:
    reason: NoRouteReason = stored("Why not.")
    message: str = stored("Why not, in English.")
    closed: ClosedDoor | None = stored(
        "Where closed doors are the cause: of those in the way, the one that opens soonest."
    )


RouteResult = Annotated[
    Route | NoRoute, strawberry.union("RouteResult", description="A route, or why there is none.")
]


def route_result(view: View, found: routing.Route | routing.NoRoute) -> Route | NoRoute:
    if isinstance(found, routing.NoRoute):
        closed = ClosedDoor.of(view.plan, found.closed) if found.closed else None
        return NoRoute(
            reason=NoRouteReason[found.reason.name], message=found.message, closed=closed
        )
    return Route(
        view=view,
        found=found,
        distance=found.distance,
        duration=found.duration,
        contact=found.contact,
    )


def itinerary_in(token: str, plan: Plan) -> routing.Itinerary | None:
    """`None` if the token is of another version of the plan."""
    version, _, text = token.partition(".")
    if not text:
        raise InvalidInputError("route must be the `token` of a route")
    if version != plan.version:
        return None
    itinerary = routing.Itinerary.from_text(text)
    return itinerary._replace(trip=plan.as_seen(itinerary.trip))
