"""The router's answers."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import count
from typing import NamedTuple

from crowdmodel.crowd import Crowd
from crowdmodel.instants import NEVER, SECOND, Millis
from crowdmodel.routing.closed_doors import ClosedDoor
from crowdmodel.routing.directions.steps import Step, steps_of
from crowdmodel.routing.end_doors import RouteWarning, warnings_at
from crowdmodel.routing.itinerary import Itinerary, Passages
from crowdmodel.routing.legs import Leg, Line, doors_between_legs, legs_of, lines_through
from crowdmodel.routing.limits import check_confidence
from crowdmodel.routing.network import Network
from crowdmodel.routing.search.ends import End
from crowdmodel.routing.trip import Trip
from crowdmodel.routing.uncertainty import duration_interval
from crowdmodel.routing.ways import Way
from crowdmodel.venue.geometry.clearance import ClearPath
from crowdmodel.venue.languages import check_language


class NoRouteReason(Enum):
    ORIGIN_OUTSIDE_VENUE = "ORIGIN_OUTSIDE_VENUE"
    DESTINATION_OUTSIDE_VENUE = "DESTINATION_OUTSIDE_VENUE"
    UNREACHABLE = "UNREACHABLE"
    NO_STEP_FREE_ROUTE = "NO_STEP_FREE_ROUTE"
    CLOSED = "CLOSED"
    RESTRICTED = "RESTRICTED"


@dataclass(frozen=True, slots=True)
class NoRoute:
    reason: NoRouteReason
    message: str
    depends_on_time: bool = False
    """Whether there would be a route, were nothing closed."""
    closed: ClosedDoor | None = None
    """Of the closed doors in the way, the one that opens soonest."""


class Visit(NamedTuple):
    """A route's stay at one of its stops."""

    stop: int
    """Its place in the `via` that was asked for."""
    end: End
    arrive_at: Millis
    leave_at: Millis


class Route:
    """In metres, seconds and people. Partitions and doors are indices into the venue's."""

    def __init__(
        self,
        way: Way,
        trip: Trip,
        depart_at: Millis,
        crowd: Crowd,
        network: Network,
        order: tuple[int, ...] | None = None,
    ) -> None:
        self.duration, self.contact, self.distance, self.stages, _ = way
        self.venue = network.venue
        self.depart_at = depart_at
        self.arrive_at = depart_at + round(way.duration * SECOND)
        self.data_time = crowd.data_time
        self.past_horizon = crowd.data_time != NEVER and self.arrive_at > crowd.horizon_end
        self.origin, self.destination = way.stages[0].start.point, way.stages[-1].end.point
        self.trip = trip
        """With its stops in the order in which they are visited."""
        self.order = order
        """Where each of those stood in the trip that was asked for. `None` if just there."""
        self._crowd, self._network = crowd, network
        self._paths: list[ClearPath] | None = None

    def __repr__(self) -> str:
        return f"<Route of {self.distance:.0f} m, {self.duration:.0f} s, {self.contact:.1f} people>"

    @cached_property
    def doors(self) -> tuple[int, ...]:
        """Those passed through, which leaves out one that is the start or the end."""
        return tuple(door for door in doors_between_legs(self.stages) if door is not None)

    @property
    def destination_door(self) -> int | None:
        door = self.stages[-1].end.door
        return door if door >= 0 else None

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        return tuple(legs_of(self.stages, self.depart_at, self._network.interiors))

    @property
    def visits(self) -> list[Visit]:
        """The stops, in the order in which they are made."""
        visits, legs = [], 0
        for number, stage in zip(self.order or count(), self.stages[:-1], strict=False):
            legs += len(stage.legs)
            leave_at = self.legs[legs].enter_at
            visits.append(Visit(number, stage.end, leave_at - round(stage.stay * SECOND), leave_at))
        return visits

    @property
    def warnings(self) -> list[RouteWarning]:
        """About a door that is its start or its end, and that the walker could not pass."""
        ends = (self.stages[0].start, self.depart_at), (self.stages[-1].end, self.arrive_at)
        walker = self.trip.preferences.walker
        return [each for end, time in ends for each in warnings_at(end, time, walker, self._crowd)]

    @property
    def itinerary(self) -> Itinerary:
        """What `Router.retrace` needs to make this route again."""
        stages = (
            Passages(stage.source, stage.target, tuple(stage.legs["entry_arc"][1:].tolist()))
            for stage in self.stages
        )
        return Itinerary(self.trip, tuple(stages))

    def duration_interval(self, coverage: float = 0.9) -> tuple[float, float]:
        """The seconds between which that share of real walks should last."""
        return duration_interval(self._crowd, self.stages, self.depart_at, coverage)

    def sure_arrival(self, confidence: float) -> Millis:
        """The time by which that share of real walks, from a half up, should have ended."""
        check_confidence(confidence)
        if confidence == 0.5:
            return self.arrive_at
        _, high = self.duration_interval(2 * confidence - 1)
        return max(self.arrive_at, self.depart_at + round(high * SECOND))

    def lines(self) -> list[Line]:
        """The line to draw, clear of walls. It is a little longer than `distance`."""
        return lines_through(point for path in self.paths for point in path.points)

    def steps(self, language: str | None = None) -> list[Step]:
        """Directions, whose figures add up to the route's. `language` is a BCP 47 tag."""
        check_language(language)
        return steps_of(self.stages, self.legs, self.paths, self._network.sightlines, language)

    @property
    def paths(self) -> list[ClearPath]:
        """Each leg's part of the line to draw."""
        # In Python 3.11, a `cached_property` would make every route wait for one slow line.
        if self._paths is None:
            self._paths = self._find_paths()
        return self._paths

    def _find_paths(self) -> list[ClearPath]:
        clear = self._network.clear_paths
        if not self.venue.door_spans:
            return [clear.path(leg.partition, leg.start, leg.end) for leg in self.legs]
        return [
            clear.path(
                leg.partition,
                clear.crossing(leg.entry, leg.start),
                clear.crossing(leg.exit, leg.end),
            )
            for leg in self.legs
        ]
