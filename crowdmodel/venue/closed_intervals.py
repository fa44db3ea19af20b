"""When each way through a door is shut, by closures and opening hours.

An arc is a door in one direction: 2 × door forward, and 2 × door + 1 backward. A closed
partition shuts only the arcs into it, so that whoever is inside can leave.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints, starts_of
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import (
    DAY,
    EARLIEST,
    LATEST,
    NEVER,
    OUT_OF_RANGE,
    SECOND,
    Millis,
    to_millis,
)
from crowdmodel.kernels import inlined
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Closure, Door
from crowdmodel.venue.venue import Venue

_Span = tuple[Millis, Millis]


class ClosedIntervals(NamedTuple):
    starts: Ints
    """Where each arc's rows of `spans` start. Empty if nothing is ever shut."""
    spans: Floats
    """(n, 2): shut from, and open again at, in seconds since the epoch."""

    @classmethod
    def of(cls, venue: Venue, closures: Iterable[Closure], day: int) -> ClosedIntervals:
        """True for any walk that starts on this UTC day, counted from the epoch."""
        if not EARLIEST <= day * DAY <= LATEST:
            raise InvalidInputError(OUT_OF_RANGE)
        shut = sorted([*_by_closures(venue, closures), *_by_hours(venue, day)])
        if not shut:
            return ALL_OPEN
        arcs, spans = zip(*shut, strict=True)
        sizes = np.bincount(arcs, minlength=2 * len(venue.doors))
        return cls(starts_of(sizes), np.array(spans) / SECOND)

    def arcs_closed_at(self, second: float) -> Ints:
        shut: Flags = (self.spans[:, 0] <= second) & (second < self.spans[:, 1])
        return np.searchsorted(self.starts, np.flatnonzero(shut), side="right") - 1


ALL_OPEN = ClosedIntervals(np.empty(0, dtype=np.int64), np.empty((0, 2)))


@inlined
def is_closed(closed: ClosedIntervals, arc: int, second: float) -> bool:
    if len(closed.spans):
        for row in range(closed.starts[arc], closed.starts[arc + 1]):
            if closed.spans[row, 0] <= second < closed.spans[row, 1]:
                return True
    return False


@inlined
def seconds_until_open(closed: ClosedIntervals, arc: int, second: float) -> float:
    """0 for an arc that is open. Its spans are in order, so one pass finds those that overlap."""
    opens = second
    if len(closed.spans):
        for row in range(closed.starts[arc], closed.starts[arc + 1]):
            if closed.spans[row, 0] <= opens < closed.spans[row, 1]:
                opens = closed.spans[row, 1]
    return opens - second


def _by_closures(venue: Venue, closures: Iterable[Closure]) -> Iterator[tuple[int, _Span]]:
    for closure in closures:
        start = to_millis(closure.start) if closure.start else NEVER
        end = to_millis(closure.end) if closure.end else -NEVER
        for arc in _arcs(venue, closure.door, closure.partition):
            yield arc, (start, end)


def _by_hours(venue: Venue, day: int) -> Iterator[tuple[int, _Span]]:
    for place in venue.timetabled:
        ids = (place.id, None) if isinstance(place, Door) else (None, place.id)
        spans = _closed_for_two_days(place.opening_hours, day, venue.zone_info)
        yield from ((arc, span) for arc in _arcs(venue, *ids) for span in spans)


@lru_cache(maxsize=4096)
def _closed_for_two_days(hours: OpeningHours, day: int, zone: ZoneInfo) -> tuple[_Span, ...]:
    return tuple(hours.closed_between(day * DAY, (day + 2) * DAY, zone))


def _arcs(venue: Venue, door_id: str | None, partition_id: str | None) -> list[int]:
    """Empty for an id that the plan no longer has: a stored closure may outlive its place."""
    if door_id and door_id in venue.door_indices:
        door = venue.door_indices[door_id]
        return [2 * door, 2 * door + 1]
    if partition_id and partition_id in venue.partition_indices:
        doors = venue.partition_doors[venue.partition_indices[partition_id]]
        return [2 * door + (venue.doors[door].from_side == partition_id) for door in doors]
    return []
