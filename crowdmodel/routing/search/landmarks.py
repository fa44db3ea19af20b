"""Lower bounds on the distance still to go, from a few doors' distances to all others (ALT).

A straight line would not do, since a stated length can be shorter.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from crowdmodel.arrays import Floats
from crowdmodel.kernels import inlined
from crowdmodel.venue.geometry.interiors import Interiors

LANDMARKS = 16


def door_graph(interiors: Interiors) -> csr_array:
    """Doors, joined by their shortest distance within a partition, whichever way they open."""
    one, other = interiors.side_pairs()
    size = len(interiors.venue.doors)
    pairs = interiors.side_arcs[one] // 2 * size + interiors.side_arcs[other] // 2
    # Two doors between the same two partitions are joined twice.
    order = np.argsort(pairs, kind="stable")
    firsts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    distances = np.minimum.reduceat(interiors.distances[order], firsts)
    rows, columns = np.divmod(pairs[order[firsts]], max(size, 1))
    return csr_array((distances, (rows.astype(np.int32), columns.astype(np.int32))), (size, size))


def landmark_distances(interiors: Interiors) -> Floats:
    """(doors, LANDMARKS). Each unconnected part of the venue has its own, spread far apart."""
    distances = np.empty((len(interiors.venue.doors), LANDMARKS))
    if not len(distances):
        return distances
    graph = door_graph(interiors)
    _, parts = connected_components(graph, directed=False)
    _, anywhere = np.unique(parts, return_index=True)
    remoteness = dijkstra(graph, indices=anywhere, min_only=True)
    for column in range(LANDMARKS):
        furthest = np.zeros(len(anywhere))
        np.maximum.at(furthest, parts, remoteness)
        (remote,) = np.nonzero(remoteness == furthest[parts])
        landmarks = remote[np.unique(parts[remote], return_index=True)[1]]
        distances[:, column] = found = dijkstra(graph, indices=landmarks, min_only=True)
        remoteness = np.minimum(remoteness, found) if column else found
    return distances


@inlined
def forget_goal(goal: Floats) -> None:
    """`goal` is (2, LANDMARKS): how near to each landmark the goal may be, and how far."""
    for column in range(LANDMARKS):
        goal[0, column], goal[1, column] = np.inf, -np.inf


@inlined
def add_to_goal(goal: Floats, landmarks: Floats, door: int, distance: float) -> None:
    """Note that the goal can be reached this far from a door."""
    for column in range(LANDMARKS):
        goal[0, column] = min(goal[0, column], landmarks[door, column] + distance)
        goal[1, column] = max(goal[1, column], landmarks[door, column] - distance)


@inlined
def least_distance(goal: Floats, landmarks: Floats, door: int) -> float:
    least = 0.0
    for column in range(LANDMARKS):
        own = landmarks[door, column]
        least = max(least, max(goal[0, column] - own, own - goal[1, column]))
    return least
