"""Terse builders of small venues and reports. Times are seconds after `START`."""

from datetime import UTC, datetime, timedelta

import shapely

from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, Door, Partition, Point

START = datetime(2026, 3, 2, 10, tzinfo=UTC)


def at(seconds):
    return START + timedelta(seconds=seconds)


def room(id, x=0, y=0, width=10, depth=10, level=0, **properties):
    outline = shapely.box(x, y, x + width, y + depth)
    return Partition(id=id, level=level, outline=outline, **properties)


def door(id, from_side, to_side, x=0, y=0, level=0, **properties):
    position = Point(x, y, level)
    return Door(id=id, position=position, from_side=from_side, to_side=to_side, **properties)


def venue(*parts, id="test", **settings):
    return Venue(
        id=id,
        partitions=tuple(part for part in parts if isinstance(part, Partition)),
        doors=tuple(part for part in parts if isinstance(part, Door)),
        **{"name": "Test", "coordinates": Coordinates.LOCAL, **settings},
    )


def flows(*rows, cumulative=False):
    """Rows of door, seconds, forward, backward."""
    timed = [(id, at(seconds), *pair) for id, seconds, *pair in rows]
    return FlowReports.of(timed, cumulative=cumulative)


def head_counts(*rows):
    """Rows of partition, seconds, count."""
    return PopulationReports.of((id, at(seconds), count) for id, seconds, count in rows)
