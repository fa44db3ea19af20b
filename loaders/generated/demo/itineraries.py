"""Who enters the demo's terminal, and when.

One cast of passengers enters again every round, and more or fewer of them turn up as demand
swells and ebbs. So crowds change by trends, which a forecast can follow, and little by chance.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from random import Random

from crowdmodel.instants import MINUTE, SECOND, Millis
from loaders.generated.demo import habits
from loaders.generated.demo.piers import GATES

ROUND: Millis = 100 * SECOND

_TURNAROUND = 40 * 60
"""Seconds between the flights from one gate."""

_BOARDING = 10 * 60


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
    """Gives the same pace and stays to this member of the cast in every round."""


@dataclass(frozen=True, slots=True, eq=False)
class _Cast:
    size: int
    entrances: habits.Step
    steps: tuple[habits.Step, ...]
    ebb: float
    """The share that turns up when demand is lowest."""
    wave: Millis

    def turnout(self, time: Millis) -> int:
        swell = (1 + math.sin(math.tau * (time % self.wave) / self.wave)) / 2
        return round(self.size * (self.ebb + swell * (1 - self.ebb)))


_DEPARTING = _Cast(180, habits.DEPARTURE_ENTRANCES, habits.STEPS_TO_THE_GATE, 0.7, 110 * MINUTE)
_ARRIVING = _Cast(70, habits.ARRIVAL_ENTRANCES, habits.STEPS_FROM_THE_GATE, 0.4, 80 * MINUTE)


def itineraries(round_: int, seed: int) -> Iterator[Itinerary]:
    """Everyone who enters the terminal during a round, counted from the epoch."""
    for cast in (_DEPARTING, _ARRIVING):
        for entrance, visits, own_seed in _members(cast, seed)[: cast.turnout(round_ * ROUND)]:
            random = Random(own_seed)
            start = (round_ + random.random()) * ROUND / SECOND
            exit_, boards_at = _flight(start, random) if cast is _DEPARTING else ("taxi-exit", 0)
            yield Itinerary(start, entrance, visits, exit_, boards_at, random)


@cache
def _members(cast: _Cast, seed: int) -> list[tuple[str, tuple[str, ...], int]]:
    """Each one's entrance, visits and seed."""
    random = Random(f"{seed}/{cast.size}")
    entrances = habits.dealt(cast.entrances, cast.size, random)
    visits = habits.visits(cast.steps, cast.size, random)
    return [(*member, random.getrandbits(32)) for member in zip(entrances, visits, strict=True)]


def _flight(start: float, random: Random) -> tuple[str, float]:
    """The jet bridge, and the time to board, of someone who enters at `start`."""
    gap = _TURNAROUND / len(GATES)
    number = int((start + random.uniform(35, 50) * 60) // gap)
    # Five is coprime to the number of gates, so successive flights are spread over the piers.
    gate = GATES[5 * number % len(GATES)]
    return f"{gate}.bridge", number * gap + random.uniform(0, _BOARDING)
