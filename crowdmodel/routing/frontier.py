"""The search's working memory: its labels, and a heap of those still to expand."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats, Records
from crowdmodel.compiled import inlined
from crowdmodel.routing.graph import Graph
from crowdmodel.routing.landmarks import LANDMARKS
from crowdmodel.routing.walking import LEG

_LABEL = np.dtype(
    [("cost", "f8"), ("distance", "f8"), ("elapsed", "f8"), ("parent", "i4"), ("place", "i4")]
)
"""A partial route. It has just entered slot `place`; one with no parent is at that source, and
a negative `place` is the complement of the target reached."""

_MARK = np.dtype([("cost", "f8"), ("distance", "f8"), ("expanded_distance", "f8")])
"""Of the cheapest label at a door so far, and the shortest one expanded there."""

_ENTRY = np.dtype([("key", "f8"), ("tie", "f8"), ("label", "i8")])


class Frontier(NamedTuple):
    """Each search leaves it clean, so that the next need not clear a whole venue's worth."""

    labels: Records
    heap: Records
    marks: Records
    """By arc."""
    has_target: Flags
    """By partition."""
    goal: Floats
    legs: Records

    @classmethod
    def for_graph(cls, graph: Graph, labels: int) -> Frontier:
        doors = len(graph.landmarks)
        return cls(
            np.empty(labels, dtype=_LABEL),
            np.empty(labels, dtype=_ENTRY),
            np.full(2 * doors, np.inf, dtype=_MARK),
            np.zeros(len(graph.rooms), dtype=np.bool_),
            np.empty((2, LANDMARKS)),
            np.empty(doors + 1, dtype=LEG),
        )


@inlined
def push(heap: Records, size: int, key: float, tie: float, label: int) -> None:
    """Into a heap that holds `size` entries."""
    hole = size
    while hole:
        parent = heap[(hole - 1) >> 1]
        if not _precedes(key, tie, parent.key, parent.tie):
            break
        heap[hole].key, heap[hole].tie, heap[hole].label = parent.key, parent.tie, parent.label
        hole = (hole - 1) >> 1
    heap[hole].key, heap[hole].tie, heap[hole].label = key, tie, label


@inlined
def pop(heap: Records, size: int) -> int:
    """The first label, from a heap that held `size` entries."""
    first: int = heap[0].label
    last, hole = size - 1, 0
    while 2 * hole + 1 < last:
        child = 2 * hole + 1
        left, right = heap[child], heap[child + 1]
        child += _precedes(right.key, right.tie, left.key, left.tie) & (child + 1 < last)
        moved = heap[child]
        heap[hole].key, heap[hole].tie, heap[hole].label = moved.key, moved.tie, moved.label
        hole = child
    push(heap, hole, heap[last].key, heap[last].tie, heap[last].label)
    return first


@inlined
def _precedes(key: float, tie: float, other_key: float, other_tie: float) -> bool:
    # Without branches, which a heap would mispredict half of the time.
    return (key < other_key) | ((key == other_key) & (tie < other_tie))
