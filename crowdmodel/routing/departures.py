"""Choosing when to leave."""

from collections.abc import Callable, Sequence

from crowdmodel.instants import DAY, MINUTE, SECOND, Millis
from crowdmodel.routing.route import NoRoute, NoRouteReason, Route
from crowdmodel.routing.trip import Objective

_GUESSES = 4


def latest_departure(
    route_at: Callable[[Millis], Route | NoRoute], arrive_by: Millis
) -> Route | NoRoute:
    """The route with the latest departure found, to the second, that arrives in time.

    Leaving later can mean arriving sooner, since crowds thin and doors open. So this is a
    departure for which one second later is too late, sought from the likeliest time.
    """
    late = arrive_by // SECOND * SECOND + SECOND
    leave, step_back = late - SECOND, MINUTE
    last_answer = answer = route_at(leave)
    while not _is_in_time(answer, arrive_by):
        if isinstance(answer, NoRoute) and answer.reason not in _MAY_PASS:
            return answer
        if arrive_by - leave > DAY:
            return last_answer if isinstance(last_answer, NoRoute) else _NEVER_IN_TIME
        late = leave
        if isinstance(answer, Route):
            leave -= max(answer.arrive_at - arrive_by, step_back - MINUTE)
        else:
            leave -= step_back
        leave, step_back = leave // SECOND * SECOND, min(step_back * 5 // 4, 30 * MINUTE)
        answer = route_at(leave)
    assert isinstance(answer, Route)
    return _as_late_as_possible(route_at, answer, late, arrive_by)


def best_departure(answers: Sequence[Route | NoRoute], objective: Objective) -> Route | NoRoute:
    """The cheapest route, or of equally cheap ones the first."""
    routes = [answer for answer in answers if isinstance(answer, Route)]
    return min(routes, key=lambda route: _cost(route, objective), default=answers[0])


_MAY_PASS = (NoRouteReason.CLOSED, NoRouteReason.NO_STEP_FREE_ROUTE)
_NEVER_IN_TIME = NoRoute(NoRouteReason.UNREACHABLE, "No departure in the day before is in time.")


def _as_late_as_possible(
    route_at: Callable[[Millis], Route | NoRoute], best: Route, late: Millis, arrive_by: Millis
) -> Route:
    """Narrows the gap between a route that is in time and a departure that is not."""
    guesses = _GUESSES
    while late - best.depart_at > SECOND:
        gap = late - best.depart_at
        later_by = arrive_by - best.arrive_at if guesses > 0 else gap // 2
        leave = best.depart_at + min(max(later_by // SECOND * SECOND, SECOND), gap - SECOND)
        answer, guesses = route_at(leave), guesses - 1
        if isinstance(answer, Route) and _is_in_time(answer, arrive_by):
            best = answer
        else:
            late = leave
    return best


def _is_in_time(answer: Route | NoRoute, arrive_by: Millis) -> bool:
    return isinstance(answer, Route) and answer.arrive_at <= arrive_by


def _cost(route: Route, objective: Objective) -> tuple[float, ...]:
    costs = (route.duration, route.contact, route.distance)
    # Rounded, so that noise in the last digits does not make anyone wait.
    return round(costs[objective], 6), round(route.duration, 6)
