"""Where the demo's passengers go, and how long they stay."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from random import Random

from crowdmodel.instants import MINUTE, Millis
from loaders.demo.piers import GATES

LONGEST_STAY: Millis = 130 * MINUTE
"""Enough for the slowest walker to take the longest option of every step."""

_DEPARTING_A_MINUTE = 90
_ARRIVING_A_MINUTE = 30

_TURNAROUND = 40 * 60
"""Seconds between the flights from one gate."""

_BOARDING = 10 * 60

# A departing passenger takes one option of each step, by its percentage.
# An option is the partitions to visit, and "" skips the step.
_STEPS_TO_THE_GATE: tuple[Mapping[str, int], ...] = (
    {"": 90, "cafe-kerbside": 5, "toilets-check-in": 5},
    {"": 40, "check-in-a": 28, "check-in-b": 20, "check-in-c": 12},
    {"escalator-up": 55, "stairs-front": 40, "lift-front": 5},
    {"": 88, "cafe-farewell": 6, "ticket-desk": 4, "assistance": 2},
    {"security-a": 28, "security-b": 50, "security-c": 22},
    {"": 84, "toilets-lobby": 7, "pharmacy": 6, "exchange": 3},
    {"duty-free market-hall": 55, "east-arcade market-hall": 25, "west-arcade market-hall": 17}
    | {"winter-garden": 3},
    {"": 42, "bookshop": 5, "toy-shop": 3, "cafe-creme": 9, "fashion": 5, "electronics": 3}
    | {"bakery": 6, "toilets-east": 4, "toilets-west": 4}
    | {"escalator-gallery-up food-court escalator-gallery-down": 10}
    | {"escalator-gallery-up lounge-aurora toilets-mezzanine escalator-gallery-down": 3}
    | {"stairs-gallery lounge-horizon stairs-gallery": 2}
    | {"stairs-gallery viewing-terrace stairs-gallery": 3}
    | {"lift-airside quiet-room lift-airside": 1},
)
_STEPS_FROM_THE_GATE: tuple[Mapping[str, int], ...] = (
    {"": 70, "toilets-pier-a": 15, "toilets-pier-b": 15},
    {"escalator-arrivals baggage-reclaim": 92, "lift-airside baggage-reclaim": 8},
    {"customs arrivals-hall": 100},
)

_MINUTES_BY_CATEGORY = {
    "check-in": 5, "shop": 7, "cafe": 14, "restaurant": 24, "lounge": 25, "toilet": 4,
    "service": 5, "room": 12, "elevator": 0.6,
}  # fmt: skip
_MINUTES_BY_ID = {
    "security-a": 3.5, "security-b": 5, "security-c": 2.5, "duty-free": 11, "east-arcade": 4.5,
    "west-arcade": 3, "winter-garden": 3, "market-hall": 6, "baggage-reclaim": 12, "customs": 1,
    "arrivals-hall": 3,
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Itinerary:
    """In by one outer door and out by another. Times are seconds since the epoch."""

    start: float
    entrance: str
    visits: tuple[str, ...]
    exit: str
    boards_at: float = 0
    """Whoever reaches the exit earlier waits until then."""


def itineraries(minute: int, random: Random) -> Iterator[Itinerary]:
    """Everyone who enters the terminal during a minute since the epoch."""
    count = _DEPARTING_A_MINUTE
    entrances = _dealt({"main-entrance": 60, "rail-entrance": 40}, count, random)
    visits = _visits(_STEPS_TO_THE_GATE, count, random)
    for index in range(count):
        start = 60 * (minute + index / count)
        gate, boards_at = _flight(start + random.uniform(35, 50) * 60)
        boards_at += random.uniform(0, _BOARDING)
        yield Itinerary(start, entrances[index], visits[index], f"{gate}.bridge", boards_at)

    count = _ARRIVING_A_MINUTE
    gates = _dealt(dict.fromkeys(GATES, 1), count, random)
    visits = _visits(_STEPS_FROM_THE_GATE, count, random)
    for index in range(count):
        start = 60 * (minute + index / count)
        yield Itinerary(start, f"{gates[index]}.bridge", visits[index], "taxi-exit")


def stay(partition_id: str, category: str, random: Random) -> float:
    """Seconds that a visit lasts, beyond the walk."""
    minutes = _MINUTES_BY_ID.get(partition_id, _MINUTES_BY_CATEGORY.get(category, 0))
    return 60 * minutes * random.uniform(0.8, 1.2)


def _flight(time: float) -> tuple[str, float]:
    """The gate and the start of the last boarding before `time`."""
    gap = _TURNAROUND / len(GATES)
    number = int(time // gap)
    # Five is coprime to the number of gates, so successive flights are spread over the piers.
    return GATES[5 * number % len(GATES)], number * gap


def _visits(
    steps: tuple[Mapping[str, int], ...], count: int, random: Random
) -> list[tuple[str, ...]]:
    choices = zip(*(_dealt(step, count, random) for step in steps), strict=True)
    return [tuple(" ".join(options).split()) for options in choices]


def _dealt(weights: Mapping[str, int], count: int, random: Random) -> list[str]:
    """Options in random order but in their fair shares, so that no minute is a freak."""
    deck = [option for option, weight in weights.items() for _ in range(weight)]
    offset = random.random()
    hand = [deck[int((index + offset) * len(deck) / count)] for index in range(count)]
    random.shuffle(hand)
    return hand
