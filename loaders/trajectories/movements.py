"""Following tracks through a venue: which doors were crossed when, and who came and went."""

from itertools import pairwise

import numpy as np

from crowdmodel.instants import Millis
from crowdmodel.routing import Router
from crowdmodel.venue import OUTSIDE, Venue
from loaders.trajectories.fixes import Fix
from loaders.trajectories.paths import PathFinder, Spot

_ENTRANCE_REACH = 15.0
"""Metres. A track that starts or ends outside, so near an entrance, has passed through it."""

_Seen = tuple[Millis, Spot]


class Movements:
    def __init__(self, venue: Venue, stay: Millis | None) -> None:
        """An object stays so long after its last fix, or with `None` is there all the time."""
        self._venue, self._stay = venue, stay
        self._router = Router(venue)
        self._paths = PathFinder(venue, self._router)
        self._entrances = np.flatnonzero((venue.door_sides == OUTSIDE).any(axis=1))

        self.present = np.zeros(len(venue.partitions))
        """In each partition from the start."""
        self.crossings: list[tuple[int, Millis, float]] = []
        """A crossing as in `DoorPath`, its time and its probability."""
        self.changes: list[tuple[int, Millis, float]] = []
        """A partition, a time, and 1 or -1 for an object that came or went by no door."""
        self.fixes_outside = self.shared_moves = self.jumps = 0

    def follow(self, track: list[Fix]) -> None:
        partitions = [self._router.locate(fix.point) for fix in track]
        inside = [(index, found) for index, found in enumerate(partitions) if found is not None]
        self.fixes_outside += len(track) - len(inside)
        if not inside:
            return
        seen = [(track[index].time, Spot(found, track[index].point)) for index, found in inside]
        before, after = track[: inside[0][0]], track[inside[-1][0] + 1 :]

        if before and (entered := self._through_entrance(before[-1], seen[0][0], inward=True)):
            seen.insert(0, entered)
        elif self._stay is None:
            self.present[seen[0][1].partition] += 1
        else:
            self.changes.append((seen[0][1].partition, seen[0][0], 1))

        if after and (left := self._through_entrance(after[0], seen[-1][0], inward=False)):
            seen.append(left)
        elif self._stay is not None:
            self.changes.append((seen[-1][1].partition, seen[-1][0] + self._stay, -1))

        for start, end in pairwise(seen):
            if start[1].partition != end[1].partition:
                self._move(start, end)

    def _move(self, start: _Seen, end: _Seen) -> None:
        """The object is taken to walk each path at a steady pace."""
        shares = self._paths.shares(start[1], end[1])
        self.shared_moves += len(shares) > 1
        if not shares:
            self.jumps += 1
            self.changes += [(start[1].partition, end[0], -1), (end[1].partition, end[0], 1)]
        for share, path in shares:
            pace = (end[0] - start[0]) / path.length if path.length else 0
            for crossing, metres in path.crossings:
                self.crossings.append((crossing, start[0] + round(metres * pace), share))

    def _through_entrance(self, outside: Fix, time_inside: Millis, *, inward: bool) -> _Seen | None:
        """Count the object through the nearest entrance that leads its way, if one is near."""
        venue = self._venue
        where = venue.projection.to_metres(np.array([[outside.point.x, outside.point.y]]))
        distances = np.hypot(*(venue.door_points[self._entrances] - where).T)
        near = np.flatnonzero(distances <= _ENTRANCE_REACH)
        for index in self._entrances[near[np.argsort(distances[near])]].tolist():
            door, sides = venue.doors[index], venue.door_sides[index]
            backward = bool(sides[0] == OUTSIDE) != inward
            if door.position.level == outside.point.level and not (backward and door.oneway):
                time = (outside.time + time_inside) // 2
                self.crossings.append((2 * index + backward, time, 1.0))
                self.fixes_outside -= 1
                return time, Spot(int(sides.max()), door.position)
        return None
