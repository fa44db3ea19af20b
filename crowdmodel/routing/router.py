"""The questions that can be asked about ways through a venue."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from crowdmodel.arrays import Floats
from crowdmodel.crowd import Crowd
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis
from crowdmodel.routing.alternatives import alternatives_to
from crowdmodel.routing.departures import latest_departure
from crowdmodel.routing.limits import (
    MOST_ALTERNATIVES,
    MOST_DEPARTURES,
    MOST_MATRIX_CELLS,
    check_limit,
)
from crowdmodel.routing.network import Network
from crowdmodel.routing.planner import Planner
from crowdmodel.routing.reasons import missing_stop, why_not
from crowdmodel.routing.route import NoRoute, Route
from crowdmodel.routing.search.costs import Lag
from crowdmodel.routing.trip import Objective, Place, Preferences, Trip
from crowdmodel.routing.ways import Stops, Way
from crowdmodel.venue import Venue
from crowdmodel.venue.closed_intervals import ALL_OPEN
from crowdmodel.venue.plan import Point


class Router:
    """Build one for each floor plan. Threads may share it."""

    def __init__(self, venue: Venue, *, lag: Lag | None = None) -> None:
        """`lag` replaces the paper's Equation 2."""
        self.venue = venue
        self._network = Network(venue, lag)

    def route(self, crowd: Crowd, trip: Trip, depart_at: Millis) -> Route | NoRoute:
        return self._route(crowd, trip, Stops.of(self._network.ends, trip), depart_at)

    def alternatives(
        self, crowd: Crowd, trip: Trip, depart_at: Millis, count: int = MOST_ALTERNATIVES
    ) -> list[Route] | NoRoute:
        """The best route, then clearly different ones, up to `count` in all."""
        check_limit(count, MOST_ALTERNATIVES, "routes to choose from")
        if count < 1:
            raise InvalidInputError(f"ask for at least one route, not {count}")
        planned = self._plan(crowd, trip, Stops.of(self._network.ends, trip), depart_at)
        if isinstance(planned, NoRoute):
            return planned
        (planner, best), interiors = planned, self._network.interiors
        objective = trip.preferences.objective
        others = islice(alternatives_to(best, planner, objective, interiors), count - 1)
        ways = [best, *sorted(others, key=lambda way: way.rank(objective))]
        return [Route(way, depart_at, crowd, interiors) for way in ways]

    def matrix(
        self,
        crowd: Crowd,
        origins: Sequence[Place],
        destinations: Sequence[Place],
        depart_at: Millis,
        preferences: Preferences | None = None,
    ) -> list[list[Route | NoRoute]]:
        """A row for each origin."""
        check_limit(len(origins) * len(destinations), MOST_MATRIX_CELLS, "cells in a matrix")
        preferences = preferences or Preferences()
        return [
            [
                self.route(crowd, Trip(origin, end, (), preferences), depart_at)
                for end in destinations
            ]
            for origin in origins
        ]

    def latest_departure(
        self, crowd_at: Callable[[Millis], Crowd], trip: Trip, arrive_by: Millis
    ) -> Route | NoRoute:
        """`crowd_at` gives the crowd by which to judge a departure at that time."""
        stops = Stops.of(self._network.ends, trip)
        crowd_at = lru_cache(maxsize=1)(crowd_at)
        last = crowd_at(arrive_by)

        def search(judge: Callable[[Millis], Crowd], first_try: Millis) -> Route | NoRoute:
            return latest_departure(
                lambda at: self._route(judge(at), trip, stops, at),
                arrive_by,
                last.last_closing_before,
                first_try,
            )

        # Each earlier crowd may cost a replay, so the last one serves to cross closed hours.
        rough = search(lambda _: last, arrive_by)
        if isinstance(rough, NoRoute) or crowd_at(rough.depart_at) is last:
            return rough
        return search(crowd_at, rough.arrive_at)

    def departures(
        self, crowd: Crowd, trip: Trip, earliest: Millis, latest: Millis, step: Millis
    ) -> list[Route | NoRoute]:
        if step <= 0 or latest < earliest:
            raise InvalidInputError(
                "a window needs a step above 0, and must not end before it starts"
            )
        times = range(earliest, latest + 1, step)
        check_limit(len(times), MOST_DEPARTURES, "departures in a window")
        stops = Stops.of(self._network.ends, trip)
        return [self._route(crowd, trip, stops, time) for time in times]

    def rewalk(self, crowd: Crowd, trip: Trip, route: Route, depart_at: Millis) -> Route | None:
        """One of this router's routes under another crowd or time, or `None` if it is shut."""
        self._check_same_plan(crowd.venue, "crowd")
        self._check_same_plan(route.venue, "route")
        stops = Stops.of(self._network.ends, trip)
        way = Planner(self._network, crowd, stops, trip.preferences, depart_at).rewalk(route.stages)
        return way and Route(way, depart_at, crowd, self._network.interiors)

    def locate(self, point: Point) -> int | None:
        """The smallest partition on the point's level that contains it."""
        return self._network.locator.locate(point)

    def anchor(self, partition: int) -> Point:
        """The point inside a partition that stands for it."""
        return self._network.locator.anchor(partition)

    def distances_within(self, partition: int) -> Floats:
        """(doors, doors), in the order of `Venue.partition_doors`."""
        return self._network.interiors.between_doors(partition).copy()

    def distances_to_doors(self, partition: int, point: Point) -> Floats:
        return self._network.interiors.to_doors(partition, point)

    def line_within(self, partition: int, start: Point, end: Point) -> list[Point]:
        return list(self._network.interiors.line(partition, start, end))

    def _route(self, crowd: Crowd, trip: Trip, stops: Stops, depart_at: Millis) -> Route | NoRoute:
        planned = self._plan(crowd, trip, stops, depart_at)
        if isinstance(planned, NoRoute):
            return planned
        return Route(planned[1], depart_at, crowd, self._network.interiors)

    def _plan(
        self, crowd: Crowd, trip: Trip, stops: Stops, depart_at: Millis
    ) -> tuple[Planner, Way] | NoRoute:
        self._check_same_plan(crowd.venue, "crowd")
        if missing := missing_stop(trip, stops):
            return missing
        planner = Planner(self._network, crowd, stops, trip.preferences, depart_at)
        if way := planner.best():
            return planner, way

        def is_possible(preferences: Preferences, closures_count: bool) -> bool:
            plainly = replace(preferences, objective=Objective.SHORTEST)
            closed = None if closures_count else ALL_OPEN
            return bool(Planner(self._network, crowd, stops, plainly, depart_at, closed).best())

        return why_not(trip.preferences, is_possible)

    def _check_same_plan(self, venue: Venue, of: str) -> None:
        # The kernels check no bounds, so arrays of two venues must never meet there.
        if venue is not self.venue and venue != self.venue:
            raise InvalidInputError(f"the {of} and the router are of different floor plans")
