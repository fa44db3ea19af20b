"""Finds what a correction names, by id or by position, so that it outlives a change of either."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Door, Partition, Point
from loaders.plans.assembly.sketch import LEVEL_LINKS
from loaders.plans.mapping.sections import Section

REACH = 1.0
"""Metres from a stated position within which a feature is found."""


class NoMatchError(Exception):
    """A correction names something that the plan does not have. The message says what."""


@dataclass(frozen=True)
class NamedPlace:
    id: str | None = None
    at: tuple[float, float] | None = None
    """In the venue's coordinates."""
    level: float | None = None

    def __str__(self) -> str:
        position = self.at and f"at {list(self.at)} on level {self.level:g}"
        return " or ".join(filter(None, (self.id and repr(self.id), position)))


def place_in(section: Section) -> NamedPlace:
    place = position_in(section, section.text("id"))
    if not (place.id or place.at):
        raise section.fault("id", "is needed, or else `at` and `level`")
    return place


def position_in(section: Section, id_: str | None = None) -> NamedPlace:
    at, level = section.numbers("at"), section.number("level")
    if at and (len(at) != 2 or level is None):
        raise section.fault("at", "must be [x, y], and needs a `level`")
    return NamedPlace(id_, (at[0], at[1]) if at else None, level)


def place_under(section: Section, key: str) -> NamedPlace | None:
    """Written as an id, or as a table with `id`, `at` and `level`."""
    if section.is_table(key):
        return place_in(section.table(key))
    return NamedPlace(id_) if (id_ := section.text(key)) else None


class Finder:
    """Given both, the position counts: an export may give an old id to another feature."""

    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._shapes = STRtree(venue.shapes)
        self._door_points = STRtree(np.asarray(shapely.points(venue.door_points[:, :2])))

    def partition(self, place: NamedPlace) -> Partition:
        near = self.partitions_near(place)
        named = self._venue.partition_indices.get(place.id or "")
        if named is not None and (not near or self._venue.partitions[named] in near):
            return self._venue.partitions[named]
        if not near:
            raise NoMatchError(f"no partition {place}")
        return near[0]

    def partitions_near(self, place: NamedPlace) -> list[Partition]:
        """The nearest first, and of those the smallest."""
        venue = self._venue
        return [
            venue.partitions[index]
            for index in self._near(self._shapes, place)
            if place.level == venue.partitions[index].level
            or any(venue.doors[d].position.level == place.level for d in self._flights(index))
        ]

    def door(self, place: NamedPlace) -> Door:
        doors = self._venue.doors
        near = [doors[n] for n in self._near(self._door_points, place)]
        near = [door for door in near if door.position.level == place.level]
        named = self._venue.door_indices.get(place.id or "")
        if named is not None and (not near or doors[named] in near):
            return doors[named]
        if not near:
            raise NoMatchError(f"no door {place}")
        return near[0]

    def shape(self, partition: Partition) -> BaseGeometry:
        """In metres."""
        shape: BaseGeometry = self._venue.shapes[self._venue.partition_indices[partition.id]]
        return shape

    def in_metres(self, at: tuple[float, float]) -> shapely.Point:
        return shapely.Point(self._venue.projection.to_metres(np.array([at]))[0])

    def position(self, point: BaseGeometry, level: float) -> Point:
        """Of a point in metres."""
        x, y = self._venue.projection.from_metres(shapely.get_coordinates(point))[0].tolist()
        return Point(round(x, 10), round(y, 10), level)

    def _flights(self, index: int) -> tuple[int, ...]:
        """Its doors, if it is a way between levels and so is on each level that they are on."""
        is_link = self._venue.partitions[index].category in LEVEL_LINKS
        return self._venue.partition_doors[index] if is_link else ()

    def _near(self, tree: STRtree, place: NamedPlace) -> list[int]:
        if place.at is None:
            return []
        point = self.in_metres(place.at)
        if not np.isfinite(point.coords[0]).all():
            return []
        shapes: Any = tree.geometries
        found = tree.query(point, "dwithin", REACH).tolist()
        return sorted(found, key=lambda n: (round(shapes[n].distance(point), 2), shapes[n].area, n))
