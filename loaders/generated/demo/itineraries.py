"""Who enters the demo's terminal, and when.

One cast of departing passengers enters again every round, and more or fewer of them turn up as
demand swells and ebbs. Arriving passengers come off their aircraft together.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from random import Random

from crowdmodel.instants import HOUR, SECOND, Millis
from loaders.generated.demo import habits
from loaders.generated.demo.flights import BOARDING, DISEMBARKING, Flight, flights_arriving

WAVE: Millis = HOUR
"""Demand is lowest at each multiple of this."""

_ROUND: Millis = 100 * SECOND
_CAST = 180
_LOWEST_TURNOUT = 0.7


@dataclass(frozen=True, slots=True)
class Itinerary:
    """In by one outer door and out by another. Times are seconds since the epoch."""

    start: float
    entrance: str
    visits: tuple[str, ...]
    exit: str
    boards_at: float
    """Whoever reaches the exit earlier waits until then."""
    random: Random
    """Decides this passenger's pace, patience and stays."""


def departing(start: Millis, end: Millis, seed: int) -> Iterator[Itinerary]:
    """Those who come in from the street, from `start` until just before `end`."""
    for round_ in range(start // _ROUND, end // _ROUND):
        for entrance, visits, own_seed in _cast(seed)[: _turnout(round_ * _ROUND)]:
            random = Random(own_seed)
            enters_at = (round_ + random.random()) * _ROUND / SECOND
            flight = Flight.last_to_board_by(enters_at + random.uniform(35, 50) * 60)
            boards_at = (flight.boards_at + random.uniform(0, BOARDING)) / SECOND
            yield Itinerary(enters_at, entrance, visits, flight.bridge, boards_at, random)


def arriving(start: Millis, end: Millis, seed: int) -> Iterator[Itinerary]:
    """Those whose aircraft arrives from `start` until just before `end`."""
    for flight in flights_arriving(start, end):
        random = Random(f"{seed}/{flight.number}")
        for visits in habits.visits(habits.STEPS_FROM_THE_GATE, flight.arriving, random):
            enters_at = (flight.arrives_at + random.uniform(0, DISEMBARKING)) / SECOND
            yield Itinerary(enters_at, flight.bridge, visits, "taxi-exit", 0, random)


def _turnout(time: Millis) -> int:
    swell = (1 - math.cos(math.tau * (time % WAVE) / WAVE)) / 2
    return round(_CAST * (_LOWEST_TURNOUT + swell * (1 - _LOWEST_TURNOUT)))


@cache
def _cast(seed: int) -> list[tuple[str, tuple[str, ...], int]]:
    """Each member's entrance, visits and seed."""
    random = Random(f"{seed}/{_CAST}")
    entrances = habits.dealt(habits.DEPARTURE_ENTRANCES, _CAST, random)
    visits = habits.visits(habits.STEPS_TO_THE_GATE, _CAST, random)
    return [(*member, random.getrandbits(32)) for member in zip(entrances, visits, strict=True)]
