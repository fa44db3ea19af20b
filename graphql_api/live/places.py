"""A plan's partitions, doors and points of interest, numbered together for one search."""

from bisect import bisect_right
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Ints, starts_of
from crowdmodel.routing import Router
from crowdmodel.venue.categories import category_key
from crowdmodel.venue.place_search import PlaceIndex
from crowdmodel.venue.plan import Door, Partition, PointOfInterest
from graphql_api.visibility import Visibility


class PlaceKind(IntEnum):
    PARTITION = 0
    POINT_OF_INTEREST = 1
    DOOR = 2


class Places:
    """One serves every client of a plan: each call says what its client may see."""

    def __init__(self, router: Router) -> None:
        venue = router.venue
        self._all: tuple[Partition | PointOfInterest | Door, ...] = (
            *venue.partitions,
            *venue.points_of_interest,
            *venue.doors,
        )
        sizes = [len(venue.partitions), len(venue.points_of_interest), len(venue.doors)]
        self._starts: list[int] = starts_of(np.array(sizes)).tolist()
        # Made with the plan, as a first search or route that made them would hold up others.
        self._index = PlaceIndex(self._all)
        found = map(router.locate_point_of_interest, range(len(venue.points_of_interest)))
        self.hosts: Ints = np.array([each.partition if each else -1 for each in found], np.int64)
        """The partition of each point of interest, or -1 where it is in none."""
        self._for_staff = np.array([each.staff_only for each in venue.points_of_interest], np.bool_)

    def find(
        self,
        kinds: list[PlaceKind],
        visible: Visibility,
        *,
        staff: bool,
        text: str | None = None,
        level: float | None = None,
        category: str | None = None,
    ) -> Ints:
        """Their numbers: the best match first, or with no text in the order of the plan."""
        among = np.concatenate([visible.partitions, self.points(visible, staff), visible.doors])
        for kind in set(PlaceKind).difference(kinds):
            among[self._starts[kind] : self._starts[kind + 1]] = False
        if level is not None:
            among &= self._levels == level
        if category is not None:
            among &= self._categories == category_key(category)
        return self._index.search(text, among) if text else np.flatnonzero(among)

    def kind_and_index(self, number: int) -> tuple[PlaceKind, int]:
        kind = PlaceKind(bisect_right(self._starts, number) - 1)
        return kind, number - self._starts[kind]

    def id_of(self, number: int) -> str:
        return self._all[number].id

    def partitions_holding(self, numbers: Ints) -> Ints:
        """Each point of interest gives way to its partition, and no partition comes twice."""
        hosts = np.concatenate([np.arange(self._starts[1]), self.hosts])[numbers]
        hosts = hosts[hosts >= 0]
        return hosts[np.sort(np.unique(hosts, return_index=True)[1])]

    def points(self, visible: Visibility, staff: bool) -> Flags:
        """Which points of interest a client may see."""
        shown: Flags = np.append(visible.partitions, True)[self.hosts] & (staff | ~self._for_staff)
        return shown

    @cached_property
    def _levels(self) -> Floats:
        points = (each if isinstance(each, Partition) else each.position for each in self._all)
        return np.array([point.level for point in points], dtype=np.float64)

    @cached_property
    def _categories(self) -> NDArray[np.object_]:
        stated = (getattr(place, "category", None) for place in self._all)
        return np.array([each and category_key(each) for each in stated], dtype=object)
