"""How much one question to the router may ask."""

from crowdmodel.errors import LimitExceededError

MOST_VIA = 10
MOST_NEAREST = 100
MOST_OF_A_CATEGORY = 10_000
MOST_AVOIDED = 1_000
MOST_ALTERNATIVES = 3
MOST_MATRIX_CELLS = 625
MOST_DEPARTURES = 100
MOST_LABELS = 2_000_000
"""Partial routes that one search with a detour bound may hold."""


def check_limit(amount: int, most: int, of: str) -> None:
    if amount > most:
        raise LimitExceededError(f"the limit is {most:,} {of}, not {amount:,}")
