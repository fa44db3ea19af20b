"""Which places lead to which."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from crowdmodel.arrays import Flags, Indices
from crowdmodel.venue import OUTSIDE, Venue


def indoor_arcs(venue: Venue) -> Indices:
    """(n, 2): from and to, for each way in which a door between two partitions can be passed."""
    sides = venue.door_sides
    indoors, two_way = (sides != OUTSIDE).all(axis=1), ~venue.wrong_way_arcs[1::2]
    return np.concatenate([sides[indoors], sides[indoors & two_way, ::-1]])


def connected_parts(venue: Venue) -> list[list[int]]:
    """Groups of partitions that reach each other both ways indoors, the largest first."""
    graph = _graph(len(venue.partitions), indoor_arcs(venue))
    _, labels = connected_components(graph, connection="strong")
    parts: dict[int, list[int]] = {}
    for partition, label in enumerate(labels.tolist()):
        parts.setdefault(label, []).append(partition)
    return sorted(parts.values(), key=len, reverse=True)


def label_components(size: int, links: NDArray[np.integer]) -> Indices:
    """A number for each of `size` nodes, shared by those that the (n, 2) links join."""
    labels: Indices = connected_components(_graph(size, links), directed=False)[1]
    return labels


def upstream_of(targets: Flags, arcs: Indices) -> Flags:
    """The targets, and every node from which the (n, 2) arcs lead to one."""
    backwards = _graph(len(targets), arcs[:, ::-1])
    hops = dijkstra(backwards, indices=np.flatnonzero(targets), min_only=True)
    reached: Flags = np.isfinite(hops)
    return reached


def _graph(size: int, arcs: NDArray[np.integer]) -> Any:
    return csr_array((np.ones(len(arcs)), tuple(arcs.T.astype(np.int32))), shape=(size, size))
