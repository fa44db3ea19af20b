"""Choosing when to leave."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from crowdmodel.crowd import Crowd
from crowdmodel.instants import DAY, MINUTE, NEVER, SECOND, Millis
from crowdmodel.routing.queries.trip_query import TripQuery
from crowdmodel.routing.route import NoRoute, NoRouteReason, Route
from crowdmodel.routing.trip import Objective

_GUESSES = 4
"""Tries at leaving later by just the time to spare, before the gap is halved instead."""

_MOST_ORDERS = 5
"""Of a trip's stops, that are tried for one deadline."""

_LONGEST_STEP: Millis = 2 * 60 * MINUTE
_NEVER_IN_TIME = NoRoute(NoRouteReason.UNREACHABLE, "No departure in the day before is in time.")


class Deadline(NamedTuple):
    arrive_by: Millis
    route_at: Callable[[Millis], Route | NoRoute]
    last_opening: Callable[[Millis], Millis]
    """The latest departure before a time that passes a door just before it closes, on a way that
    this door bars at that time. `NEVER` if there is none."""
    arrival: Callable[[Route], Millis]
    """When the walker is taken to arrive."""

    def to_spare(self, route: Route) -> Millis:
        return self.arrive_by - self.arrival(route)


def latest_departure(deadline: Deadline, first_try: Millis) -> Route | NoRoute:
    """A route that arrives in time, while one that leaves a second later does not.

    Leaving later can mean arriving sooner, as crowds thin and doors open. So the search works
    back from `first_try`, by how late each try is, but never past a time at which another way
    was last open.
    """
    leave, least_step = _whole_second(first_try), SECOND
    too_late, failure = _whole_second(deadline.arrive_by) + SECOND, None
    while deadline.arrive_by - leave <= DAY:
        answer, earlier = deadline.route_at(leave), NEVER
        if isinstance(answer, Route):
            if (to_spare := deadline.to_spare(answer)) >= 0:
                return _as_late_as_possible(deadline, answer, too_late)
            earlier = _whole_second(leave - max(-to_spare, least_step))
            least_step = min(2 * least_step, _LONGEST_STEP)
        elif not answer.depends_on_time:
            return answer
        else:
            # The last step back may have leapt over the time at which the way opens.
            if route := _just_after_opening(deadline, leave, too_late):
                return route
            failure = failure or answer
        if (opening := deadline.last_opening(leave)) > earlier:
            leave, too_late, least_step = opening, opening + 1, SECOND
        else:
            leave, too_late = earlier, leave
    return failure or _NEVER_IN_TIME


def latest_in_best_order(
    query: TripQuery,
    crowd: Crowd,
    arrive_by: Millis,
    latest_of: Callable[[TripQuery], Route | NoRoute],
) -> tuple[TripQuery, Route | NoRoute]:
    """The order of stops that lets the walker leave last, and its route.

    Which order is best depends on the departure, as where a shop shuts before the deadline. So
    it is chosen again for just after each departure found, until that gains nothing.
    """
    ordered = query.in_best_order(crowd, arrive_by - query.free_duration(crowd, arrive_by))
    best = latest_of(ordered)
    for _ in range(_MOST_ORDERS - 1):
        if isinstance(best, NoRoute):
            break
        other = query.in_best_order(crowd, best.depart_at + SECOND)
        later = best if other.order == ordered.order else latest_of(other)
        if isinstance(later, NoRoute) or later.depart_at <= best.depart_at:
            break
        ordered, best = other, later
    return ordered, best


def best_departure(answers: Sequence[Route | NoRoute], objective: Objective) -> Route | NoRoute:
    """The cheapest route, or of equally cheap ones the quickest, and then the first."""
    routes = [answer for answer in answers if isinstance(answer, Route)]
    return min(routes, key=lambda route: _cost(route, objective), default=answers[0])


def _just_after_opening(deadline: Deadline, too_early: Millis, too_late: Millis) -> Route | None:
    """Between a departure that finds the way still shut, and one that is late."""
    while too_late - too_early > SECOND:
        leave = max(_whole_second((too_early + too_late) // 2), _whole_second(too_early) + SECOND)
        answer = deadline.route_at(leave)
        if isinstance(answer, NoRoute):
            too_early = leave
        elif deadline.to_spare(answer) < 0:
            too_late = leave
        else:
            return _as_late_as_possible(deadline, answer, too_late)
    return None


def _as_late_as_possible(deadline: Deadline, best: Route, too_late: Millis) -> Route:
    """On a whole second, unless the way is open for less than one."""
    if best.depart_at % SECOND:
        answer = deadline.route_at(_whole_second(best.depart_at))
        return answer if isinstance(answer, Route) and deadline.to_spare(answer) >= 0 else best
    guesses = _GUESSES
    while (gap := _whole_second(too_late) - best.depart_at) > SECOND:
        later_by = _whole_second(deadline.to_spare(best) if guesses > 0 else gap // 2)
        leave = best.depart_at + min(max(later_by, SECOND), gap - SECOND)
        answer = deadline.route_at(leave)
        # The time to spare says nothing of when a door shuts.
        guesses = guesses - 1 if isinstance(answer, Route) else 0
        if isinstance(answer, Route) and deadline.to_spare(answer) >= 0:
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
