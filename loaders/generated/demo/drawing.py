"""A drawing board for floor plans: add outlines, then say which of them open onto each other."""

from dataclasses import replace
from typing import Any

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Door, Partition, Point

BUSY_COUNTER = 10
"""Seconds between the reports of a counter over a main passage."""

PLAIN_COUNTER = 30

_FURNISHED_DENSITIES = {
    "cafe": 0.7, "restaurant": 0.5, "lounge": 0.4, "shop": 0.6, "gate": 0.9, "toilet": 0.5,
}  # fmt: skip
"""People per m² at capacity, where tables, shelves and seats take up the floor."""

_CENTIMETRE = 0.01

Position = tuple[float, float]


def disc(x: float, y: float, radius: float) -> Polygon:
    return shapely.Point(x, y).buffer(radius, quad_segs=8)


def pillar(x: float, y: float) -> Polygon:
    return shapely.box(x - 0.75, y - 0.75, x + 0.75, y + 0.75)


class Drawing:
    def __init__(self) -> None:
        self.partitions: dict[str, Partition] = {}
        self.doors: list[Door] = []

    def add(
        self, id_: str, name: str, category: str, level: int, outline: BaseGeometry, **more: Any
    ) -> None:
        if category in _FURNISHED_DENSITIES:
            more["capacity"] = round(outline.area * _FURNISHED_DENSITIES[category], -1)
        self.partitions[id_] = Partition(
            id=id_, name=name, category=category, level=level, outline=_tidied(outline), **more
        )

    def open_during(self, id_: str, hours: str) -> None:
        self.partitions[id_] = replace(self.partitions[id_], opening_hours=OpeningHours(hours))

    def cut(self, id_: str, *obstacles: BaseGeometry) -> None:
        """Take obstacles out of a partition's floor."""
        partition = self.partitions[id_]
        floor = partition.outline.difference(shapely.union_all(obstacles))
        self.partitions[id_] = replace(partition, outline=_tidied(floor))

    def join(self, first: str, second: str, at: Position | None = None, **more: Any) -> None:
        """Add a door on the level of `first`, by default in the middle of the shared wall."""
        position = Point(*(at or self._between(first, second)), self.partitions[first].level)
        self.door(f"{first}.{second}", first, second, position, **more)

    def passage(self, first: str, second: str, at: Position | None = None, **more: Any) -> None:
        self.join(first, second, at, report_interval=BUSY_COUNTER, **more)

    def door(
        self, id_: str, from_side: str | None, to_side: str | None, position: Point, **more: Any
    ) -> None:
        more.setdefault("report_interval", PLAIN_COUNTER)
        self.doors.append(
            Door(id=id_, from_side=from_side, to_side=to_side, position=position, **more)
        )

    def _between(self, first: str, second: str) -> Position:
        near = self.partitions[first].outline.buffer(2 * _CENTIMETRE)
        wall = shapely.line_merge(self.partitions[second].outline.boundary.intersection(near))
        middle = wall.interpolate(0.5, normalized=True)
        return round(middle.x, 2), round(middle.y, 2)


def _tidied(outline: BaseGeometry) -> Polygon:
    [polygon] = shapely.get_parts(shapely.set_precision(outline, _CENTIMETRE))
    return Polygon(polygon.exterior, polygon.interiors)
