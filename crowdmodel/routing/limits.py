"""How much one question to the router may ask."""

from crowdmodel.errors import InvalidInputError, LimitExceededError

MOST_VIA = 10
MOST_NEAREST = 100
MOST_OF_A_CATEGORY = 10_000
MOST_AVOIDED = 1_000
MOST_ALTERNATIVES = 3
MOST_MATRIX_CELLS = 625
MOST_DEPARTURES = 100
MOST_SNAP = 100
"""Metres."""
MOST_WAIT = 6 * 3600
MOST_STAY = 24 * 3600
"""Seconds, both."""
MOST_LABELS = 2_000_000
"""Partial routes that one search with a detour bound may hold."""


def check_limit(amount: int, most: int, of: str) -> None:
    if amount > most:
        raise LimitExceededError(f"the limit is {most:,} {of}, not {amount:,}")


def check_range(name: str, value: float, most: float, unit: str) -> None:
    if not 0 <= value <= most:
        raise InvalidInputError(f"{name} must be from 0 to {most:,} {unit}, not {value:g}")


def check_confidence(confidence: float) -> None:
    if not 0.5 <= confidence < 1:
        raise InvalidInputError(f"confidence must be from 0.5 to below 1, not {confidence:g}")
