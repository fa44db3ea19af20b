"""A trip's stops, and a way through them, as the planner holds them."""

from __future__ import annotations

from typing import NamedTuple

from crowdmodel.arrays import Records
from crowdmodel.routing.search.ends import End, Ends
from crowdmodel.routing.search.walking import Outcome
from crowdmodel.routing.trip import Nearest, Objective, Trip


class Stops(NamedTuple):
    """For each stage of a trip, where it may start and where it may end."""

    sources: list[list[End]]
    targets: list[list[End]]
    named: list[int]
    """The partitions that were asked for by name or by a point, and so are not avoided."""

    @classmethod
    def of(cls, ends: Ends, trip: Trip) -> Stops:
        sources = [ends.leaving(place) for place in (trip.origin, *trip.via)]
        targets = [ends.reaching(place) for place in (*trip.via, trip.destination)]
        named = targets[:-1] if isinstance(trip.destination, Nearest) else targets
        return cls(sources, targets, [each[0].partition for each in named if len(each) == 1])


class Stage(NamedTuple):
    """From one stop of a trip to the next."""

    start: End
    end: End
    legs: Records
    distance: float


class Way(NamedTuple):
    """Its totals come first, in the order of `Objective`."""

    duration: float = 0.0
    contact: float = 0.0
    distance: float = 0.0
    stages: tuple[Stage, ...] = ()

    def rank(self, objective: Objective) -> tuple[float, float]:
        """Equal cost goes to the shorter path."""
        return self[:3][objective], self.distance

    def then(self, start: End, end: End, legs: Records, walked: Outcome) -> Way:
        return Way(
            self.duration + walked.duration,
            self.contact + walked.contact,
            self.distance + walked.distance,
            (*self.stages, Stage(start, end, legs, walked.distance)),
        )
