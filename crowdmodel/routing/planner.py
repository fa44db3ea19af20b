"""One trip through one crowd: runs the search stage by stage, and picks among its results."""

import math
from collections.abc import Sequence

import numpy as np

from crowdmodel.arrays import Floats, Records
from crowdmodel.crowd import Crowd, Estimator
from crowdmodel.instants import SECOND, Millis
from crowdmodel.routing.network import Network
from crowdmodel.routing.search.costs import SHORT_CUT_PENALTIES
from crowdmodel.routing.search.dijkstra import Found, search
from crowdmodel.routing.search.ends import End, SearchEnds
from crowdmodel.routing.search.labels import SearchQuery
from crowdmodel.routing.search.walking import FOUND, NEEDS_FORECAST, NEEDS_MEMORY, Conditions, walk
from crowdmodel.routing.straightening import straightened
from crowdmodel.routing.trip import Objective, Preferences
from crowdmodel.routing.ways import Stage, Stops, Way
from crowdmodel.venue.closed_intervals import ClosedIntervals

_AFTER_SHORTEST = {
    Objective.SHORTEST: (),
    Objective.FASTEST: (Objective.FASTEST,),
    Objective.LEAST_CROWDED: (Objective.FASTEST, Objective.LEAST_CROWDED),
}
"""One label a door can miss a way that another objective's search finds. So each objective runs
the simpler ones first, and is never beaten by them."""

_ROUNDING = 1 + 1e-9

_LOOK_AHEAD = 900.0
"""Seconds of forecast asked for at a time, or half as much again as the walk so far if more."""


