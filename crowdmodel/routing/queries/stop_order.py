"""The best order in which to visit a trip's stops (Held and Karp)."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeAlias

MOST_TIMED_STOPS = 5
"""Up to this many, each stage is judged at the time when it would be walked. With more, all are
judged at the departure, so that the searches stay few."""

StageCost: TypeAlias = Callable[[int, int, float], tuple[float, float, float] | None]
"""From a source to a target, setting off after some seconds: its cost, distance and duration.
Source 0 is the origin and source n + 1 is stop n. Target n is stop n, and the last the end."""


class _Tour(NamedTuple):
    cost: float
    distance: float
    elapsed: float
    order: tuple[int, ...]


def best_order(stops: int, stage_cost: StageCost) -> tuple[int, ...] | None:
    """`None` if no order can be walked."""
    remembered = cache(stage_cost)

    def extended(tour: _Tour, target: int) -> _Tour | None:
        source = tour.order[-1] + 1 if tour.order else 0
        stage = remembered(source, target, tour.elapsed if stops <= MOST_TIMED_STOPS else 0.0)
        if stage is None:
            return None
        cost, distance, duration = stage
        totals = tour.cost + cost, tour.distance + distance, tour.elapsed + duration
        return _Tour(*totals, (*tour.order, target))

    tours = [_Tour(0.0, 0.0, 0.0, ())]
    for _ in range(stops):
        best: dict[tuple[frozenset[int], int], _Tour] = {}
        for tour in tours:
            for stop in set(range(stops)).difference(tour.order):
                if longer := extended(tour, stop):
                    state = frozenset(longer.order), stop
                    best[state] = min(longer, best.get(state, longer))
        tours = list(best.values())
    whole = min(filter(None, (extended(tour, stops) for tour in tours)), default=None)
    return whole and whole.order[:-1]


def searches_to_order(stops: int) -> int:
    """The most that `best_order` makes."""
    if stops > MOST_TIMED_STOPS:
        return stops * (stops + 1)
    return 2 * stops + stops * (stops - 1) * (1 << stops) // 4
