"""What the demo's passengers do on their way, and for how long."""

from collections.abc import Mapping
from random import Random

from crowdmodel.instants import MINUTE, Millis

LONGEST_STAY: Millis = 130 * MINUTE
"""Enough for the slowest walker to take the longest option of every step."""

Step = Mapping[str, int]
"""A passenger takes one option, by its weight: the partitions to visit, or "" for none."""

SECURITY = "security"
"""Stands for the lane that a passenger picks on seeing the queues."""

DEPARTURE_ENTRANCES: Step = {"main-entrance": 60, "rail-entrance": 40}

STEPS_TO_THE_GATE: tuple[Step, ...] = (
    {"": 90, "cafe-kerbside": 5, "toilets-check-in": 5},
    {"": 40, "check-in-a": 28, "check-in-b": 20, "check-in-c": 12},
    {"escalator-up": 55, "stairs-front": 40, "lift-front": 5},
    {"": 88, "cafe-farewell": 6, "ticket-desk": 4, "assistance": 2},
    {SECURITY: 100},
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
STEPS_FROM_THE_GATE: tuple[Step, ...] = (
    {"": 70, "toilets-pier-a": 15, "toilets-pier-b": 15},
    {"escalator-arrivals baggage-reclaim": 92, "lift-airside baggage-reclaim": 8},
    {"customs arrivals-hall": 100},
)

_MINUTES_BY_CATEGORY = {
    "shop": 7, "cafe": 14, "restaurant": 24, "lounge": 25, "toilet": 4, "service": 5, "room": 12,
    "elevator": 0.6,
}  # fmt: skip
_MINUTES_BY_ID = {
    "duty-free": 11, "east-arcade": 4.5, "west-arcade": 3, "winter-garden": 3, "market-hall": 6,
    "baggage-reclaim": 12, "customs": 1, "arrivals-hall": 3,
}  # fmt: skip


def stay(partition_id: str, category: str, random: Random) -> float:
    """Seconds that a visit lasts, beyond the walk."""
    minutes = _MINUTES_BY_ID.get(partition_id, _MINUTES_BY_CATEGORY.get(category, 0))
    return 60 * minutes * random.uniform(0.8, 1.2)


def reluctance_by_lane(random: Random) -> dict[str, float]:
    """The seconds that a lane must save to be picked. Everybody likes the one straight ahead."""
    aside = {lane: 60 * random.uniform(2.5, 4.5) for lane in ("security-a", "security-c")}
    return {"security-b": 0, **aside}


def visits(steps: tuple[Step, ...], count: int, random: Random) -> list[tuple[str, ...]]:
    """The partitions that each of so many passengers visits."""
    choices = zip(*(dealt(step, count, random) for step in steps), strict=True)
    return [tuple(" ".join(options).split()) for options in choices]


def dealt(weights: Step, count: int, random: Random) -> list[str]:
    """Options in random order but in their fair shares, however few the passengers."""
    deck = [option for option, weight in weights.items() for _ in range(weight)]
    offset = random.random()
    hand = [deck[int((index + offset) * len(deck) / count)] for index in range(count)]
    random.shuffle(hand)
    return hand
