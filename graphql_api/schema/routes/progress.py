"""Following a walker along a route."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated

import strawberry

from crowdmodel import routing
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import SECOND, to_datetime
from graphql_api.live.plan import Plan
from graphql_api.schema.arguments import AsOf, Info, Language, SnapWithin, VenueId
from graphql_api.schema.describing import about, optional, resolved, stored
from graphql_api.schema.enums import ProgressStatus
from graphql_api.schema.routes.routes import itinerary_in
from graphql_api.schema.routes.steps import Step
from graphql_api.schema.venues.places import Point, PointInput, Snap

_Token = Annotated[str, about("The route's `token`.")]
_Position = Annotated[PointInput, about("Where the walker is.")]
_FromStep = Annotated[
    int, about("The last answer's `stepIndex`. It tells the way back from the way there.")
]
_Tolerance = Annotated[float, about("Metres from the route's line that still count as on it.")]
_When = Annotated[datetime | None, about("When the walker is there. Default: now.")]


@strawberry.type(description="Where a walker is on a route, and what is left of it.")
class RouteProgress:
    plan: strawberry.Private[Plan]
    route: strawberry.Private[routing.Route | None] = None

    status: ProgressStatus = stored("Unless `ON_ROUTE` or `ARRIVED`, ask for a new route.")
    snap: Snap | None = optional("How `snap` moved the position, if it did.")
    distance_from_route: float | None = optional(
        "Metres to its line. Null where no part of it lies on the walker's level."
    )
    position: Point | None = optional("The nearest point of its line.")
    step_index: int | None = optional("The step that the walker is in, from 0.")
    distance_to_next_step: float | None = optional("Metres along the route.")
    distance_left: float | None = optional("Metres along the route to its end.")
    duration_left: float | None = optional(
        "Seconds to its end, with the crowds as they are now. Null where it is `BLOCKED`."
    )
    arrive_at: datetime | None = optional("When the walk will end.")

    @resolved
    def on_route(self) -> bool:
        """Whether the walker is within `tolerance` of the route, be it blocked or not."""
        return self.status not in (ProgressStatus.OFF_ROUTE, ProgressStatus.PLAN_CHANGED)

    @resolved
    def next_step(self, language: Language = None) -> Step | None:
        """The step after `stepIndex`. Null at the end."""
        if self.route is None or self.step_index is None:
            return None
        following = self.route.steps(language)[self.step_index + 1 :]
        return Step.of(self.plan, following[0]) if following else None


@strawberry.type
class ProgressQueries:
    @resolved
    def route_progress(
        self,
        info: Info,
        venue: VenueId,
        route: _Token,
        position: _Position,
        from_step: _FromStep = 0,
        tolerance: _Tolerance = 5,
        snap: SnapWithin = 0,
        at: _When = None,
        as_of: AsOf = None,
    ) -> RouteProgress:
        """Whether a walker is still on a route, which step is next, and what time is left."""
        if tolerance < 0:
            raise InvalidInputError(f"tolerance must be zero or more, not {tolerance:g}")
        view = info.context.view_for_walks(venue, info.context.instant(at), as_of)
        plan, router = view.plan, view.plan.router
        if (itinerary := itinerary_in(route, plan)) is None:
            return RouteProgress(plan=plan, status=ProgressStatus.PLAN_CHANGED)
        info.context.search(1, itinerary.trip)
        found = router.retrace(view.crowd, itinerary, view.at)
        point = position.to_model()
        moved = router.snap(point, replace(itinerary.trip.preferences, snap=snap))
        progress = router.progress(
            view.crowd, found, moved.point if moved else point, view.at, from_step
        )
        if progress is None:
            return RouteProgress(plan=plan, status=ProgressStatus.OFF_ROUTE)
        left = progress.duration_left
        return RouteProgress(
            plan=plan,
            route=found,
            status=_status(progress, tolerance),
            snap=Snap.of(plan, moved) if moved and moved.distance else None,
            distance_from_route=progress.off_route,
            position=Point.of(progress.position),
            step_index=progress.step,
            distance_to_next_step=progress.to_next_step,
            distance_left=progress.distance_left,
            duration_left=left,
            arrive_at=None if left is None else to_datetime(view.at + round(left * SECOND)),
        )


def _status(progress: routing.Progress, tolerance: float) -> ProgressStatus:
    if progress.off_route > tolerance:
        return ProgressStatus.OFF_ROUTE
    if progress.duration_left is None:
        return ProgressStatus.BLOCKED
    return ProgressStatus.ARRIVED if progress.has_arrived else ProgressStatus.ON_ROUTE
