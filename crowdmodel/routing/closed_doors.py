"""Why a door is closed and until when, for people to read."""

from dataclasses import dataclass

from crowdmodel.crowd import Crowd
from crowdmodel.instants import DAY, LATEST, SECOND, Millis, to_datetime, to_millis
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.plan import Closure, Door, Partition

_WEEK = 7 * DAY


@dataclass(frozen=True, slots=True)
class ClosedDoor:
    """A door that is closed when the walker would reach it."""

    door: int
    partition: int | None
    """The one behind it, if it is that which is closed."""
    closure: Closure | None
    """`None` where the cause is opening hours."""
    at: Millis
    until: Millis | None
    """When it can next be passed. `None` if no such time is known."""

    def sentence(self, venue: Venue) -> str:
        place: Door | Partition = venue.doors[self.door]
        if self.partition is not None:
            place = venue.partitions[self.partition]
        name = place.name or ("A door" if self.partition is None else "A room")
        words = f"{name} is closed"
        if self.until is not None:
            at, until = (to_datetime(t).astimezone(venue.zone_info) for t in (self.at, self.until))
            words += f" until {until:%H:%M}" + (
                "" if until.date() == at.date() else f" on {until:%F}"
            )
        reason = self.closure.reason if self.closure else "outside its opening hours"
        return f"{words} ({reason})." if reason else f"{words}."


def closed_door(crowd: Crowd, arc: int, at: Millis) -> ClosedDoor | None:
    """What keeps an arc closed at that time, if anything does."""
    until = _next_open(crowd, arc, at)
    if until == at:
        return None
    venue, door = crowd.venue, arc // 2
    behind = int(venue.door_sides[door, 1 - arc % 2])
    behind_id = None if behind == OUTSIDE else venue.partition_ids[behind]
    for closure in (*venue.closures, *crowd.closures):
        is_door = closure.door == venue.door_ids[door]
        if (is_door or (behind_id and closure.partition == behind_id)) and _covers(closure, at):
            return ClosedDoor(door, None if is_door else behind, closure, at, until)
    hours = venue.doors[door].opening_hours
    spans = hours.closed_between(at, at + 1, venue.zone_info) if hours else ()
    is_door = any(start <= at < end for start, end in spans)
    return ClosedDoor(door, None if is_door else behind, None, at, until)


def _next_open(crowd: Crowd, arc: int, at: Millis) -> Millis | None:
    time, weekly_since = at, at
    while time <= min(weekly_since + _WEEK, LATEST):
        closed, before = crowd.closed_at(time), time
        rows = slice(*closed.starts[arc : arc + 2]) if len(closed.spans) else slice(0)
        for start, end in (closed.spans[rows] * SECOND).round().tolist():
            if start <= time < end:
                time = int(end)
        if time == before:
            return time
        # Opening hours come two days at a time, so a longer leap is a closure's.
        weekly_since = time if time - before > 2 * DAY else weekly_since
    return None


def _covers(closure: Closure, at: Millis) -> bool:
    has_begun = closure.start is None or to_millis(closure.start) <= at
    return has_begun and (closure.end is None or at < to_millis(closure.end))
