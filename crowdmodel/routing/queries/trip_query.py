"""One trip with its places found, to be asked about at any time and under any crowd."""

from dataclasses import replace
from itertools import islice
from math import floor
from operator import attrgetter

from crowdmodel.crowd import Crowd
from crowdmodel.instants import DAY, NEVER, SECOND, Millis
from crowdmodel.routing.closed_doors import ClosedDoor, closed_door
from crowdmodel.routing.network import Network
from crowdmodel.routing.planner import Planner
from crowdmodel.routing.queries.alternatives import alternatives_to
from crowdmodel.routing.queries.obstacles import Obstacle, least_obstacle, passings
from crowdmodel.routing.queries.reasons import missing_stop, why_not
from crowdmodel.routing.queries.stop_order import best_order
from crowdmodel.routing.route import NoRoute, Route
from crowdmodel.routing.trip import Objective, Preferences, Trip
from crowdmodel.routing.ways import Stops
from crowdmodel.venue.closed_intervals import ALL_OPEN, ClosedIntervals

_CORRECTIONS = 4


class TripQuery:
    def __init__(self, network: Network, trip: Trip, order: tuple[int, ...] | None = None) -> None:
        """`order` says where each of the trip's stops stood in the trip that was asked for."""
        self._network, self._trip, self.order = network, trip, order
        self._stops = Stops.of(network.ends, trip)

    def route(self, crowd: Crowd, depart_at: Millis) -> Route | NoRoute:
        routes = self.routes(crowd, depart_at, 1)
        return routes if isinstance(routes, NoRoute) else routes[0]

    def routes(self, crowd: Crowd, depart_at: Millis, count: int) -> list[Route] | NoRoute:
        """The best, and then clearly different ones."""
        trip, objective = self._trip, self._trip.preferences.objective
        if missing := missing_stop(trip, self._stops):
            return missing
        if trip.reorder_via:
            return self.in_best_order(crowd, depart_at).routes(crowd, depart_at, count)
        planner = self._planner(crowd, depart_at)
        if (best := planner.best()) is None:
            return self._why_not(crowd, depart_at)
        ways = [best]
        if count > 1:
            others = alternatives_to(best, planner, objective, self._network.interiors)
            ways += sorted(islice(others, count - 1), key=lambda way: way.rank(objective))
        return [Route(way, trip, depart_at, crowd, self._network, self.order) for way in ways]

    def rewalk(self, crowd: Crowd, route: Route, depart_at: Millis) -> Route | None:
        way = self._planner(crowd, depart_at).rewalk(route.stages)
        return way and Route(way, route.trip, depart_at, crowd, self._network, route.order)

    def in_best_order(self, crowd: Crowd, depart_at: Millis) -> "TripQuery":
        """With its stops in the best order, or as they are unless another order is better."""
        trip, asked = self._trip, replace(self._trip.preferences, max_detour=None)
        as_given = TripQuery(self._network, replace(trip, reorder_via=False))
        if len(trip.via) < 2 or missing_stop(trip, self._stops):
            return as_given

        def stage_cost(source: int, target: int, after: float) -> tuple[float, float, float] | None:
            stops, time = self._stops.between(source, target), depart_at + round(after * SECOND)
            way = Planner(self._network, crowd, stops, asked, time).best()
            return way and (*way.rank(asked.objective), way.duration)

        def rank(query: TripQuery) -> tuple[float, ...]:
            way = query._planner(crowd, depart_at, asked).best()
            return (0, *(round(each, 6) for each in way.rank(asked.objective))) if way else (1,)

        if (order := best_order(len(trip.via), stage_cost)) is None:
            return as_given
        reordered = replace(trip, via=tuple(trip.via[stop] for stop in order), reorder_via=False)
        return min(as_given, TripQuery(self._network, reordered, order), key=rank)

    def free_duration(self, crowd: Crowd, depart_at: Millis) -> Millis:
        """Were nothing closed. 0 if there is no way even then."""
        if missing_stop(self._trip, self._stops):
            return 0
        way = self._planner(crowd, depart_at, closed=ALL_OPEN).best()
        return round(way.duration * SECOND) if way else 0

    def last_opening(self, crowd: Crowd, before: Millis) -> Millis:
        """The latest earlier departure that passes a door just before it closes, on a way that
        this door now bars. `NEVER` if there is none within a day."""
        obstacle = self._least_obstacle(crowd, before, "too_late_by")
        if obstacle is None or obstacle.too_late_by * SECOND > DAY:
            return NEVER
        obstacle, leave, late_by = obstacle.to_beat, before, obstacle.too_late_by
        # An earlier walk meets another crowd, and so takes another time to the door.
        for _ in range(_CORRECTIONS):
            leave -= floor(late_by * SECOND) + 1
            way = self._planner(crowd, leave, closed=ALL_OPEN).rewalk(obstacle.way.stages)
            _, reached = list(passings(way or obstacle.way, leave / SECOND))[obstacle.passing]
            if -1 / SECOND <= (late_by := reached - obstacle.closed_from) < 0:
                break
        # Where the crowd changes sharply, the corrections may not settle.
        return leave if leave < before else before - floor(obstacle.too_late_by * SECOND) - 1

    def _why_not(self, crowd: Crowd, depart_at: Millis) -> NoRoute:
        def is_possible(preferences: Preferences, closures_count: bool) -> bool:
            plainly = replace(preferences, objective=Objective.SHORTEST)
            closed = None if closures_count else ALL_OPEN
            return bool(self._planner(crowd, depart_at, plainly, closed).best())

        answer = why_not(self._trip.preferences, is_possible)
        if answer.depends_on_time and (closed := self._first_to_open(crowd, depart_at)):
            message = f"{answer.message} {closed.sentence(crowd.venue)}"
            return replace(answer, message=message, closed=closed)
        return answer

    def _first_to_open(self, crowd: Crowd, depart_at: Millis) -> ClosedDoor | None:
        obstacle = self._least_obstacle(crowd, depart_at, "too_early_by")
        return obstacle and closed_door(crowd, obstacle.arc, floor(obstacle.reached * SECOND))

    def _least_obstacle(self, crowd: Crowd, depart_at: Millis, by: str) -> Obstacle | None:
        return least_obstacle(
            lambda closed: self._planner(crowd, depart_at, closed=closed).best(),
            crowd.closed_at(depart_at),
            depart_at / SECOND,
            attrgetter(by),
        )

    def _planner(
        self,
        crowd: Crowd,
        depart_at: Millis,
        preferences: Preferences | None = None,
        closed: ClosedIntervals | None = None,
    ) -> Planner:
        asked = preferences or self._trip.preferences
        return Planner(self._network, crowd, self._stops, asked, depart_at, closed)
