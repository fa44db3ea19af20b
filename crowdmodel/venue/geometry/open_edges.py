"""Where the shortest line crosses open edges. Positions are complex numbers of metres."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

Edge: TypeAlias = Sequence[complex]
"""The corners of an open edge."""

_STRAIGHT = 1e-9
_SWEEPS = 4


def crossings(start: complex, edges: Sequence[Edge], end: complex) -> list[complex]:
    """A point on each edge in turn, that together make the line from `start` to `end` short."""
    line = [start, *_around_the_worst(start, edges, end), end]
    for _ in range(_SWEEPS if len(edges) > 1 else 0):
        for number, edge in enumerate(edges):
            line[number + 1] = _best_on(edge, line[number], line[number + 2])[1]
    return line[1:-1]


def _around_the_worst(start: complex, edges: Sequence[Edge], end: complex) -> list[complex]:
    """The line bends at the edge that lies furthest out of its way, and so on to either side."""
    options = [_best_on(edge, start, end) for edge in edges]
    worst = max(range(len(edges)), key=lambda number: options[number][0], default=None)
    if worst is None or options[worst][0] < abs(end - start) + _STRAIGHT:
        return [point for _, point in options]
    bend = options[worst][1]
    before = _around_the_worst(start, edges[:worst], bend)
    return [*before, bend, *_around_the_worst(bend, edges[worst + 1 :], end)]


def _best_on(edge: Edge, start: complex, end: complex) -> tuple[float, complex]:
    """The length of the shortest line that touches the edge, and where it does."""
    points = (
        _best_between(one, other, start, end) for one, other in pairwise(edge) if one != other
    )
    return min(((abs(at - start) + abs(end - at), at) for at in points), key=lambda each: each[0])


def _best_between(one: complex, other: complex, start: complex, end: complex) -> complex:
    # Turned and scaled so that the edge runs from 0 to 1, with the two ends on opposite sides.
    first, last = (start - one) / (other - one), (end - one) / (other - one)
    across = abs(first.imag) + abs(last.imag)
    along = first.real + (last.real - first.real) * (abs(first.imag) / across if across else 0.5)
    return one + min(max(along, 0.0), 1.0) * (other - one)
