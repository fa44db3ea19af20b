"""From the places that someone names to the points at which a search starts and stops."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Records
from crowdmodel.routing.limits import MOST_OF_A_CATEGORY, check_limit
from crowdmodel.routing.search.graph import NOWHERE
from crowdmodel.routing.search.queue_shares import QueueShares
from crowdmodel.routing.trip import (
    DoorId,
    Nearest,
    PartitionId,
    Place,
    PointOfInterestId,
    Preferences,
)
from crowdmodel.venue import OUTSIDE
from crowdmodel.venue.categories import category_key
from crowdmodel.venue.category_words import categories_meant
from crowdmodel.venue.geometry.interiors import Interiors
from crowdmodel.venue.geometry.locating import Locator, Snap
from crowdmodel.venue.plan import CrowdType, Partition, Point, PointOfInterest

_END = np.dtype(
    [("partition", "u4"), ("door", "i4"), ("arc", "i4"), ("row", "i4"), ("level", "f8")]
)

_BY_ANY_DOOR = Point(math.nan, math.nan, math.nan)
"""The point of an end that lies just inside whichever door the search comes to."""

_JUST_INSIDE = 0.4
"""Metres. With none at all, the crowd inside could not choose between two places."""


class End(NamedTuple):
    partition: int
    point: Point
    distances: Floats
    """To each of the partition's doors."""
    shares: Floats
    """To each of them: how much of the partition's wait that walk pays, from 0 to 1."""
    door: int = NOWHERE
    arc: int = NOWHERE
    """One that must be passable: into the partition at a start, or out of it at an exit."""
    point_of_interest: int = NOWHERE
    progress: float | None = None
    """For a point in a queue: how far along it is, from 0 to 1."""
    snap: Snap | None = None


class SearchEnds(NamedTuple):
    """The ends of one search, packed for the kernel."""

    sources: Records
    targets: Records
    distances: Floats
    """Each end's, from its `row` on."""
    shares: Floats
    """Laid out like `distances`."""
    direct: Floats
    """(sources, targets, 2): the distance and the share, where the two are in one partition."""


