"""The demo's venues: the terminal with all its details, in metres and on the globe."""

from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from crowdmodel.arrays import Floats
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, Point
from crowdmodel.venue.projection import TangentPlane
from loaders.generated.demo.details import with_details
from loaders.generated.demo.terminal import bare_terminal

_ON_THE_GLOBE = TangentPlane(longitude=13.403, latitude=52.4745)
"""The middle of Berlin's former Tempelhof airfield, where a base map has no buildings."""


@cache
def demo_venue() -> Venue:
    return with_details(bare_terminal())


@cache
def demo_venue_on_the_globe() -> Venue:
    """The same places in longitude and latitude, as map libraries want them."""
    flat = demo_venue()
    return replace(
        flat,
        id=f"{flat.id}-globe",
        name=f"{flat.name} on the globe",
        names={},
        coordinates=Coordinates.WGS84,
        partitions=tuple(
            replace(each, outline=shapely.transform(each.outline, _degrees))
            for each in flat.partitions
        ),
        doors=tuple(replace(door, position=_placed(door.position)) for door in flat.doors),
        points_of_interest=tuple(
            replace(each, position=_placed(each.position)) for each in flat.points_of_interest
        ),
    )


def _placed(point: Point) -> Point:
    [[x, y]] = _degrees(np.array([[point.x, point.y]])).tolist()
    return Point(x, y, point.level)


def _degrees(metres: Floats) -> Floats:
    # Rounded to a millimetre or so, so that the plan is the same with any projection library.
    return _ON_THE_GLOBE.from_metres(metres).round(8)
