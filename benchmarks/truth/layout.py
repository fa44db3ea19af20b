"""Floor plans of rectangles, in metres, on one level."""

from collections.abc import Iterable
from typing import Any

from shapely import box

from crowdmodel import Coordinates, Door, Partition, Point, Venue


def room(id_: str, category: str, bounds: tuple[float, ...], **facts: Any) -> Partition:
    """`bounds` are west, south, east and north."""
    return Partition(id=id_, category=category, level=0, outline=box(*bounds), **facts)


def door(
    id_: str, sides: tuple[str | None, str | None], position: tuple[float, float], **facts: Any
) -> Door:
    return Door(id=id_, from_side=sides[0], to_side=sides[1], position=Point(*position, 0), **facts)


def building(
    id_: str, rooms: Iterable[Partition], doors: Iterable[Door], timezone: str = "UTC"
) -> Venue:
    return Venue(
        id=id_,
        name=id_,
        coordinates=Coordinates.LOCAL,
        partitions=tuple(rooms),
        doors=tuple(doors),
        timezone=timezone,
    )
