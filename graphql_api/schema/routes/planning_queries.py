"""Questions that compare many trips."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated

import strawberry

from crowdmodel import routing
from crowdmodel.instants import to_datetime
from graphql_api.schema.arguments import AsOf, ByEstimator, ByObjective, Info, SnapWithin, VenueId
from graphql_api.schema.describing import about, resolved, stored
from graphql_api.schema.enums import Estimator, Objective
from graphql_api.schema.routes.routes import RouteResult, route_result
from graphql_api.schema.routes.trips import (
    Avoid,
    BestOrder,
    ByWalker,
    DepartAt,
    From,
    MaxDetour,
    MaxWait,
    PlaceInput,
    Stops,
    To,
    Via,
    count_searches,
    preferences,
    to_places,
    trip_between,
)
from graphql_api.schema.scalars import times_between


@strawberry.type(description="A time to leave, and the walk that follows.")
class Departure:
    depart_at: datetime = stored("When the walk starts.")
    route: RouteResult = stored("The best walk at that time.")


@strawberry.type(description="One trip, tried at several times.")
class DepartureChoice:
    best: RouteResult = stored("The best of the walks by the objective.")
    departures: list[Departure] = stored("Every time tried, in order.")


@strawberry.type
class PlanningQueries:
    @resolved
    def route_matrix(
        self,
        info: Info,
        venue: VenueId,
        origins: Annotated[list[PlaceInput], about("Where the walks start.")],
        destinations: Annotated[list[PlaceInput], about("Where the walks end.")],
        objective: ByObjective = Objective.FASTEST,
        depart_at: DepartAt = None,
        as_of: AsOf = None,
        estimator: ByEstimator = Estimator.GLOBAL,
        walker: ByWalker = None,
        avoid: Avoid = None,
        snap: SnapWithin = 0,
        max_wait: MaxWait = 0,
    ) -> list[list[RouteResult]]:
        """A travel-time matrix: a row for each origin, with the best walk to each destination."""
        wishes = preferences(objective, estimator, walker, None, avoid, snap, max_wait)
        info.context.check_walker(wishes.walker)
        info.context.search(len(origins) * len(destinations))
        view = info.context.view_for_walks(venue, info.context.instant(depart_at), as_of)
        starts, ends = to_places(origins), to_places(destinations)
        view.plan.check_visible((*starts, *ends), wishes)
        wishes = replace(wishes, hide_staff_places=view.plan.hides_staff_places)
        rows = view.plan.router.matrix(view.crowd, starts, ends, view.at, wishes)
        return [[route_result(view, found) for found in row] for row in rows]

    @resolved
    def best_departure(
        self,
        info: Info,
        venue: VenueId,
        from_: From,
        to: To,
        latest: Annotated[datetime, about("The last time to leave.")],
        earliest: Annotated[
            datetime | None, about("The first time to leave. Default: now.")
        ] = None,
        step: Annotated[float, about("Seconds between the times tried.")] = 300,
        objective: ByObjective = Objective.FASTEST,
        as_of: AsOf = None,
        estimator: ByEstimator = Estimator.GLOBAL,
        walker: ByWalker = None,
        max_detour: MaxDetour = None,
        avoid: Avoid = None,
        via: Via = None,
        snap: SnapWithin = 0,
        max_wait: MaxWait = 0,
        stops: Stops = None,
        best_order: BestOrder = False,
    ) -> DepartureChoice:
        """The best time to leave within a window."""
        context = info.context
        wishes = preferences(objective, estimator, walker, max_detour, avoid, snap, max_wait)
        trip = trip_between(from_, to, via, wishes, stops, best_order)
        window = context.instant(earliest), context.instant(latest)
        times = times_between(*window, step, ("earliest", "latest"))
        count_searches(context, len(times), trip)
        view = context.view_for_walks(venue, times[0], as_of, last=times[-1])
        trip = view.plan.as_seen(trip)
        found = view.plan.router.departures(view.crowd, trip, times[0], times[-1], times.step)
        return DepartureChoice(
            best=route_result(view, routing.best_departure(found, wishes.objective)),
            departures=[
                Departure(depart_at=to_datetime(time), route=route_result(view, result))
                for time, result in zip(times, found, strict=True)
            ],
        )
