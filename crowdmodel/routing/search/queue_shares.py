"""How much of a queue lies between two places in it, so that a walk pays for that much, once."""

from functools import lru_cache

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.venue.geometry.interiors import Interiors


class QueueShares:
    """A queue has two ends, and each of its doors is at one. Progress runs from 0 to 1."""

    def __init__(self, interiors: Interiors) -> None:
        self._interiors = interiors
        self.door_progress = lru_cache(maxsize=1024)(self._door_progress)

    def progress(self, queue: int, distances: Floats) -> float:
        """Of a point, given the metres from it to each door: behind / (behind + ahead)."""
        at_head = self.door_progress(queue) == 1
        if at_head.all() or not at_head.any():
            return 0.5
        behind, ahead = float(distances[~at_head].min()), float(distances[at_head].min())
        return behind / (behind + ahead) if behind + ahead else 0.5

    def _door_progress(self, queue: int) -> Floats:
        """0 or 1 for each door. One-way doors tell the ends apart, or else the furthest two."""
        sides, wrong_way = self._interiors.sides(queue), self._interiors.venue.wrong_way_arcs
        arcs_out = self._interiors.side_arcs[sides]
        for at_head in (~wrong_way[arcs_out], wrong_way[arcs_out ^ 1]):
            if at_head.any() and not at_head.all():
                return at_head.astype(np.float64)
        points = self._interiors.side_points[sides] @ np.array([1, 1j])
        if not len(points):
            return np.empty(0)
        apart = np.abs(points[:, None] - points)
        tail, head = np.unravel_index(apart.argmax(), apart.shape)
        progress: Floats = (apart[head] < apart[tail]).astype(np.float64)
        return progress
