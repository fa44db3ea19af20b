"""The paths that an object may have taken between two fixes, and how likely each is."""

import heapq
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from crowdmodel.arrays import Floats, Ints, starts_of
from crowdmodel.routing import Router
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.plan import Point

MOST_PATHS = 32
MOST_STEPS = 20_000
"""Of the search for one move's paths. It ends there with those that it has."""

_ROUNDING = 1e-3
"""Metres by which a path of exactly twice the shortest may seem longer."""
_LEAST_LENGTH = 1e-6
"""Metres. A sparse graph has no edge of no length, and 1 / length must be finite."""


class Spot(NamedTuple):
    partition: int
    point: Point


class DoorPath(NamedTuple):
    length: float
    crossings: tuple[tuple[int, float], ...]
    """Each crossing, and the metres walked by then. It is 2 × its door, plus 1 if backward."""


class PathFinder:
    def __init__(self, venue: Venue, router: Router) -> None:
        self._router = router
        self._into: list[int] = venue.door_sides[:, ::-1].ravel().tolist()
        indoors = (venue.door_sides != OUTSIDE).all(axis=1)
        self._passable = ~venue.wrong_way_arcs & indoors.repeat(2)
        # For each partition, the crossing out by each of its doors. Flipping a bit leads back in.
        self._exits = [
            np.array([2 * door + (self._into[2 * door] == index) for door in doors], dtype=np.int64)
            for index, doors in enumerate(venue.partition_doors)
        ]
        self._within = cache(router.distances_within)
        self._onward = cache(self._steps_after)
        self._backward = self._backward_graph()

    def shares(self, start: Spot, end: Spot) -> list[tuple[float, DoorPath]]:
        """Each path's probability, by 1 / length. Into an adjacent partition there is one path."""
        first = dict(self._steps(start.partition, self._router.distances_to_doors(*start)))
        to_doors = self._router.distances_to_doors(*end).tolist()
        entries = (self._exits[end.partition] ^ 1).tolist()
        last = {
            crossing: metres
            for crossing, metres in zip(entries, to_doors, strict=True)
            if self._passable[crossing] and metres < np.inf
        }
        if direct := [DoorPath(first[c] + last[c], ((c, first[c]),)) for c in first if c in last]:
            return [(1.0, min(direct))]
        paths = list(islice(self._paths(start.partition, first, last), MOST_PATHS))
        weights = [1 / max(path.length, _LEAST_LENGTH) for path in paths]
        return [(weight / sum(weights), path) for weight, path in zip(weights, paths, strict=True)]

    def _paths(
        self, origin: int, first: dict[int, float], last: dict[int, float]
    ) -> Iterator[DoorPath]:
        """Shortest first, up to twice the shortest, and through no partition twice."""
        left, longest = self._metres_left(last), np.inf
        queue: list[tuple[float, tuple[tuple[int, float], ...]]]
        queue = [(metres + left[c], ((c, metres),)) for c, metres in first.items()]
        heapq.heapify(queue)
        for _ in range(MOST_STEPS):
            if not queue or queue[0][0] >= longest:
                return
            _, crossings = heapq.heappop(queue)
            crossing, walked = crossings[-1]
            if crossing in last:
                path = DoorPath(walked + last[crossing], crossings)
                longest = min(longest, 2 * path.length + _ROUNDING)
                yield path
                continue
            seen = {origin, *(self._into[each] for each, _ in crossings)}
            for onward, metres in self._onward(crossing):
                rest = last[onward] if onward in last else left[onward]
                if walked + metres + rest < longest and self._into[onward] not in seen:
                    step = (onward, walked + metres)
                    heapq.heappush(queue, (walked + metres + rest, (*crossings, step)))

    def _metres_left(self, last: dict[int, float]) -> Floats:
        """From each crossing to the end, which joins the graph as its last node."""
        graph = self._backward
        lengths = np.r_[graph.data, np.maximum(list(last.values()), _LEAST_LENGTH)]
        indices = np.r_[graph.indices, list(last)].astype(np.int32)
        starts = np.r_[graph.indptr[:-1], len(lengths)].astype(np.int32)
        with_end = csr_array((lengths, indices, starts), shape=graph.shape)
        metres: Floats = dijkstra(with_end, indices=len(self._into))
        return metres

    def _backward_graph(self) -> csr_array:
        size = len(self._into) + 1
        steps = [self._onward(c) if self._passable[c] else [] for c in range(size - 1)]
        onward, metres = np.array([step for own in steps for step in own]).reshape(-1, 2).T
        starts: Ints = starts_of(np.array([*map(len, steps), 0]))
        edges = (np.maximum(metres, _LEAST_LENGTH), onward.astype(np.int64), starts)
        return csr_array(edges, shape=(size, size)).T.tocsr()

    def _steps_after(self, crossing: int) -> list[tuple[int, float]]:
        partition = self._into[crossing]
        door = int(np.argmax(self._exits[partition] == crossing ^ 1))
        steps = self._steps(partition, self._within(partition)[door])
        return [step for step in steps if step[0] != crossing ^ 1]

    def _steps(self, partition: int, to_doors: Floats) -> list[tuple[int, float]]:
        """The ways out of a partition, and the metres to each."""
        exits = self._exits[partition]
        open_ = self._passable[exits] & np.isfinite(to_doors)
        return list(zip(exits[open_].tolist(), to_doors[open_].tolist(), strict=True))
