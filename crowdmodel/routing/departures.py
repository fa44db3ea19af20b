"""Choosing when to leave."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from crowdmodel.instants import DAY, MINUTE, NEVER, SECOND, Millis
from crowdmodel.routing.route import NoRoute, NoRouteReason, Route
from crowdmodel.routing.trip import Objective

_RouteAt: TypeAlias = Callable[[Millis], Route | NoRoute]

_GUESSES = 4
"""Tries at leaving later by just the time to spare, before the gap is halved instead."""

_LONGEST_STEP: Millis = 2 * 60 * MINUTE
_NEVER_IN_TIME = NoRoute(NoRouteReason.UNREACHABLE, "No departure in the day before is in time.")


def latest_departure(
    route_at: _RouteAt,
    arrive_by: Millis,
    last_closing: Callable[[Millis], Millis],
    first_try: Millis,
) -> Route | NoRoute:
    """A route that arrives in time, while one that leaves a second later does not.

    Leaving later can mean arriving sooner, as crowds thin and doors open. So the search works
    back from `first_try`, by how late each try is, or by growing steps while the way is shut.
    The steps start small again at each closing time, so as not to leap over a short opening.
    `last_closing` gives the last of those before a time.
    """
    leave, least_step = _whole_second(first_try), SECOND
    too_late, failure, was_open = _whole_second(arrive_by) + SECOND, _NEVER_IN_TIME, False
    while arrive_by - leave <= DAY:
        answer = route_at(leave)
        if isinstance(answer, Route):
            if answer.arrive_at <= arrive_by:
                return _as_late_as_possible(route_at, answer, too_late, arrive_by)
            step = max(answer.arrive_at - arrive_by, least_step)
        elif answer.depends_on_time:
            if was_open and (route := _just_after_opening(route_at, leave, too_late, arrive_by)):
                return route
            failure, step = answer, max(least_step, MINUTE)
            least_step = step
        else:
            return answer
        too_late, was_open = leave, isinstance(answer, Route)
        least_step = min(2 * least_step, _LONGEST_STEP)
        closing = last_closing(leave) if least_step > MINUTE else NEVER
        if leave - step < closing + SECOND:
            step, least_step = max(leave - closing, MINUTE), MINUTE
        leave = _whole_second(leave - step)
    return failure


def best_departure(answers: Sequence[Route | NoRoute], objective: Objective) -> Route | NoRoute:
    """The cheapest route, or of equally cheap ones the quickest, and then the first."""
    routes = [answer for answer in answers if isinstance(answer, Route)]
    return min(routes, key=lambda route: _cost(route, objective), default=answers[0])


def _just_after_opening(
    route_at: _RouteAt, too_early: Millis, too_late: Millis, arrive_by: Millis
) -> Route | None:
    """Between a departure that finds the way still shut, and one that is late."""
    while too_late - too_early > SECOND:
        leave = _whole_second((too_early + too_late) // 2)
        answer = route_at(leave)
        if isinstance(answer, NoRoute):
            too_early = leave
        elif answer.arrive_at > arrive_by:
            too_late = leave
        else:
            return _as_late_as_possible(route_at, answer, too_late, arrive_by)
    return None


def _as_late_as_possible(
    route_at: _RouteAt, best: Route, too_late: Millis, arrive_by: Millis
) -> Route:
    guesses = _GUESSES
    while (gap := too_late - best.depart_at) > SECOND:
        later_by = _whole_second(arrive_by - best.arrive_at if guesses > 0 else gap // 2)
        leave = best.depart_at + min(max(later_by, SECOND), gap - SECOND)
        answer = route_at(leave)
        # The time to spare says nothing of when a door shuts.
        guesses = guesses - 1 if isinstance(answer, Route) else 0
        if isinstance(answer, Route) and answer.arrive_at <= arrive_by:
            best = answer
        else:
            too_late = leave
    return best


def _whole_second(time: Millis) -> Millis:
    return time - time % SECOND


def _cost(route: Route, objective: Objective) -> tuple[float, ...]:
    costs = (route.duration, route.contact, route.distance)
    # Rounded, so that noise in the last digits does not make anyone wait.
    return round(costs[objective], 6), round(route.duration, 6)
