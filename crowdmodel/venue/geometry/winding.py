"""Shortest lines inside a polygon that is not convex, over its visibility graph. In metres."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from crowdmodel.arrays import Flags, Floats, Records, starts_of
from crowdmodel.venue.geometry.sight import in_sight, jutting_corners, spots_inside, walls_of


class WindingRoom:
    def __init__(self, shape: shapely.Polygon, doors: Floats) -> None:
        self._shape = shape
        self._walls = walls_of(shape)
        self._doors = doors
        self._door_spots = spots_inside(shape, doors)

    def distances_to_doors(self, points: Floats) -> Floats:
        """(points, doors)."""
        spots = spots_inside(self._shape, points)
        distances = _apart(points, self._doors)
        hidden: Flags = ~in_sight(self._walls, spots, self._door_spots)
        for row in np.flatnonzero(hidden.any(axis=1)):
            (first,) = self._to_corners(points[row : row + 1], spots[row : row + 1])
            seen = np.flatnonzero(first < np.inf)
            around = self._from_doors[np.ix_(hidden[row], seen)] + first[seen]
            distances[row, hidden[row]] = around.min(axis=1, initial=np.inf)
        return distances

    def sees(self, start: Floats, end: Floats) -> bool:
        spots = spots_inside(self._shape, np.array([start, end]))
        return bool(in_sight(self._walls, spots[:1], spots[1:]).all())

    def line(self, start: Floats, end: Floats) -> Floats:
        """(n, 2): the start, each corner on the way, and the end."""
        ends = np.array([start, end])
        spots = spots_inside(self._shape, ends)
        if in_sight(self._walls, spots[:1], spots[1:]).all():
            return ends
        first, last = self._to_corners(ends, spots)
        (distances,), (previous,) = self._spread(first[None])
        bends, corner = [], np.argmin(distances + last)
        while 0 <= corner < len(distances):
            bends.append(self._corner_points[corner])
            corner = previous[corner]
        return np.array([start, *reversed(bends), end])

    @cached_property
    def _corners(self) -> Records:
        return jutting_corners(self._shape)

    @cached_property
    def _corner_points(self) -> Floats:
        return np.column_stack([self._corners["x"], self._corners["y"]])

    @cached_property
    def _links(self) -> tuple[Any, Any, Floats]:
        """For each corner how many others it sees; then which, and how far."""
        sizes, others, lengths = [], [], []
        for corner, point in enumerate(self._corner_points):
            (row,) = in_sight(self._walls, self._corners[corner : corner + 1], self._corners)
            others.append(np.flatnonzero(row))
            lengths.append(np.hypot(*(self._corner_points[row] - point).T))
            sizes.append(len(others[-1]))
        return sizes, np.concatenate(others), np.concatenate(lengths)

    @cached_property
    def _from_doors(self) -> Floats:
        """(doors, corners)."""
        return self._spread(self._to_corners(self._doors, self._door_spots))[0]

    def _to_corners(self, points: Floats, spots: Records) -> Floats:
        """(points, corners): the straight distance, or infinity."""
        seen = in_sight(self._walls, spots, self._corners)
        return np.where(seen, _apart(points, self._corner_points), np.inf)

    def _spread(self, first_steps: Floats) -> tuple[Floats, Any]:
        """From each row's point: the distance to each corner, and the node before that corner."""
        sizes, others, lengths = self._links
        seen = first_steps < np.inf
        corners, nodes = len(sizes), len(sizes) + len(seen)
        graph = csr_array(
            (
                np.concatenate([lengths, first_steps[seen]]),
                np.concatenate([others, np.nonzero(seen)[1]]).astype(np.int32),
                starts_of(np.concatenate([sizes, seen.sum(axis=1)])).astype(np.int32),
            ),
            shape=(nodes, nodes),
        )
        sources = np.arange(corners, nodes)
        distances, previous = dijkstra(graph, indices=sources, return_predecessors=True)
        return distances[:, :corners], previous


def _apart(points: Floats, others: Floats) -> Floats:
    return np.hypot(points[:, :1] - others[:, 0], points[:, 1:] - others[:, 1])
