"""Questions about one trip."""

from datetime import datetime
from typing import Annotated

import strawberry

from crowdmodel import routing
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis
from graphql_api.context import Context
from graphql_api.live.view import View
from graphql_api.schema.arguments import AsOf, ByEstimator, ByObjective, Info, SnapWithin, VenueId
from graphql_api.schema.describing import about, resolved
from graphql_api.schema.enums import Estimator, Objective
from graphql_api.schema.routes.progress import ProgressQueries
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

_SEARCHES_A_DEADLINE = 10

_ArriveBy = Annotated[
    datetime | None,
    about(
        "Instead of `departAt`: leave as late as still arrives by this time. If it is too late "
        "for that, the route's `departAt` is in the past."
    ),
]
_Confidence = Annotated[
    float | None,
    about(
        "With `arriveBy`: the share of walks that should be in time, such as 0.99 for a flight. "
        "Default: 0.5, so that the expected arrival is in time."
    ),
]
_Category = Annotated[
    str | None,
    about(
        "Any partition or point of interest of this category, or else of one for which this is an "
        "everyday word, such as `wc`. `exit` is any door to the outside."
    ),
]
_Keywords = Annotated[
    list[str] | None,
    about("Of the category, only those with all these keywords, such as `female`."),
]


@strawberry.type
class RouteQueries(ProgressQueries):
    @resolved
    def route(
        self,
        info: Info,
        venue: VenueId,
        from_: From,
        to: To,
        objective: ByObjective = Objective.FASTEST,
        depart_at: DepartAt = None,
        as_of: AsOf = None,
        estimator: ByEstimator = Estimator.GLOBAL,
        walker: ByWalker = None,
        max_detour: MaxDetour = None,
        avoid: Avoid = None,
        via: Via = None,
        arrive_by: _ArriveBy = None,
        snap: SnapWithin = 0,
        max_wait: MaxWait = 0,
        stops: Stops = None,
        best_order: BestOrder = False,
        confidence: _Confidence = None,
    ) -> RouteResult:
        """The best walk from one place to another."""
        wishes = preferences(objective, estimator, walker, max_detour, avoid, snap, max_wait)
        trip = trip_between(from_, to, via, wishes, stops, best_order)
        if arrive_by is None:
            if confidence is not None:
                raise InvalidInputError("confidence needs arriveBy")
            return _leaving_at(info.context, venue, trip, depart_at, as_of)
        if depart_at is not None:
            raise InvalidInputError("give departAt or arriveBy, not both")
        return _arriving_by(info.context, venue, trip, arrive_by, as_of, confidence)

    @resolved
    def route_to_nearest(
        self,
        info: Info,
        venue: VenueId,
        from_: From,
        category: _Category = None,
        places: Annotated[list[PlaceInput] | None, about("Any of these places.")] = None,
        objective: ByObjective = Objective.FASTEST,
        depart_at: DepartAt = None,
        as_of: AsOf = None,
        estimator: ByEstimator = Estimator.GLOBAL,
        walker: ByWalker = None,
        max_detour: MaxDetour = None,
        avoid: Avoid = None,
        snap: SnapWithin = 0,
        max_wait: MaxWait = 0,
        keywords: _Keywords = None,
    ) -> RouteResult:
        """The best walk to whichever of several places is nearest by the objective.

        A partition is measured to its door, and the walk ends just inside that.
        """
        trip = routing.Trip(
            origin=from_.to_model(),
            destination=routing.Nearest(to_places(places), category, tuple(keywords or ())),
            preferences=preferences(
                objective, estimator, walker, max_detour, avoid, snap, max_wait
            ),
        )
        return _leaving_at(info.context, venue, trip, depart_at, as_of)

    @resolved
    def alternative_routes(
        self,
        info: Info,
        venue: VenueId,
        from_: From,
        to: To,
        count: Annotated[int, about("The most routes wanted.")] = 3,
        objective: ByObjective = Objective.FASTEST,
        depart_at: DepartAt = None,
        as_of: AsOf = None,
        estimator: ByEstimator = Estimator.GLOBAL,
        walker: ByWalker = None,
        max_detour: MaxDetour = None,
        avoid: Avoid = None,
        snap: SnapWithin = 0,
        max_wait: MaxWait = 0,
    ) -> list[RouteResult]:
        """Clearly different walks, the best first. Where there is none, one `NoRoute`."""
        wishes = preferences(objective, estimator, walker, max_detour, avoid, snap, max_wait)
        trip = trip_between(from_, to, None, wishes)
        info.context.search(count, trip)
        view = info.context.view_for_walks(venue, info.context.instant(depart_at), as_of)
        found = view.plan.router.alternatives(view.crowd, view.plan.as_seen(trip), view.at, count)
        results = [found] if isinstance(found, routing.NoRoute) else found
        return [route_result(view, result) for result in results]


def _leaving_at(
    context: Context, venue: str, trip: routing.Trip, time: datetime | None, as_of: datetime | None
) -> RouteResult:
    count_searches(context, 1, trip)
    view = context.view_for_walks(venue, context.instant(time), as_of)
    return route_result(view, view.plan.router.route(view.crowd, view.plan.as_seen(trip), view.at))


def _arriving_by(
    context: Context,
    venue: str,
    trip: routing.Trip,
    time: datetime,
    as_of: datetime | None,
    confidence: float | None,
) -> RouteResult:
    count_searches(context, 1, trip)
    context.search(_SEARCHES_A_DEADLINE - 1, trip)
    deadline, snapshot = context.instant(time), context.snapshot(venue)
    oldest = min(snapshot.state.pruned_until, deadline)

    def view_at(depart_at: Millis) -> View:
        """The search may stray into pruned times, which the client did not ask about."""
        return context.view_for_walks(venue, max(depart_at, oldest), as_of)

    router, trip = snapshot.plan.router, snapshot.plan.as_seen(trip)
    found = router.latest_departure(
        lambda depart_at: view_at(depart_at).crowd,
        trip,
        deadline,
        0.5 if confidence is None else confidence,
    )
    departure = found.depart_at if isinstance(found, routing.Route) else deadline
    return route_result(view_at(departure), found)
