"""Answers that keep coming. Each is made when the client can take it, so none queue up."""

from collections.abc import AsyncGenerator
from datetime import datetime
from typing import Annotated

import strawberry

from graphql_api.context import Context
from graphql_api.live.route_watch import RouteWatch
from graphql_api.schema.arguments import (
    ByEstimator,
    ByObjective,
    Info,
    Links,
    OnLevel,
    SnapWithin,
    VenueId,
)
from graphql_api.schema.crowds.heat_maps import HeatMap
from graphql_api.schema.describing import about, stored, subscribed
from graphql_api.schema.enums import Estimator, Objective, RouteUpdateReason
from graphql_api.schema.routes.routes import RouteResult, route_result
from graphql_api.schema.routes.trips import (
    Avoid,
    BestOrder,
    ByWalker,
    From,
    MaxDetour,
    MaxWait,
    Stops,
    To,
    Via,
    count_searches,
    preferences,
    trip_between,
)
from graphql_api.schema.watching import watch

_DepartAt = Annotated[
    datetime | None, about("When the walk starts. By default, and once it has passed: now.")
]


@strawberry.type(description="News about a watched trip.")
class RouteUpdate:
    reason: RouteUpdateReason = stored("What has changed.")
    route: RouteResult = stored("The walk to take now.")


@strawberry.type(description="Over a WebSocket, with the protocol `graphql-transport-ws`.")
class Subscription:
    @subscribed
    async def population_updates(
        self, info: Info, venue: VenueId, level: OnLevel = None, links: Links = False
    ) -> AsyncGenerator[HeatMap, None]:
        """The present populations: at once, and then whenever they or their reports change."""
        shown: HeatMap | None = None

        def look(context: Context) -> HeatMap | None:
            nonlocal shown
            latest = HeatMap.of(context.view(venue, context.now), level, links=links)
            if shown and latest.shows_the_same(shown):
                return None
            shown = latest
            return latest

        async for update in watch(info.context, venue, look):
            yield update

    @subscribed
    async def route_updates(
        self,
        info: Info,
        venue: VenueId,
        from_: From,
        to: To,
        objective: ByObjective = Objective.FASTEST,
        depart_at: _DepartAt = None,
        estimator: ByEstimator = Estimator.GLOBAL,
        walker: ByWalker = None,
        max_detour: MaxDetour = None,
        avoid: Avoid = None,
        via: Via = None,
        snap: SnapWithin = 0,
        max_wait: MaxWait = 0,
        stops: Stops = None,
        best_order: BestOrder = False,
    ) -> AsyncGenerator[RouteUpdate, None]:
        """A trip's route: at once, and then only when something has clearly changed."""
        wishes = preferences(objective, estimator, walker, max_detour, avoid, snap, max_wait)
        trip = trip_between(from_, to, via, wishes, stops, best_order)
        route_watch = RouteWatch(trip)

        def look(context: Context) -> RouteUpdate | None:
            count_searches(context, 1, trip)
            view = context.view_for_walks(venue, max(context.instant(depart_at), context.now))
            news = route_watch.review(view)
            return news and RouteUpdate(
                reason=RouteUpdateReason[news.reason.name], route=route_result(view, news.route)
            )

        async for update in watch(info.context, venue, look, searches=True):
            yield update
