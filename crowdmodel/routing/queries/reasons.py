"""Why there is no route, found by lifting one rule at a time."""

from collections.abc import Callable
from dataclasses import replace

from crowdmodel.routing.route import NoRoute, NoRouteReason
from crowdmodel.routing.trip import Nearest, Preferences, Trip, Walker
from crowdmodel.routing.ways import Stops

_UNREACHABLE = NoRoute(NoRouteReason.UNREACHABLE, "No doors lead from the start to the end.")
_STEPS = NoRoute(NoRouteReason.NO_STEP_FREE_ROUTE, "There is no step-free route.")
_STEPS_FOR_NOW = NoRoute(_STEPS.reason, "Each step-free route is closed at that time.", True)
_CLOSED = NoRoute(NoRouteReason.CLOSED, "Each route is closed when one would get there.", True)
_RESTRICTED = NoRoute(NoRouteReason.RESTRICTED, "Each route is for staff only, or to be avoided.")


def missing_stop(trip: Trip, stops: Stops) -> NoRoute | None:
    if not stops.sources[0]:
        return NoRoute(NoRouteReason.ORIGIN_OUTSIDE_VENUE, "The start is in no partition.")
    if all(stops.targets):
        return None
    number = stops.targets.index([]) + 1
    if number <= len(trip.via):
        return NoRoute(
            NoRouteReason.DESTINATION_OUTSIDE_VENUE, f"Stop {number} is in no partition."
        )
    if isinstance(trip.destination, Nearest) and (category := trip.destination.category):
        wanted = f"the category {category!r}"
        if keywords := trip.destination.keywords:
            wanted += f" and the keywords {', '.join(map(repr, keywords))}"
        return NoRoute(NoRouteReason.UNREACHABLE, f"Nothing here has {wanted}.")
    return NoRoute(NoRouteReason.DESTINATION_OUTSIDE_VENUE, "The end is in no partition.")


def why_not(asked: Preferences, is_possible: Callable[[Preferences, bool], bool]) -> NoRoute:
    """`is_possible` takes preferences, and whether closures count."""
    step_free = asked.walker.step_free
    if not is_possible(Preferences(walker=Walker(staff=True)), False):
        return _UNREACHABLE
    if is_possible(asked, False):
        with_steps = replace(asked, walker=replace(asked.walker, step_free=False))
        return _STEPS_FOR_NOW if step_free and is_possible(with_steps, True) else _CLOSED
    if step_free and is_possible(replace(asked, walker=Walker(staff=asked.walker.staff)), False):
        return _STEPS
    return _RESTRICTED
