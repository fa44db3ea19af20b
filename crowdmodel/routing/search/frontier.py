"""The search's working memory: its labels, and a heap of those still to expand."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats, Records
from crowdmodel.kernels import inlined
from crowdmodel.routing.search.graph import Graph
from crowdmodel.routing.search.landmarks import LANDMARKS
from crowdmodel.routing.search.walking import LEG

_LABEL = np.dtype(
    [("cost", "f8"), ("distance", "f8"), ("elapsed", "f8"), ("parent", "i4"), ("place", "i4")]
)
"""A partial route. It has just entered side `place`; one with no parent is at that source, and
a negative `place` is the complement of the target reached."""

_MARK = np.dtype([("cost", "f8"), ("distance", "f8"), ("expanded_distance", "f8")])
"""Of the cheapest label at a door so far, and the shortest one expanded there."""

_ENTRY = np.dtype([("key", "i8"), ("tie", "i8")])
"""The bits of two floats, which order like the floats and compare faster. The last bits of the
tie give way to the label."""

_LABEL_BITS = 2**25 - 1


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
            np.zeros(len(graph.partitions) + 1, dtype=np.bool_),
            np.empty((2, LANDMARKS)),
            np.empty(doors + 1, dtype=LEG),
        )


@inlined
def push(heap: Records, size: int, key: float, tie: float, label: int) -> None:
    """Into a heap that holds `size` entries. Neither float may be negative."""
    key_bits, tie_bits = np.float64(key).view(np.int64), np.float64(tie).view(np.int64)
    _sift_up(heap, size, key_bits, tie_bits & ~_LABEL_BITS | label)


@inlined
def peek(heap: Records) -> int:
    return int(heap[0].tie & _LABEL_BITS)


@inlined
def pop(heap: Records, size: int) -> int:
    """The first label, from a heap that held `size` entries."""
    first, last, hole = peek(heap), size - 1, 0
    while 2 * hole + 2 <= last:
        left, right = _entry(heap, 2 * hole + 1), _entry(heap, 2 * hole + 2)
        child = 2 * hole + 1 + _precedes(right.key, right.tie, left)
        empty, moved = _entry(heap, hole), _entry(heap, child)
        empty.key, empty.tie, hole = moved.key, moved.tie, child
    _sift_up(heap, hole, heap[last].key, heap[last].tie)
    return first


@inlined
def _sift_up(heap: Records, hole: int, key: Any, tie: Any) -> None:
    while hole:
        empty, parent = _entry(heap, hole), _entry(heap, (hole - 1) >> 1)
        if not _precedes(key, tie, parent):
            break
        empty.key, empty.tie, hole = parent.key, parent.tie, (hole - 1) >> 1
    empty = _entry(heap, hole)
    empty.key, empty.tie = key, tie


@inlined
def _precedes(key: int, tie: int, other: Any) -> bool:
    # Without branches, which a heap would mispredict half of the time.
    return bool(key < other.key + (tie < other.tie))


@inlined
def _entry(heap: Records, index: int) -> Any:
    # An unsigned index spares the test for one that counts from the end.
    return heap[np.uint64(index)]
