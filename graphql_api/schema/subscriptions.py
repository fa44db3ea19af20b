"""Answers that keep coming. Each is made when the client can take it, so none queue up."""

from collections.abc import AsyncGenerator
from datetime import datetime
from functools import partial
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
from graphql_api.schema.crowds import alerts
from graphql_api.schema.crowds.heat_maps import HeatMap
from graphql_api.schema.crowds.waits import WaitTime, wait_times_of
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
from graphql_api.schema.watching import if_any_changed, if_changed, watch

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

        def look(context: Context) -> HeatMap:
            return HeatMap.of(context.view(venue, context.now), level, links=links)

        look_for_news = if_changed(look, HeatMap.shows_the_same)
        async for update in watch(info.context, venue, look_for_news):
            yield update

    @subscribed
    async def wait_updates(
        self, info: Info, venue: VenueId, level: OnLevel = None
    ) -> AsyncGenerator[list[WaitTime], None]:
        """The present `waitTimes`: at once, and then whenever one has clearly changed."""

        def look(context: Context) -> list[WaitTime]:
            return wait_times_of(context, venue, context.now, None, level)

        async for update in watch(info.context, venue, if_any_changed(look)):
            yield update

    @subscribed
    async def crowd_alerts(
        self,
        info: Info,
        venue: VenueId,
        within: alerts.Within = alerts.USUAL_WITHIN,
        load: alerts.LoadLimit = None,
        density: alerts.DensityLimit = None,
        wait: alerts.WaitLimit = None,
        confidence: alerts.Confidence = alerts.USUAL_CONFIDENCE,
        level: OnLevel = None,
    ) -> AsyncGenerator[list[alerts.CrowdAlert], None]:
        """All the alerts in force: at once, and then when one begins, ends or clearly changes."""
        rule = alerts.alert_rule(within, load, density, wait, confidence)
        look = partial(alerts.alerts_of, venue_id=venue, rule=rule, level=level)
        async for update in watch(info.context, venue, if_any_changed(look), costly=True):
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

        async for update in watch(info.context, venue, look, costly=True):
            yield update