class Ends:
    def __init__(self, interiors: Interiors, locator: Locator) -> None:
        self._interiors = interiors
        self._locator = locator
        self._venue = interiors.venue
        self._queues = QueueShares(interiors)
        self._ones = np.ones(np.diff(interiors.side_starts).max())
        self._in_middle = lru_cache(maxsize=10_000)(self._find_middle)
        self._of_category = lru_cache(maxsize=32)(self._find_category)

    def reaching(self, place: Place | Nearest, asked: Preferences) -> list[End]:
        """Empty for a point outside the venue. An inner door is reached from either side."""
        if isinstance(place, Point):
            return self._near(place, asked)
        if isinstance(place, PartitionId):
            return [self._in_middle(self._venue.partition_index(place.id))]
        if isinstance(place, DoorId):
            return self._beside(self._venue.door_index(place.id))
        if isinstance(place, PointOfInterestId):
            return self._at_point_of_interest(self._venue.point_of_interest_index(place.id))
        return self._nearest(place, asked)

    def leaving(self, reached: list[End], *, after_stop: bool = False) -> list[End]:
        """The same place as a start. To start at a door is to pass through it."""
        if not reached:
            return reached
        if (end := reached[0]).door != NOWHERE:
            return [
                each._replace(arc=self._arc_out(each.partition, end.door) ^ 1) for each in reached
            ]
        if after_stop and end.progress is None:
            # A wait that is no queue's, such as a lift's, was paid on the way in.
            return [end._replace(shares=np.zeros(len(end.shares)))]
        return reached

    def settled(self, target: End, source: End, legs: Records) -> End:
        """A target that could be reached by any door, now that the search has chosen one."""
        if target.point is not _BY_ANY_DOOR:
            return target
        if len(legs) == 1:
            return target._replace(point=source.point)
        door = self._venue.doors[legs["entry_arc"][-1] // 2].position
        return target._replace(point=self._locator.inside(target.partition, door, _JUST_INSIDE))

    def pack(self, sources: Sequence[End], targets: Sequence[End]) -> SearchEnds:
        ends, rows, row = (*sources, *targets), [], 0
        for end in ends:
            rows.append((end.partition, end.door, end.arc, row, end.point.level))
            row += len(end.distances)
        packed, direct = np.array(rows, dtype=_END), np.empty((len(sources), len(targets), 2))
        for source_index, source in enumerate(sources):
            for target_index, target in enumerate(targets):
                if source.partition == target.partition:
                    direct[source_index, target_index] = self.between(source, target)
        return SearchEnds(
            packed[: len(sources)],
            packed[len(sources) :],
            np.concatenate([end.distances for end in ends]),
            np.concatenate([end.shares for end in ends]),
            direct,
        )

    def between(self, source: End, target: End) -> tuple[float, float]:
        """The distance and the share, for two ends in one partition."""
        if target.point is _BY_ANY_DOOR:
            return 0.0, 0.0
        for one, other in ((source, target), (target, source)):
            if other.door != NOWHERE:
                column = self._venue.partition_doors[one.partition].index(other.door)
                return float(one.distances[column]), float(one.shares[column])
        distance = self._interiors.between(source.partition, source.point, target.point)
        if source.progress is None or target.progress is None:
            return distance, float(source.shares.min(initial=1.0))
        share = abs(target.progress - source.progress)
        if (length := self._stated_length(source.partition)) is not None:
            distance = max(share * length, min(distance, length))
        return distance, share

    def at(self, partition: int, point: Point) -> End:
        distances = self._interiors.to_doors(partition, point)
        if self._venue.partitions[partition].crowd is not CrowdType.QUEUE:
            return End(partition, point, distances, self._ones[: len(distances)])
        progress = self._queues.progress(partition, distances)
        shares = np.abs(self._queues.door_progress(partition) - progress)
        if (length := self._stated_length(partition)) is not None:
            distances = shares * length
        return End(partition, point, distances, shares, progress=progress)

    def _stated_length(self, queue: int) -> float | None:
        """It is the length between two doors, so it says nothing of a queue with fewer."""
        has_two_ends = len(self._venue.partition_doors[queue]) > 1
        return self._venue.partitions[queue].length if has_two_ends else None

    def snap(self, point: Point, asked: Preferences) -> Snap | None:
        walker, hidden = asked.walker, asked.hide_staff_places
        return self._locator.snap(
            point, asked.snap, step_free=walker.step_free, staff=walker.staff, hide_staff=hidden
        )

    def _near(self, point: Point, asked: Preferences) -> list[End]:
        if not (asked.snap or asked.hide_staff_places):
            partition = self._locator.locate(point)
            return [] if partition is None else [self.at(partition, point)]
        found = self.snap(point, asked)
        if found is None:
            return []
        end = self.at(found.partition, found.point)
        return [end._replace(snap=found) if found.distance else end]

    def _find_middle(self, partition: int) -> End:
        return self.at(partition, self._locator.anchor(partition))

    def _at_point_of_interest(self, index: int) -> list[End]:
        found = self._locator.points_of_interest[index]
        if found is None:
            return []
        return [self.at(found.partition, found.point)._replace(point_of_interest=index)]

    def _beside(self, door: int) -> list[End]:
        """To end at a door to the outside is to leave by it."""
        ends, sides = [], self._venue.door_sides[door].tolist()
        for side in sides:
            if side != OUTSIDE:
                row = self._venue.partition_doors[side].index(door)
                distances = self._interiors.between_doors(side)[row]
                arc = self._arc_out(side, door) if OUTSIDE in sides else NOWHERE
                position, shares = self._venue.doors[door].position, self._ones[: len(distances)]
                ends.append(End(side, position, distances, shares, door, arc))
        return ends

    def _arc_out(self, partition: int, door: int) -> int:
        return 2 * door + int(self._venue.door_sides[door, 0] != partition)

    def _by_any_door(self, partition: int) -> End:
        doors = len(self._venue.partition_doors[partition])
        return End(partition, _BY_ANY_DOOR, np.full(doors, _JUST_INSIDE), np.zeros(doors))

    def _nearest(self, wanted: Nearest, asked: Preferences) -> list[End]:
        ends: list[End] = []
        for place in wanted.places:
            if isinstance(place, PartitionId):
                ends.append(self._by_any_door(self._venue.partition_index(place.id)))
            else:
                ends += self.reaching(place, asked)
        if wanted.category:
            keywords = frozenset(word.casefold() for word in wanted.keywords)
            ends += self._of_category(category_key(wanted.category), keywords, asked.walker.staff)
        if asked.hide_staff_places:
            return [end for end in ends if not self._venue.partitions[end.partition].staff_only]
        return ends

    def _find_category(self, category: str, keywords: frozenset[str], staff: bool) -> list[End]:
        venue = self._venue
        places_of: tuple[Partition | PointOfInterest, ...] = (
            *venue.partitions,
            *venue.points_of_interest,
        )
        meant = categories_meant([category], (place.category for place in places_of))

        def is_wanted(place: Partition | PointOfInterest) -> bool:
            return place.category in meant and keywords <= set(map(str.casefold, place.keywords))

        partitions = [index for index, each in enumerate(venue.partitions) if is_wanted(each)]
        points = [
            index
            for index, point in enumerate(venue.points_of_interest)
            if is_wanted(point) and (staff or not point.staff_only)
        ]
        places = len(partitions) + len(points)
        check_limit(places, MOST_OF_A_CATEGORY, "places to choose the nearest from")
        ends = [self._by_any_door(partition) for partition in partitions]
        ends += [end for index in points for end in self._at_point_of_interest(index)]
        if category == "exit":
            for door in np.flatnonzero((venue.door_sides == OUTSIDE).any(axis=1)).tolist():
                if keywords <= set(map(str.casefold, venue.doors[door].keywords)):
                    ends += self._beside(door)
        return ends
