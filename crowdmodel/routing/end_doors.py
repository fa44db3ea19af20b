"""Warnings about a door at which a route starts, stops or ends, but which it does not pass."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from crowdmodel.crowd import Crowd
from crowdmodel.instants import Millis
from crowdmodel.routing.closed_doors import ClosedDoor, closed_door
from crowdmodel.routing.search.ends import End
from crowdmodel.routing.search.graph import NOWHERE
from crowdmodel.routing.trip import Walker


class WarningKind(Enum):
    CLOSED = "CLOSED"
    NOT_STEP_FREE = "NOT_STEP_FREE"
    STAFF_ONLY = "STAFF_ONLY"
    WRONG_WAY = "WRONG_WAY"


@dataclass(frozen=True, slots=True)
class RouteWarning:
    kind: WarningKind
    door: int
    message: str
    closed: ClosedDoor | None = None


def warnings_at(end: End, time: Millis, walker: Walker, crowd: Crowd) -> Iterator[RouteWarning]:
    """What would stop the walker from passing the door that an end is at, if it is at one."""
    if end.door == NOWHERE:
        return
    venue, door = crowd.venue, crowd.venue.doors[end.door]
    name, outward = door.name or "The door", venue.door_sides[end.door, 0] != end.partition
    arc = 2 * end.door + int(outward) if end.arc == NOWHERE else end.arc
    if end.arc == NOWHERE and (closed := closed_door(crowd, arc, time)):
        yield RouteWarning(WarningKind.CLOSED, end.door, closed.sentence(venue), closed)
    if walker.step_free and not door.step_free:
        yield RouteWarning(WarningKind.NOT_STEP_FREE, end.door, f"{name} is not step-free.")
    if door.staff_only and not walker.staff:
        yield RouteWarning(WarningKind.STAFF_ONLY, end.door, f"{name} is for staff only.")
    if venue.wrong_way_arcs[arc]:
        yield RouteWarning(WarningKind.WRONG_WAY, end.door, f"{name} opens the other way only.")
