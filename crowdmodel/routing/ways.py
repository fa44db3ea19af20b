"""A trip's stops, and a way through them, as the planner holds them."""

from __future__ import annotations

from typing import NamedTuple

from crowdmodel.arrays import Records
from crowdmodel.routing.search.costs import SHORT_CUT_PENALTIES
from crowdmodel.routing.search.ends import End, Ends
from crowdmodel.routing.search.graph import NOWHERE
from crowdmodel.routing.search.walking import Outcome
from crowdmodel.routing.trip import DoorId, Nearest, Objective, Trip
from crowdmodel.venue.plan import Point


class Stops(NamedTuple):
    """For each stage of a trip, where it may start and where it may end."""

    sources: list[list[End]]
    targets: list[list[End]]
    named: list[int]
    """The partitions that were asked for by name or by a point, and so are not avoided."""
    outer_arcs: list[int]
    """Through the doors to the outside that were asked for by name."""
    stays: list[float]
    """Seconds at the end of each stage."""

    @classmethod
    def of(cls, ends: Ends, trip: Trip) -> Stops:
        asked, last = trip.preferences, trip.destination
        sources, targets, stays = [ends.leaving(ends.reaching(trip.origin, asked))], [], []
        for stop in trip.stops if trip.via else ():
            targets.append(ends.reaching(stop.place, asked))
            sources.append(ends.leaving(targets[-1], after_stop=True))
            stays.append(stop.stay)
        targets.append(ends.reaching(last, asked))
        named = by_name = targets
        if isinstance(last, Nearest):
            named = targets[:-1]
            by_name = named + [
                ends.reaching(p, asked) for p in last.places if isinstance(p, DoorId)
            ]
        return cls(
            sources,
            targets,
            [each[0].partition for each in named if len(each) == 1],
            [
                each[0].arc
                for each in sources + by_name
                if len(each) == 1 and each[0].arc != NOWHERE
            ],
            [*stays, 0.0],
        )

    def between(self, source: int, target: int) -> Stops:
        """One stage, from any of the sources to any of the targets."""
        ends = [self.sources[source]], [self.targets[target]]
        return Stops(*ends, self.named, self.outer_arcs, [self.stays[target]])


class Stage(NamedTuple):
    """From one stop of a trip to the next."""

    start: End
    end: End
    legs: Records
    distance: float
    stay: float = 0.0
    """Seconds at its end."""
    source: int = 0
    target: int = 0
    """Which of the stage's possible starts and ends it has."""
    crossings: tuple[Point, ...] = ()
    """Where it passes from each leg to the next. Empty if that is always at the door's position."""


class Way(NamedTuple):
    """Its totals come first, in the order of `Objective`."""

    duration: float = 0.0
    contact: float = 0.0
    distance: float = 0.0
    stages: tuple[Stage, ...] = ()
    short_cuts: int = 0
    """Crossings of partitions that are not to be passed through."""

    def rank(self, objective: Objective) -> tuple[float, float]:
        """Its cost, and then its distance: equal cost goes to the shorter path."""
        penalty = self.short_cuts * SHORT_CUT_PENALTIES[objective]
        return self[:3][objective] + penalty, self.distance

    def then(self, stage: Stage, walked: Outcome) -> Way:
        return Way(
            self.duration + walked.duration + stage.stay,
            self.contact + walked.contact,
            self.distance + walked.distance,
            (*self.stages, stage),
            self.short_cuts + walked.short_cuts,
        )
