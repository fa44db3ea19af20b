"""A route that was given earlier, and a walker somewhere along it."""

import numpy as np

from crowdmodel.crowd import Crowd
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis
from crowdmodel.routing.following.progress import Progress, match_leg, match_step
from crowdmodel.routing.following.retracing import stage_along
from crowdmodel.routing.itinerary import NOT_A_ROUTE, Itinerary
from crowdmodel.routing.network import Network
from crowdmodel.routing.planner import Planner
from crowdmodel.routing.route import Route
from crowdmodel.routing.ways import Stage, Stops
from crowdmodel.venue.closed_intervals import ALL_OPEN
from crowdmodel.venue.plan import Point


def retraced(network: Network, crowd: Crowd, itinerary: Itinerary, at: Millis) -> Route:
    trip, stops = itinerary.trip, Stops.of(network.ends, itinerary.trip)
    if len(itinerary.stages) != len(stops.sources) or not all(stops.sources):
        raise InvalidInputError(NOT_A_ROUTE)
    stages, planner = [], Planner(network, crowd, stops, trip.preferences, at, ALL_OPEN)
    for (source, target, arcs), (sources, targets), stay in zip(
        itinerary.stages, planner.ends, stops.stays, strict=True
    ):
        if not (0 <= source < len(sources) and 0 <= target < len(targets)):
            raise InvalidInputError(NOT_A_ROUTE)
        stage = stage_along(network, sources[source], arcs, targets[target], stay)
        stages.append(stage._replace(source=source, target=target))
    if (way := planner.rewalk(stages)) is None:
        raise InvalidInputError(NOT_A_ROUTE)
    return Route(planner.finished(way), trip, at, crowd, network)


def progress_along(
    network: Network, crowd: Crowd, route: Route, position: Point, at: Millis, from_step: int
) -> Progress | None:
    steps = route.steps()
    if not 0 <= from_step < len(steps):
        raise InvalidInputError(f"fromStep must be from 0 to {len(steps) - 1}, not {from_step}")
    found = match_step(steps, position, from_step, network.interiors)
    if found is None:
        return None
    number, match = found
    to_next_step = steps[number].distance * (1 - match.part)
    leg, part = match_leg(route, steps[number], match.point, network.interiors)
    rest = _rest_of(route, leg, part, match.point, network)
    stops = Stops.of(network.ends, route.trip)
    planner = Planner(network, crowd, stops, route.trip.preferences, at)
    way = planner.rewalk(rest)
    return Progress(
        position=match.point,
        off_route=match.off_route,
        step=number,
        has_arrived=number == len(steps) - 1,
        to_next_step=to_next_step,
        distance_left=to_next_step + sum(step.distance for step in steps[number + 1 :]),
        duration_left=way and planner.finished(way).duration,
    )


def _rest_of(route: Route, leg: int, part: float, point: Point, network: Network) -> list[Stage]:
    """The stages from a point in one of the route's legs on."""
    stages, start = list(route.stages), network.ends.at(route.legs[leg].partition, point)
    if network.venue.partitions[start.partition].length is not None and start.progress is None:
        # The route was measured by the stated length, and not by the drawing.
        left = route.legs[leg].distance * (1 - part)
        start = start._replace(distances=np.full(len(start.distances), left))
    while leg >= len(stages[0].legs):
        leg -= len(stages.pop(0).legs)
    arcs = stages[0].legs["entry_arc"][leg + 1 :].tolist()
    return [stage_along(network, start, arcs, stages[0].end, stages[0].stay), *stages[1:]]