class Planner:
    def __init__(
        self,
        network: Network,
        crowd: Crowd,
        stops: Stops,
        preferences: Preferences,
        depart_at: Millis,
        closed: ClosedIntervals | None = None,
    ) -> None:
        """Each stop must lie in the venue. `closed` replaces the crowd's."""
        self.penalties = network.restrictions.penalties(preferences, stops.named)
        if stops.outer_arcs:
            self.penalties = network.restrictions.with_outer_doors(
                self.penalties, stops.outer_arcs, preferences.walker
            )
        self._network, self._preferences = network, preferences
        self._depart = depart_at / SECOND
        self._speed = float(preferences.walker.speed)
        self._max_wait = float(preferences.max_wait)
        self._closed_at = crowd.closed_at if closed is None else lambda _: closed
        local = preferences.estimator is Estimator.LOCAL
        within = network.joined_to(stops.sources[0][0].partition) if local else None
        self._forecast = crowd.forecasts.of(preferences.estimator, within)
        self._timeline = self._forecast.through(self._depart + _LOOK_AHEAD)
        self._closed = self._closed_at(depart_at)
        self._stays = stops.stays
        sources, targets = stops.sources, stops.targets
        if preferences.walker.step_free:
            sources, targets = ([*map(self._step_free, ends)] for ends in (sources, targets))
        self.ends = list(zip(sources, targets, strict=True))
        """For each stage, where this walker may start it and end it."""
        possible = all(map(all, self.ends))
        self._spans = [network.ends.pack(*ends) for ends in self.ends] if possible else []
        self._longest = [math.inf] * len(self._spans)

    def best(self) -> Way | None:
        """It also sets the detour bound for any `way` asked for afterwards."""
        ways = [self.way(Objective.SHORTEST, self.penalties)]
        if len(self._closed.spans):
            # A door may shut before the shortest way gets there, yet after the fastest does.
            ways.append(self.way(Objective.FASTEST, self.penalties))
        found = [way for way in ways if way]
        if not found:
            return None
        if detour := self._preferences.max_detour:
            shortest = min(found, key=lambda way: way.rank(Objective.SHORTEST))
            self._longest = [stage.distance * detour * _ROUNDING for stage in shortest.stages]
            found = [way for way in found if way.distance <= sum(self._longest)]
        objective = self._preferences.objective
        for each in _AFTER_SHORTEST[objective]:
            if way := self.way(each, self.penalties, min(way.rank(each)[0] for way in found)):
                found.append(way)
        if self._network.venue.door_spans:
            distinct = {way.distance: way for way in found}.values()
            return min(map(self.finished, distinct), key=lambda way: way.rank(objective))
        return self.finished(min(found, key=lambda way: way.rank(objective)))

    def finished(self, way: Way) -> Way:
        """With the points that the search leaves open: just inside the nearest place's door, and
        on each open edge."""
        last = way.stages[-1]
        end = self._network.ends.settled(last.end, last.start, last.legs)
        if end is not last.end:
            way = way._replace(stages=(*way.stages[:-1], last._replace(end=end)))
        if not self._network.venue.door_spans:
            return way
        stages = [straightened(stage, self._network.interiors) for stage in way.stages]
        # Being quicker can bring the walker to a door before it opens.
        return self.rewalk(stages) or way

    def way(self, objective: Objective, penalties: Floats, to_beat: float = math.inf) -> Way | None:
        """One search for each stage."""
        way, per_metre = Way(), self._least_cost_per_metre(objective)
        highest, short_cut = to_beat * _ROUNDING, SHORT_CUT_PENALTIES[objective]
        for stage, span in enumerate(self._spans):
            depart, longest = self._depart + way.duration, self._longest[stage]
            query = SearchQuery(int(objective), depart, per_metre, highest, longest, short_cut)
            found, legs = self._search(span, query, penalties)
            if found.outcome.status != FOUND:
                return None
            way = way.then(self._stage(stage, found, legs), found.outcome)
        return way if way.stages else None

    def rewalk(self, stages: Sequence[Stage]) -> Way | None:
        """The same legs, if they can still be walked."""
        way, graph = Way(), self._network.graph
        for stage in stages:
            legs, depart = _copy(stage.legs), self._depart + way.duration
            outcome = walk(graph, self._conditions(self.penalties, depart), legs, depart)
            while outcome.status == NEEDS_FORECAST:
                self._look_past(depart + outcome.duration)
                outcome = walk(graph, self._conditions(self.penalties, depart), legs, depart)
            if outcome.status != FOUND:
                return None
            way = way.then(stage._replace(legs=legs, distance=outcome.distance), outcome)
        return way

    def _stage(self, number: int, found: Found, legs: Records) -> Stage:
        (sources, targets), stay = self.ends[number], self._stays[number]
        start, end = sources[found.source], targets[found.target]
        return Stage(start, end, legs, found.outcome.distance, stay, found.source, found.target)

    def _search(
        self, span: SearchEnds, query: SearchQuery, penalties: Floats
    ) -> tuple[Found, Records]:
        """The kernel can neither forecast nor allocate. When it must, it is started again."""
        frontier = self._network.frontier()
        while True:
            conditions = self._conditions(penalties, query.depart)
            found = search(self._network.graph, conditions, span, query, frontier)
            if found.outcome.status == NEEDS_FORECAST:
                self._look_past(query.depart + found.outcome.duration)
            elif found.outcome.status == NEEDS_MEMORY:
                frontier = self._network.larger_than(frontier)
            else:
                return found, _copy(frontier.legs[: found.legs])

    def _step_free(self, ends: list[End]) -> list[End]:
        return [end for end in ends if not self._network.venue.partitions[end.partition].has_steps]

    def _least_cost_per_metre(self, objective: Objective) -> float:
        if objective is Objective.FASTEST:
            return self._network.paces.least_seconds_per_metre(self._speed)
        return 1.0 if objective is Objective.SHORTEST else 0.0

    def _conditions(self, penalties: Floats, depart: float) -> Conditions:
        closed = self._closed if depart == self._depart else self._closed_at(int(depart * SECOND))
        slowings = self._network.slowings(self._forecast, self._timeline)
        return Conditions(self._timeline, slowings, closed, penalties, self._speed, self._max_wait)

    def _look_past(self, time: float) -> None:
        self._timeline = self._forecast.through(time + max((time - self._depart) / 2, _LOOK_AHEAD))


def _copy(legs: Records) -> Records:
    # NumPy copies records field by field, which takes several times as long.
    return np.frombuffer(bytearray(legs.tobytes()), legs.dtype)
