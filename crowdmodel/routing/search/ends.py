"""From the places that someone names to the points at which a search starts and stops."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Records
from crowdmodel.routing.limits import MOST_OF_A_CATEGORY, check_limit
from crowdmodel.routing.search.graph import NOWHERE
from crowdmodel.routing.trip import DoorId, Nearest, Place
from crowdmodel.venue import OUTSIDE
from crowdmodel.venue.geometry.interiors import Interiors
from crowdmodel.venue.geometry.locating import Locator
from crowdmodel.venue.plan import Point

_END = np.dtype(
    [("partition", "u4"), ("door", "i4"), ("arc", "i4"), ("row", "i4"), ("level", "f8")]
)


class End(NamedTuple):
    partition: int
    point: Point
    distances: Floats
    """To each of the partition's doors."""
    door: int = NOWHERE
    arc: int = NOWHERE
    """One that must be passable: into the partition at a start, or out of it at an exit."""


class SearchEnds(NamedTuple):
    """The ends of one search, packed for the kernel."""

    sources: Records
    targets: Records
    distances: Floats
    """Each end's, from its `row` on."""
    direct: Floats
    """(sources, targets): set where the two share a partition."""


class Ends:
    def __init__(self, interiors: Interiors, locator: Locator) -> None:
        self._interiors = interiors
        self._locator = locator
        self._venue = interiors.venue
        self._by_category: defaultdict[str, list[int]] = defaultdict(list)
        for index, partition in enumerate(self._venue.partitions):
            self._by_category[partition.category.casefold()].append(index)
        self._in_middle = lru_cache(maxsize=10_000)(self._find_middle)
        self._of_category = lru_cache(maxsize=32)(self._find_category)

    def leaving(self, place: Place) -> list[End]:
        """Empty for a point outside the venue. To start at an inner door is to pass through it."""
        ends = self.reaching(place)
        if len(ends) == 2:
            return [end._replace(arc=2 * end.door + 1 - side) for side, end in enumerate(ends)]
        return ends

    def reaching(self, place: Place | Nearest) -> list[End]:
        """A door is reached from either side."""
        if isinstance(place, Point):
            partition = self._locator.locate(place)
            return [] if partition is None else [self._at(partition, place)]
        if isinstance(place, Nearest):
            named = [end for each in place.places for end in self.reaching(each)]
            return named + self._of_category(place.category.casefold()) if place.category else named
        if isinstance(place, DoorId):
            return self._beside(self._venue.door_index(place.id))
        return [self._in_middle(self._venue.partition_index(place.id))]

    def span(self, sources: Sequence[End], targets: Sequence[End]) -> SearchEnds:
        rows, row = [], 0
        for end in (*sources, *targets):
            rows.append((end.partition, end.door, end.arc, row, end.point.level))
            row += len(end.distances)
        packed, direct = np.array(rows, dtype=_END), np.empty((len(sources), len(targets)))
        for source_index, source in enumerate(sources):
            for target_index, target in enumerate(targets):
                if source.partition == target.partition:
                    direct[source_index, target_index] = self._between(source, target)
        distances = np.concatenate([end.distances for end in (*sources, *targets)])
        return SearchEnds(packed[: len(sources)], packed[len(sources) :], distances, direct)

    def _between(self, source: End, target: End) -> float:
        if NOWHERE in (source.door, target.door):
            return self._interiors.between(source.partition, source.point, target.point)
        doors = self._venue.partition_doors[source.partition]
        return float(source.distances[doors.index(target.door)])

    def _at(self, partition: int, point: Point) -> End:
        return End(partition, point, self._interiors.to_doors(partition, point))

    def _find_middle(self, partition: int) -> End:
        return self._at(partition, self._locator.anchor(partition))

    def _beside(self, door: int) -> list[End]:
        ends = []
        for side in self._venue.door_sides[door].tolist():
            if side != OUTSIDE:
                row = self._venue.partition_doors[side].index(door)
                distances = self._interiors.between_doors(side)[row]
                ends.append(End(side, self._venue.doors[door].position, distances, door))
        return ends

    def _find_category(self, category: str) -> list[End]:
        partitions = self._by_category.get(category, [])
        check_limit(len(partitions), MOST_OF_A_CATEGORY, "partitions to choose the nearest from")
        ends = [self._in_middle(partition) for partition in partitions]
        if category == "exit":
            for inward in np.flatnonzero(self._venue.door_sides.ravel() == OUTSIDE).tolist():
                ends += [end._replace(arc=inward ^ 1) for end in self._beside(inward // 2)]
        return ends
