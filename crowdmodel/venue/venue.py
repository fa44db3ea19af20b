"""A whole floor plan, validated once and then frozen."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Indices
from crowdmodel.errors import InvalidInputError, NotFoundError
from crowdmodel.instants import Millis, to_datetime, to_millis
from crowdmodel.venue.languages import translated
from crowdmodel.venue.plan import Closure, Coordinates, Door, Model, Partition, PointOfInterest
from crowdmodel.venue.projection import AlreadyMetres, Projection, TangentPlane
from crowdmodel.venue.validation import closure_faults, venue_faults

DEFAULT_MAX_DENSITY = 2.15
"""People per m² where Fruin's walkway level F begins."""

OUTSIDE = -1
"""Stands for the outside among partition indices."""


@dataclass(frozen=True, kw_only=True)
class Venue:
    """Arrays throughout the model follow the order of `partitions` and `doors`."""

    id: str
    name: str
    partitions: tuple[Partition, ...] = field(repr=False)
    doors: tuple[Door, ...] = field(repr=False)
    coordinates: Coordinates = Coordinates.WGS84
    timezone: str = "UTC"
    max_density: float = DEFAULT_MAX_DENSITY
    level_names: Mapping[float, str] = field(default_factory=dict, hash=False)
    empty_at: time | None = None
    """A local time at which nobody is inside, which clears the counters' drift each day."""
    closures: tuple[Closure, ...] = ()
    model: Model = Model.PAPER
    points_of_interest: tuple[PointOfInterest, ...] = field(default=(), repr=False)
    names: Mapping[str, str] = field(default_factory=dict, hash=False)
    """Its name in each language, by BCP 47 tag."""
    level_names_by_language: Mapping[float, Mapping[str, str]] = field(
        default_factory=dict, hash=False
    )
    """For each level, its name in each language."""

    def __post_init__(self) -> None:
        if faults := list(venue_faults(self)):
            raise InvalidInputError(f"venue {self.id!r} is not valid", faults)

    def check_closure(self, closure: Closure) -> None:
        """Raise unless the closure could be one of this venue's."""
        if closure.door is not None:
            self.door_index(closure.door)
        if closure.partition is not None:
            self.partition_index(closure.partition)
        if faults := list(closure_faults(closure, self)):
            raise InvalidInputError("the closure is not valid", faults)

    def partition_index(self, partition_id: str) -> int:
        try:
            return self.partition_indices[partition_id]
        except KeyError:
            raise NotFoundError(f"venue {self.id!r} has no partition {partition_id!r}") from None

    def door_index(self, door_id: str) -> int:
        try:
            return self.door_indices[door_id]
        except KeyError:
            raise NotFoundError(f"venue {self.id!r} has no door {door_id!r}") from None

    def point_of_interest_index(self, point_id: str) -> int:
        try:
            return self.point_of_interest_indices[point_id]
        except KeyError:
            raise NotFoundError(
                f"venue {self.id!r} has no point of interest {point_id!r}"
            ) from None

    def level_name(self, level: float) -> str:
        return self.level_names.get(level, f"Level {level:g}")

    def stated_level_name(self, level: float, language: str | None) -> str | None:
        """What the plan calls a level, in that language if it can. `None` if it names none."""
        names = self.level_names_by_language.get(level, {})
        return translated(names, language) or self.level_names.get(level)

    def emptied_between(self, after: Millis, until: Millis) -> list[Millis]:
        """Each time at which the venue is empty, later than `after`, up to and with `until`."""
        if self.empty_at is None or until <= after:
            return []
        first, last = (to_datetime(t).astimezone(self.zone_info).date() for t in (after, until))
        days = (first + timedelta(days) for days in range((last - first).days + 1))
        times = (to_millis(datetime.combine(day, self.empty_at, self.zone_info)) for day in days)
        return [time for time in times if after < time <= until]

    @cached_property
    def timetabled(self) -> tuple[Partition | Door, ...]:
        """The partitions and doors that have opening hours."""
        places: tuple[Partition | Door, ...] = (*self.partitions, *self.doors)
        return tuple(place for place in places if place.opening_hours)

    @cached_property
    def partition_ids(self) -> tuple[str, ...]:
        return tuple(partition.id for partition in self.partitions)

    @cached_property
    def door_ids(self) -> tuple[str, ...]:
        return tuple(door.id for door in self.doors)

    @cached_property
    def partition_indices(self) -> Mapping[str, int]:
        return {id_: index for index, id_ in enumerate(self.partition_ids)}

    @cached_property
    def door_indices(self) -> Mapping[str, int]:
        return {id_: index for index, id_ in enumerate(self.door_ids)}

    @cached_property
    def point_of_interest_indices(self) -> Mapping[str, int]:
        return {point.id: index for index, point in enumerate(self.points_of_interest)}

    @cached_property
    def door_sides(self) -> Indices:
        """(doors, 2): the partition on the `from` and on the `to` side, or `OUTSIDE`."""
        index = self.partition_indices
        sides = (side for door in self.doors for side in (door.from_side, door.to_side))
        indices = [OUTSIDE if side is None else index[side] for side in sides]
        return np.array(indices, dtype=np.int32).reshape(-1, 2)

    @cached_property
    def wrong_way_arcs(self) -> Flags:
        """For each door forward, then backward: whether that is against a one-way door."""
        return np.array([(False, door.oneway) for door in self.doors], dtype=np.bool_).ravel()

    @cached_property
    def partition_doors(self) -> tuple[tuple[int, ...], ...]:
        """The indices of each partition's doors."""
        doors: list[list[int]] = [[] for _ in self.partitions]
        for door, sides in enumerate(self.door_sides.tolist()):
            for side in sides:
                if side != OUTSIDE:
                    doors[side].append(door)
        return tuple(map(tuple, doors))

    @cached_property
    def report_intervals(self) -> Floats:
        """Each door's stated seconds between reports, or NaN."""
        return np.array([door.report_interval for door in self.doors], dtype=np.float64)

    @cached_property
    def levels(self) -> tuple[float, ...]:
        levels = {partition.level for partition in self.partitions}
        return tuple(sorted(levels | {door.position.level for door in self.doors}))

    @cached_property
    def zone_info(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def projection(self) -> Projection:
        if self.coordinates is Coordinates.LOCAL:
            return AlreadyMetres()
        # A median does not depend on the order of the partitions, nor break at the antimeridian.
        corners = shapely.bounds([partition.outline for partition in self.partitions])[:, :2]
        longitude, latitude = np.quantile(corners, 0.5, axis=0, method="lower")
        return TangentPlane(float(longitude), float(latitude))

    @cached_property
    def shapes(self) -> NDArray[np.object_]:
        """Each partition's outline in metres."""
        outlines = np.array([partition.outline for partition in self.partitions], dtype=object)
        if self.coordinates is Coordinates.LOCAL:
            return outlines
        return shapely.transform(outlines, self.projection.to_metres)

    @cached_property
    def door_points(self) -> Floats:
        """(doors, 2): each door's position in metres."""
        points = [(door.position.x, door.position.y) for door in self.doors]
        return self.projection.to_metres(np.array(points, dtype=np.float64).reshape(-1, 2))

    @cached_property
    def door_spans(self) -> Mapping[int, shapely.LineString]:
        """The open edge of each door that has one, in metres."""
        return {
            index: shapely.transform(door.span, self.projection.to_metres)
            for index, door in enumerate(self.doors)
            if door.span is not None
        }

    @cached_property
    def areas(self) -> Floats:
        stated = np.array([partition.area for partition in self.partitions], dtype=np.float64)
        return np.where(np.isnan(stated), shapely.area(self.shapes), stated)

    @cached_property
    def capacities(self) -> Floats:
        stated = np.array([partition.capacity for partition in self.partitions], dtype=np.float64)
        return np.where(np.isnan(stated), self.areas * self.max_density, stated)
