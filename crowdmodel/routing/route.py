"""The router's answers."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from crowdmodel.crowd import Crowd
from crowdmodel.instants import NEVER, SECOND, Millis
from crowdmodel.routing.directions.steps import Step, steps_of
from crowdmodel.routing.legs import Leg, Line, doors_between_legs, legs_of, lines_of
from crowdmodel.routing.ways import Way
from crowdmodel.venue.geometry.interiors import Interiors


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


class Route:
    """In metres, seconds and people. Partitions and doors are indices into the venue's."""

    def __init__(self, way: Way, depart_at: Millis, crowd: Crowd, interiors: Interiors) -> None:
        self.duration, self.contact, self.distance, self.stages, _ = way
        self.venue = interiors.venue
        self.depart_at = depart_at
        self.arrive_at = depart_at + round(way.duration * SECOND)
        self.data_time = crowd.data_time
        self.past_horizon = crowd.data_time != NEVER and self.arrive_at > crowd.horizon_end
        self.origin, self.destination = way.stages[0].start.point, way.stages[-1].end.point
        self._interiors = interiors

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
        return tuple(legs_of(self.stages, self.depart_at, self._interiors))

    def lines(self) -> list[Line]:
        return lines_of(self.legs)

    def steps(self) -> list[Step]:
        """Directions. Their figures add up to the route's."""
        return steps_of(self.stages, self.legs, self._interiors)
