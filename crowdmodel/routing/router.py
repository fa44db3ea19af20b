"""The questions that can be asked about ways through a venue."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from crowdmodel.arrays import Floats
from crowdmodel.crowd import Crowd
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis
from crowdmodel.routing.following.follower import progress_along, retraced
from crowdmodel.routing.following.progress import Progress
from crowdmodel.routing.itinerary import Itinerary
from crowdmodel.routing.limits import (
    MOST_ALTERNATIVES,
    MOST_DEPARTURES,
    MOST_MATRIX_CELLS,
    check_confidence,
    check_limit,
)
from crowdmodel.routing.network import Network
from crowdmodel.routing.queries.departures import Deadline, latest_departure, latest_in_best_order
from crowdmodel.routing.queries.trip_query import TripQuery
from crowdmodel.routing.route import NoRoute, Route
from crowdmodel.routing.search.costs import Lag
from crowdmodel.routing.trip import Place, Preferences, Trip
from crowdmodel.venue import Venue
from crowdmodel.venue.geometry.locating import Snap
from crowdmodel.venue.plan import Point


class Router:
    """Build one for each floor plan. Threads may share it.

    Times are milliseconds since the epoch. A trip that cannot be made gets a `NoRoute`, and one
    that names an unknown id raises `NotFoundError`.
    """

    def __init__(self, venue: Venue, *, lag: Lag | None = None) -> None:
        """`lag` replaces the paper's Equation 2."""
        self.venue = venue
        self._network = Network(venue, lag)

    def route(self, crowd: Crowd, trip: Trip, depart_at: Millis) -> Route | NoRoute:
        """The best way by the trip's objective (Algorithms 3 and 4).

        Each partition is judged by its forecast crowd at the time when the walker enters it, and
        each door by whether it is closed when the walker gets there.
        """
        return self._query(crowd, trip).route(crowd, depart_at)

    def alternatives(
        self, crowd: Crowd, trip: Trip, depart_at: Millis, count: int = MOST_ALTERNATIVES
    ) -> list[Route] | NoRoute:
        """The best route, then clearly different ones, up to `count` in all.

        Each shares under 70% of its length with each one before it, and takes at most 1.5 times
        as long as the best.
        """
        check_limit(count, MOST_ALTERNATIVES, "routes to choose from")
        if count < 1:
            raise InvalidInputError(f"ask for at least one route, not {count}")
        return self._query(crowd, trip).routes(crowd, depart_at, count)

    def matrix(
        self,
        crowd: Crowd,
        origins: Sequence[Place],
        destinations: Sequence[Place],
        depart_at: Millis,
        preferences: Preferences | None = None,
    ) -> list[list[Route | NoRoute]]:
        """A row for each origin, with the best route to each destination."""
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
        self,
        crowd_at: Callable[[Millis], Crowd],
        trip: Trip,
        arrive_by: Millis,
        confidence: float = 0.5,
    ) -> Route | NoRoute:
        """The route that leaves last, within a day, and still arrives by that time.

        `crowd_at` gives the crowd by which to judge a departure at some time. `confidence` is the
        share of real walks that should be in time.
        """
        check_confidence(confidence)
        crowd_at = lru_cache(maxsize=1)(crowd_at)
        last = crowd_at(arrive_by)
        query = self._query(last, trip)

        def search(
            query: TripQuery, judge: Callable[[Millis], Crowd], first_try: Millis
        ) -> Route | NoRoute:
            deadline = Deadline(
                arrive_by,
                lambda at: query.route(self._checked(judge(at)), at),
                lambda at: query.last_opening(self._checked(judge(at)), at),
                lambda route: route.sure_arrival(confidence),
            )
            return latest_departure(deadline, first_try)

        # Each earlier crowd may cost a replay, so the last one serves to cross closed hours.
        def roughly(query: TripQuery) -> Route | NoRoute:
            return search(query, lambda _: last, arrive_by)

        if trip.reorder_via:
            query, rough = latest_in_best_order(query, last, arrive_by, roughly)
        else:
            rough = roughly(query)
        if isinstance(rough, NoRoute) or crowd_at(rough.depart_at) is last:
            return rough
        return search(query, crowd_at, rough.sure_arrival(confidence))

    def departures(
        self, crowd: Crowd, trip: Trip, earliest: Millis, latest: Millis, step: Millis
    ) -> list[Route | NoRoute]:
        """The best route at each `step` from `earliest` to `latest`. See `best_departure`."""
        if step <= 0 or latest < earliest:
            raise InvalidInputError(
                "a window needs a step above 0, and must not end before it starts"
            )
        times = range(earliest, latest + 1, step)
        check_limit(len(times), MOST_DEPARTURES, "departures in a window")
        query = self._query(crowd, trip)
        return [query.route(crowd, time) for time in times]

    def rewalk(self, crowd: Crowd, trip: Trip, route: Route, depart_at: Millis) -> Route | None:
        """One of this router's routes under another crowd or time, or `None` if it is shut."""
        self._check_same_plan(route.venue, "route")
        return self._query(crowd, trip).rewalk(crowd, route, depart_at)

    def retrace(self, crowd: Crowd, itinerary: Itinerary, depart_at: Millis) -> Route:
        """A route of this floor plan, made again from its itinerary, as if nothing were closed."""
        return retraced(self._network, self._checked(crowd), itinerary, depart_at)

    def progress(
        self, crowd: Crowd, route: Route, position: Point, at: Millis, from_step: int = 0
    ) -> Progress | None:
        """How far a walker has come along a route, and what is left of it at that time.

        Steps before `from_step` are left out, which tells the way back from the way there.
        `None` if no step after it is on the walker's level.
        """
        self._check_same_plan(route.venue, "route")
        return progress_along(self._network, self._checked(crowd), route, position, at, from_step)

    def locate(self, point: Point) -> int | None:
        """The smallest partition on the point's level that contains it."""
        return self._network.locator.locate(point)

    def snap(self, point: Point, preferences: Preferences) -> Snap | None:
        """Where a route with these preferences would put a point, if in any partition."""
        return self._network.ends.snap(point, preferences)

    def locate_point_of_interest(self, index: int) -> Snap | None:
        """Where a walker stands at it. `None` if it is over 3 m from any floor."""
        return self._network.locator.points_of_interest[index]

    def anchor(self, partition: int) -> Point:
        """The point inside a partition that stands for it."""
        return self._network.locator.anchor(partition)

    def distances_within(self, partition: int) -> Floats:
        """(doors, doors): metres between its doors, in the order of `Venue.partition_doors`."""
        return self._network.interiors.between_doors(partition).copy()

    def distances_to_doors(self, partition: int, point: Point) -> Floats:
        """Metres from a point in a partition to each of its doors."""
        return self._network.interiors.to_doors(partition, point)

    def line_within(self, partition: int, start: Point, end: Point) -> list[Point]:
        """The shortest line between two points that stays inside a partition."""
        return list(self._network.interiors.line(partition, start, end))

    def _query(self, crowd: Crowd, trip: Trip) -> TripQuery:
        self._check_same_plan(crowd.venue, "crowd")
        return TripQuery(self._network, trip)

    def _checked(self, crowd: Crowd) -> Crowd:
        self._check_same_plan(crowd.venue, "crowd")
        return crowd

    def _check_same_plan(self, venue: Venue, of: str) -> None:
        # The kernels check no bounds, so arrays of two venues must never meet there.
        if venue is not self.venue and venue != self.venue:
            raise InvalidInputError(f"the {of} and the router are of different floor plans")
