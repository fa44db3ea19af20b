"""All that follows from a floor plan alone, and so outlives its reports."""

import copy
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.errors import NotFoundError
from crowdmodel.routing import (
    DoorId,
    Nearest,
    PartitionId,
    Place,
    PointOfInterestId,
    Preferences,
    Router,
    Trip,
)
from crowdmodel.venue import OUTSIDE, Venue
from graphql_api.live.places import Places
from graphql_api.lru_cache import LruCache
from graphql_api.visibility import Visibility

_Kept = TypeVar("_Kept")

_MOST_KEPT = 64


class Plan:
    def __init__(self, venue: Venue, version: str) -> None:
        self.venue = venue
        self.version = version
        self.router = Router(venue)
        self.places = Places(self.router)
        self.visible = Visibility.for_staff(venue)
        self.hides_staff_places = False
        self.partition_ids: NDArray[np.object_] = np.array(venue.partition_ids, dtype=object)
        self._levels: Floats = np.array([partition.level for partition in venue.partitions])
        self._door_levels: Floats = np.array([door.position.level for door in venue.doors])
        self._kept = LruCache[Hashable, Any](_MOST_KEPT)

    @cached_property
    def for_visitors(self) -> Self:
        """The same plan, as a client with no staff token sees it."""
        plan = copy.copy(self)
        plan.visible, plan.hides_staff_places = Visibility.for_visitors(self.venue), True
        plan._kept = LruCache(_MOST_KEPT)
        return plan

    @property
    def visible_points(self) -> Flags:
        """Which points of interest the client may see."""
        return self.places.points(self.visible, staff=not self.hides_staff_places)

    def point_of_interest_index(self, point_id: str) -> int:
        if not self.visible_points[index := self.venue.point_of_interest_index(point_id)]:
            raise NotFoundError(f"venue {self.venue.id!r} has no point of interest {point_id!r}")
        return index

    def as_seen(self, trip: Trip) -> Trip:
        """The trip, for this client. A place that it may not see is not found."""
        if not self.hides_staff_places:
            return trip
        end, asked = trip.destination, trip.preferences
        ends = end.places if isinstance(end, Nearest) else (end,)
        self.check_visible((trip.origin, *(stop.place for stop in trip.stops), *ends), asked)
        return replace(trip, preferences=replace(asked, hide_staff_places=True))

    def check_visible(self, places: Iterable[Place], preferences: Preferences) -> None:
        for place in (*places, *map(PartitionId, sorted(preferences.avoid_partitions))):
            if isinstance(place, PartitionId):
                self.visible.partition_index(place.id)
            elif isinstance(place, DoorId):
                self.visible.door_index(place.id)
            elif isinstance(place, PointOfInterestId):
                self.point_of_interest_index(place.id)

    @cached_property
    def bounds(self) -> list[float]:
        outlines = [partition.outline for partition in self.venue.partitions]
        return [float(edge) for edge in shapely.total_bounds(outlines)]

    def partitions_on(self, level: float | None, *, links: bool = False) -> Ints:
        """Ascending indices. `links` adds the partitions that only have a door on the level."""
        if level is None:
            return np.flatnonzero(self.visible.partitions)
        is_on = self._levels == level
        if links:
            sides = self.venue.door_sides[(self._door_levels == level) & self.visible.doors]
            is_on[sides[sides != OUTSIDE]] = True
        return np.flatnonzero(is_on & self.visible.partitions)

    def kept(self, key: Hashable, make: Callable[[], _Kept]) -> _Kept:
        """Something costly that is made from this plan, such as a level's drawing."""
        value: _Kept = self._kept.get_or_make(key, make)
        return value
