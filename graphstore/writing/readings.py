"""The stored readings of cumulative counters that lie around incoming ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import methodcaller

import numpy as np

from crowdmodel.arrays import Flags, Indices, Ints
from crowdmodel.instants import NEVER, Millis
from crowdmodel.reports import FlowReports
from crowdmodel.reports.cumulative import READINGS_AFTER, READINGS_BEFORE, reaches_further
from crowdmodel.venue import Venue
from graphstore.database import Read, Span
from graphstore.head import FOREVER
from graphstore.history.batch import among

_AROUND = READINGS_BEFORE + READINGS_AFTER
"""On either side: the readings whose counts can change, and those that these depend on."""
_WIDENING = 8


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Each range has the shape (doors, 2 directions, 2), and is a first and a last time."""

    readings: FlowReports
    known: Ints
    """Every stored reading in this range is among `readings`."""
    decided: Ints
    """The counts in this range follow from `readings` and the incoming ones."""

    @classmethod
    def of(cls, read: Read, venue: Venue, incoming: FlowReports) -> Neighbours:
        known, decided = np.full((2, len(venue.doors), 2, 2), (FOREVER, NEVER))
        found = []
        for direction in (0, 1):
            wanted, count = incoming[~np.isnan(incoming.totals[:, direction])], _AROUND
            while len(wanted):
                query = methodcaller("readings_around", direction, _spans(wanted), count)
                found.append(stored := read(query).within(venue).merged())
                ranges = known[:, direction], decided[:, direction]
                short = _mark_ranges(stored, wanted, direction, count, *ranges)
                wanted, count = wanted[np.isin(wanted.place, short)], count * _WIDENING
        return cls(FlowReports.joined(found).merged(), known, decided)

    def earliest(self, doors: Sequence[int]) -> Millis:
        """How far back the readings of these doors mattered."""
        return int(self.known[list(doors), :, 0].min(initial=FOREVER))

    def covers(self, flows: FlowReports) -> Flags:
        """Which of these rows are readings that would be among the neighbours."""
        covered = _within(flows, self.known) & ~np.isnan(flows.totals)
        return covered[:, 0] | covered[:, 1]

    def decides(self, flows: FlowReports) -> Flags:
        """(rows, 2 directions)."""
        return _within(flows, self.decided)


def _within(flows: FlowReports, ranges: Ints) -> Flags:
    own, times = ranges[flows.place], flows.time[:, np.newaxis]
    return (own[..., 0] <= times) & (times <= own[..., 1])


def _spans(readings: FlowReports) -> list[Span]:
    doors, firsts, lasts = _extents(readings.place)
    columns = doors.tolist(), readings.time[firsts].tolist(), readings.time[lasts].tolist()
    return [Span(readings.ids[door], *span) for door, *span in zip(*columns, strict=True)]


def _extents(places: Indices) -> tuple[Indices, Ints, Ints]:
    """The distinct places, with the first and the last row of each."""
    doors, firsts = np.unique(places, return_index=True)
    return doors, firsts, len(places) - 1 - np.unique(places[::-1], return_index=True)[1]


def _mark_ranges(
    stored: FlowReports,
    incoming: FlowReports,
    direction: int,
    count: int,
    known: Ints,
    decided: Ints,
) -> list[int]:
    """Fill in the doors' ranges. Gives the doors that need more than `count` neighbours."""
    rows = FlowReports.joined([stored, incoming]).merged()
    rows = rows[np.argsort(rows.place, kind="stable")]
    given = np.flatnonzero(among(rows, incoming))
    doors, starts, ends = _extents(rows.place)
    firsts, lasts = (given[each] for each in _extents(rows.place[given])[1:])
    more_before, more_after = firsts - starts >= count, ends - lasts >= count
    known[doors, 0] = np.where(more_before, rows.time[starts], NEVER)
    known[doors, 1] = np.where(more_after, rows.time[ends], FOREVER)
    decided[doors, 0] = rows.time[np.maximum(firsts - READINGS_AFTER, starts)]
    decided[doors, 1] = rows.time[np.where(more_after, ends - READINGS_AFTER, ends)]
    totals, short = rows.totals[:, direction], []
    for row in np.flatnonzero(np.isin(doors, rows.place[totals == 0])):
        start = starts[row]
        own = totals[start : ends[row] + 1]
        earlier, later = reaches_further(own, firsts[row] - start, lasts[row] - start)
        if (earlier and more_before[row]) or (later and more_after[row]):
            short.append(int(doors[row]))
    return short
