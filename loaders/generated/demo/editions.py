"""The demo's venues: the terminal with all its details, in metres and on the globe."""

from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from crowdmodel.arrays import Floats
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, Door, Model, Point
from crowdmodel.venue.projection import TangentPlane
from loaders.generated.demo.drawing import BUSY_COUNTER
from loaders.generated.demo.terminal import bare_terminal

GLOBE_ID = "demo-globe"

_ON_THE_GLOBE = TangentPlane(longitude=13.403, latitude=52.4745)
"""The middle of Berlin's former Tempelhof airfield, where a base map has no buildings."""

_SERVICE_RATES = {
    "check-in-a": 0.46, "check-in-b": 0.33, "check-in-c": 0.2,
    "security-a": 0.54, "security-b": 0.55, "security-c": 0.54,
}  # fmt: skip
"""People a second. At the busiest time of each hour, more than that arrive."""

_WIDTHS = {"escalator": 1.2, "elevator": 1.4, "toilet": 1.2, "stairs": 4.0, "gate": 3.0}
"""Metres, by the category of one of a door's sides."""

_PASSAGE_WIDTH = 6.0
_DOOR_WIDTH = 2.4


@cache
def demo_venue() -> Venue:
    bare = bare_terminal()
    return replace(bare, model=Model.FLOW, doors=tuple(map(_measured, bare.doors)))


@cache
def demo_venue_on_the_globe() -> Venue:
    """The same places in longitude and latitude, as map libraries want them."""
    flat = demo_venue()
    return replace(
        flat,
        id=GLOBE_ID,
        name=f"{flat.name} on the globe",
        coordinates=Coordinates.WGS84,
        partitions=tuple(
            replace(each, outline=shapely.transform(each.outline, _degrees))
            for each in flat.partitions
        ),
        doors=tuple(replace(door, position=_placed(door.position)) for door in flat.doors),
    )


def _measured(door: Door) -> Door:
    bare = bare_terminal()
    sides = (bare.partitions[bare.partition_index(s)] for s in (door.from_side, door.to_side) if s)
    usual = _PASSAGE_WIDTH if door.report_interval == BUSY_COUNTER else _DOOR_WIDTH
    width = min((_WIDTHS[s.category] for s in sides if s.category in _WIDTHS), default=usual)
    return replace(door, width=width, service_rate=_SERVICE_RATES.get(door.from_side or ""))


def _placed(point: Point) -> Point:
    [[x, y]] = _degrees(np.array([[point.x, point.y]])).tolist()
    return Point(x, y, point.level)


def _degrees(metres: Floats) -> Floats:
    # Rounded to a millimetre or so, so that the plan is the same with any projection library.
    return _ON_THE_GLOBE.from_metres(metres).round(8)
