"""All that follows from a floor plan alone, and so outlives its reports."""

import copy
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdmodel.arrays import Floats, Ints
from crowdmodel.routing import Router
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.place_search import PlaceIndex
from graphql_api.lru_cache import LruCache
from graphql_api.visibility import Visibility

_Kept = TypeVar("_Kept")

_MOST_KEPT = 64


class Plan:
    def __init__(self, venue: Venue, version: str) -> None:
        self.venue = venue
        self.version = version
        self.router = Router(venue)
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

    @cached_property
    def places(self) -> PlaceIndex:
        return PlaceIndex(self.venue)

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
