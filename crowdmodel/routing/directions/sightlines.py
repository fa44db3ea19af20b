"""What a walker sees at a point: which way a door faces, the other ways on, and landmarks."""

from collections import defaultdict
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdmodel.routing.directions.turns import FULL, angle_between
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.geometry.locating import Locator
from crowdmodel.venue.plan import Feature

_Positions = NDArray[np.complex128]

_IN_THE_WALL = 0.6
"""Metres. A door further than this from any wall faces no particular way."""

_CORRIDOR = 5.5
"""Metres. Floor or a door further than this from the route is not part of the same corridor."""

_WAYS = frozenset({"corridor", "stairs", "escalator", "ramp"})
"""Categories that make poor landmarks: a turn "at the stairs" sounds like a turn onto them."""

_LANDMARK_REACH = 5.0
_SIGHT = 40.0
_RAYS = np.exp(1j * np.radians(np.arange(1, 360, 7.5)))[:, None]


def is_a_name(name: str | None) -> bool:
    """Sources mark a missing name with a dash or the like, which is no use to a walker."""
    return name is not None and any(map(str.isalnum, name))


class Sightlines:
    """Positions and headings are complex numbers of metres. Threads may share it."""

    def __init__(self, venue: Venue, locator: Locator) -> None:
        self.venue = venue
        self._locator = locator
        self._walls = lru_cache(maxsize=10_000)(self._find_walls)
        self.door_heading = lru_cache(maxsize=20_000)(self._door_heading)
        self.has_other_way = lru_cache(maxsize=20_000)(self._has_other_way)
        self.doors_ahead = lru_cache(maxsize=20_000)(self._doors_ahead)
        self.landmarks = lru_cache(maxsize=20_000)(self._landmarks)

    def away_from_wall(self, partition: int, at: complex) -> complex | None:
        """The heading into a partition from the wall at a point, if there is one."""
        starts, runs = self._walls(partition)
        along = ((at - starts) / runs).real.clip(0, 1)
        gaps = np.abs(starts + along * runs - at)
        wall = gaps.argmin()
        return complex(1j * runs[wall] / abs(runs[wall])) if gaps[wall] <= _IN_THE_WALL else None

    def _door_heading(self, door: int, into: int) -> complex | None:
        """Straight through a door into one of its sides. Open floor has no such heading."""
        if self._is_open_floor(door):
            return None
        at, behind = self._position(door), self._beyond(door, into)
        if into != OUTSIDE and (heading := self.away_from_wall(into, at)):
            return heading
        heading = None if behind == OUTSIDE else self.away_from_wall(behind, at)
        return heading and -heading

    def _has_other_way(
        self,
        partition: int,
        at: complex,
        back: complex,
        onward: complex,
        own: frozenset[int | None],
    ) -> bool:
        """Whether one could go elsewhere than back or onward, and than through the `own` doors."""
        for door in self.venue.partition_doors[partition]:
            if self._is_open_floor(door):
                return True
            if door not in own and abs(self._position(door) - at) < _CORRIDOR:
                return True
        starts, runs = self._walls(partition)
        # In each ray's own frame, where it runs along the real axis.
        near, far = (starts - at) / _RAYS, (starts + runs - at) / _RAYS
        crosses = (near.imag > 0) != (far.imag > 0)
        hits = near.real + (far - near).real * near.imag / np.where(crosses, (near - far).imag, 1)
        reach = np.where(crosses & (hits > 0), hits, _SIGHT).min(axis=1, initial=_SIGHT)
        seen = reach * _RAYS[:, 0] / np.exp(1j * np.angle([[back], [onward]]))
        off_route = np.where(seen.real > 0, np.abs(seen.imag), np.abs(seen)).min(axis=0)
        return bool(off_route.max() > _CORRIDOR)

    def _doors_ahead(self, partition: int, at: complex, door: int) -> tuple[complex, ...]:
        """The headings of the doors that could be taken for this one: they face the walker as it
        does, are about as far, and lead somewhere else."""

        def faces(each: int) -> bool:
            heading = self.door_heading(each, self._beyond(each, partition))
            towards = self._position(each) - at
            return heading is not None and abs(angle_between(towards, heading)) < FULL

        doors, distance = self.venue.doors, abs(self._position(door) - at)
        return tuple(
            self._position(other) - at
            for other in (self.venue.partition_doors[partition] if faces(door) else ())
            if distance / 2 < abs(self._position(other) - at) < 2 * distance
            and doors[other].position.level == doors[door].position.level
            and self._beyond(other, partition) != self._beyond(door, partition)
            and not doors[other].staff_only
            and faces(other)
        )

    def _landmarks(
        self, partition: int, at: complex, level: float
    ) -> list[tuple[int | None, Feature]]:
        """The public places with a name beside a point, the nearest first. Each comes after its
        partition's index, or after `None` if it is a point of interest."""
        venue, spot = self.venue, shapely.Point(at.real, at.imag)
        near: list[tuple[float, int | None, Feature]] = [
            (abs(position - at), None, point)
            for position, point in self._points_of_interest.get((partition, level), ())
        ]
        for index in {self._beyond(door, partition) for door in venue.partition_doors[partition]}:
            place = venue.partitions[index]
            is_named = (
                is_a_name(place.name) and place.category not in _WAYS and not place.staff_only
            )
            if index != OUTSIDE and is_named and place.level == level:
                near.append((venue.shapes[index].distance(spot), index, place))
        near.sort(key=lambda each: (each[0], each[2].id))
        return [(index, place) for distance, index, place in near if distance <= _LANDMARK_REACH]

    @cached_property
    def _points_of_interest(self) -> dict[tuple[int, float], list[tuple[complex, Feature]]]:
        """Those that are public and have a name, by partition and level."""
        venue = self.venue
        found = defaultdict[tuple[int, float], list[tuple[complex, Feature]]](list)
        for point, spot in zip(
            venue.points_of_interest, self._locator.points_of_interest, strict=True
        ):
            if spot and is_a_name(point.name) and not point.staff_only:
                xy = venue.projection.one_to_metres(spot.point.x, spot.point.y)
                found[spot.partition, spot.point.level].append((complex(*xy), point))
        return dict(found)

    def _find_walls(self, partition: int) -> tuple[_Positions, _Positions]:
        """Where each starts, and its run to its end. The floor lies to its left."""
        rings = shapely.get_rings(shapely.orient_polygons(self.venue.shapes[partition]))
        corners = [shapely.get_coordinates(ring) @ [1, 1j] for ring in rings]
        starts = np.concatenate([ring[:-1] for ring in corners])
        runs = np.concatenate([np.diff(ring) for ring in corners])
        return starts[runs != 0], runs[runs != 0]

    def _is_open_floor(self, door: int) -> bool:
        """Whether its open edge is wider than a corridor, and so no doorway to the eye."""
        span = self.venue.door_spans.get(door)
        return span is not None and span.length > _CORRIDOR

    def _position(self, door: int) -> complex:
        return complex(*self.venue.door_points[door])

    def _beyond(self, door: int, partition: int) -> int:
        one, other = self.venue.door_sides[door].tolist()
        return int(other if one == partition else one)
