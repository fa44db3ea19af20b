"""One trip through one crowd: runs the search stage by stage, and picks among its results."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Records
from crowdmodel.crowd import Crowd, Estimator
from crowdmodel.instants import SECOND, Millis
from crowdmodel.routing.ends import End
from crowdmodel.routing.labels import Query
from crowdmodel.routing.network import Network
from crowdmodel.routing.search import search
from crowdmodel.routing.trip import Nearest, Objective, Preferences, Trip
from crowdmodel.routing.walking import FOUND, NEEDS_FORECAST, NEEDS_ROOM, Conditions, walk
from crowdmodel.shutters import Shutters

_ROUNDING = 1 + 1e-9

_FIRST_LOOK_AHEAD = 600.0
"""Seconds of forecast asked for at a time, or half as much again as was needed, if that is more."""


class Stage(NamedTuple):
    """From one stop of a trip to the next."""

    start: End
    end: End
    legs: Records
    distance: float


class Way(NamedTuple):
    """Its totals come first, in the order of `Objective`."""

    duration: float
    contact: float
    distance: float
    stages: tuple[Stage, ...]

    def rank(self, objective: Objective) -> tuple[float, float]:
        """Equal cost goes to the shorter path."""
        return self[:3][objective], self.distance


class Stops(NamedTuple):
    """For each stage of a trip, where it may start and where it may end."""

    sources: list[list[End]]
    targets: list[list[End]]
    named: list[int]
    """The partitions of the stops that were asked for one by one."""

    @classmethod
    def of(cls, network: Network, trip: Trip) -> Stops:
        sources = [network.ends.leaving(place) for place in (trip.origin, *trip.via)]
        targets = [network.ends.reaching(place) for place in (*trip.via, trip.destination)]
        named = targets[:-1] if isinstance(trip.destination, Nearest) else targets
        return cls(sources, targets, [ends[0].partition for ends in named if len(ends) == 1])


class Planner:
    def __init__(
        self,
        network: Network,
        crowd: Crowd,
        stops: Stops,
        preferences: Preferences,
        depart_at: Millis,
        shutters: Shutters | None = None,
    ) -> None:
        """Each stop must lie in the venue."""
        self.tolls = network.restrictions.tolls(preferences, stops.named)
        self._network, self._preferences = network, preferences
        self._depart = depart_at / SECOND
        self._speed = float(preferences.walker.speed)
        self._shutters = crowd.shutters_at(depart_at) if shutters is None else shutters
        local = preferences.estimator is Estimator.LOCAL
        within = network.joined_to(stops.sources[0][0].partition) if local else None
        self._forecast = crowd.forecasts.of(preferences.estimator, within)
        self._timeline = self._forecast.through(self._depart)
        self._stages = [
            (sources, targets, network.ends.span(sources, targets))
            for sources, targets in zip(
                map(self._walkable, stops.sources), map(self._walkable, stops.targets), strict=True
            )
            if sources and targets
        ]
        self._is_possible = len(self._stages) == len(stops.sources)
        self._shortest: Way | None = None

    def best(self) -> Way | None:
        """One label a door can miss a way that another objective's search finds. So each
        objective also runs those simpler than itself, and is never beaten by them."""
        objective = self._preferences.objective
        self._shortest = self.way(Objective.SHORTEST, self.tolls)
        ways = [self._shortest] if self._shortest else []
        if not ways and not len(self._shutters.spans):
            return None
        if len(self._shutters.spans):
            # A door may shut before the shortest way gets there, yet after the fastest does.
            ways += filter(None, [self.way(Objective.FASTEST, self.tolls)])
            self._shortest = min(ways, key=lambda way: way.distance, default=None)
        for rival in (Objective.FASTEST, Objective.LEAST_CROWDED)[: _RIVALS[objective]]:
            ways = [way for way in ways if self.is_within_detour(way)]
            to_beat = min((way.rank(rival)[0] for way in ways), default=math.inf)
            ways += filter(None, [self.way(rival, self.tolls, to_beat)])
        return min(ways, key=lambda way: way.rank(objective), default=None)

    def is_within_detour(self, way: Way) -> bool:
        detour = self._preferences.max_detour
        if detour is None or self._shortest is None:
            return True
        return way.distance <= self._shortest.distance * detour * _ROUNDING

    def way(self, objective: Objective, tolls: Floats, to_beat: float = math.inf) -> Way | None:
        """One search for each stage, within the detour bound once `best` has set it."""
        if not self._is_possible:
            return None
        way = Way(0.0, 0.0, 0.0, ())
        for number, (sources, targets, span) in enumerate(self._stages):
            depart = self._depart + way.duration
            per_metre = self._least_cost_per_metre(objective)
            query = Query(
                int(objective), depart, per_metre, to_beat * _ROUNDING, self._bound(number)
            )
            while True:
                frontier = self._network.frontier()
                found = search(self._network.graph, self._conditions(tolls), span, query, frontier)
                status, duration, contact, distance = found.outcome
                if status == NEEDS_FORECAST:
                    self._look_ahead(way.duration + duration)
                elif status == NEEDS_ROOM:
                    self._network.enlarge_frontier()
                else:
                    break
            if status != FOUND:
                return None
            legs = frontier.legs[: found.legs].copy()
            stage = Stage(sources[found.source], targets[found.target], legs, distance)
            way = _extended(way, stage, duration, contact)
        return way

    def rewalk(self, stages: Sequence[Stage]) -> Way | None:
        """The same legs, if they can still be walked."""
        way = Way(0.0, 0.0, 0.0, ())
        for stage in stages:
            graph, legs, depart = (
                self._network.graph,
                stage.legs.copy(),
                self._depart + way.duration,
            )
            outcome = walk(graph, self._conditions(self.tolls), legs, depart)
            while outcome.status == NEEDS_FORECAST:
                self._look_ahead(way.duration + outcome.duration)
                outcome = walk(graph, self._conditions(self.tolls), legs, depart)
            if outcome.status != FOUND:
                return None
            way = _extended(way, stage._replace(legs=legs), outcome.duration, outcome.contact)
        return way

    def _walkable(self, ends: list[End]) -> list[End]:
        if not self._preferences.walker.step_free:
            return ends
        return [end for end in ends if not self._network.venue.partitions[end.partition].has_steps]

    def _bound(self, stage: int) -> float:
        detour = self._preferences.max_detour
        if detour is None or self._shortest is None:
            return np.inf
        return self._shortest.stages[stage].distance * detour * _ROUNDING

    def _least_cost_per_metre(self, objective: Objective) -> float:
        if objective is Objective.FASTEST:
            return self._network.paces.least_seconds_per_metre(self._speed)
        return 1.0 if objective is Objective.SHORTEST else 0.0

    def _conditions(self, tolls: Floats) -> Conditions:
        return Conditions(self._timeline, self._shutters, tolls, self._speed)

    def _look_ahead(self, elapsed: float) -> None:
        ahead = max(1.5 * elapsed, elapsed + _FIRST_LOOK_AHEAD)
        self._timeline = self._forecast.through(self._depart + ahead)


_RIVALS = {Objective.SHORTEST: 0, Objective.FASTEST: 1, Objective.LEAST_CROWDED: 2}


def _extended(way: Way, stage: Stage, duration: float, contact: float) -> Way:
    totals = way.duration + duration, way.contact + contact, way.distance + stage.distance
    return Way(*totals, (*way.stages, stage))
