"""All that follows from a floor plan alone, and so outlives its reports."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdmodel.arrays import Floats, Ints
from crowdmodel.routing import Router
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.place_search import PlaceIndex
from graphql_api.lru_cache import LruCache

_Kept = TypeVar("_Kept")


class Plan:
    def __init__(self, venue: Venue, version: str) -> None:
        self.venue = venue
        self.version = version
        self.router = Router(venue)
        self.partition_ids: NDArray[np.object_] = np.array(venue.partition_ids, dtype=object)
        self._levels: Floats = np.array([partition.level for partition in venue.partitions])
        self._door_levels: Floats = np.array([door.position.level for door in venue.doors])
        self._kept = LruCache[Hashable, Any](64)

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
            return np.arange(len(self._levels))
        is_on = self._levels == level
        if links:
            sides = self.venue.door_sides[self._door_levels == level]
            is_on[sides[sides != OUTSIDE]] = True
        return np.flatnonzero(is_on)

    def kept(self, key: Hashable, make: Callable[[], _Kept]) -> _Kept:
        """Something costly that is made from this plan, such as a level's drawing."""
        value: _Kept = self._kept.get_or_make(key, make)
        return value
