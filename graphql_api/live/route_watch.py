"""Decides when a watched trip has changed enough to tell the walker."""

from enum import Enum, auto
from typing import NamedTuple

from crowdmodel.routing import NoRoute, Objective, Route, Trip
from graphql_api.live.plan import Plan
from graphql_api.live.view import View


class Reason(Enum):
    INITIAL = auto()
    BETTER_ROUTE = auto()
    ARRIVAL_MOVED = auto()
    BLOCKED = auto()
    PLAN_CHANGED = auto()


class News(NamedTuple):
    reason: Reason
    route: Route | NoRoute


class _Margin(NamedTuple):
    """A change is clear when it exceeds both."""

    total: str
    share: float
    amount: float

    def is_exceeded(self, change: float, before: Route) -> bool:
        return change > max(self.amount, self.share * getattr(before, self.total))


# Two routes of nearly equal cost would otherwise take turns with every report.
_BETTER = {
    Objective.FASTEST: _Margin("duration", share=0.1, amount=5),
    Objective.LEAST_CROWDED: _Margin("contact", share=0.2, amount=1),
    Objective.SHORTEST: _Margin("distance", share=0.05, amount=5),
}
_MOVED = _Margin("duration", share=0.1, amount=10)


class RouteWatch:
    """Compares with what the walker was last told, so a slow drift is reported in the end."""

    def __init__(self, trip: Trip) -> None:
        self._trip = trip
        self._plan: Plan | None = None
        self._told: Route | NoRoute | None = None

    def review(self, view: View) -> News | None:
        news = self._news(view)
        if news:
            self._plan, self._told = view.plan, news.route
        return news

    def _news(self, view: View) -> News | None:
        router, told, trip = view.plan.router, self._told, view.plan.as_seen(self._trip)
        best = router.route(view.crowd, trip, view.at)
        if told is None:
            return News(Reason.INITIAL, best)
        if view.plan is not self._plan:
            return News(Reason.PLAN_CHANGED, best)
        if isinstance(told, NoRoute):
            return News(Reason.BETTER_ROUTE, best) if isinstance(best, Route) else None
        kept = router.rewalk(view.crowd, trip, told, view.at)
        if kept is None:
            return News(Reason.BLOCKED, best)
        if isinstance(best, Route) and self._is_clearly_better(best, than=kept):
            return News(Reason.BETTER_ROUTE, best)
        if _MOVED.is_exceeded(abs(kept.duration - told.duration), told):
            return News(Reason.ARRIVAL_MOVED, kept)
        return None

    def _is_clearly_better(self, route: Route, *, than: Route) -> bool:
        margin = _BETTER[self._trip.preferences.objective]
        return margin.is_exceeded(getattr(than, margin.total) - getattr(route, margin.total), than)
