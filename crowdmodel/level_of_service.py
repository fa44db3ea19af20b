"""Fruin's levels of service for walkways."""

from bisect import bisect_left
from enum import Enum

_HIGHEST_DENSITIES = tuple(1 / square_metres for square_metres in (3.25, 2.32, 1.39, 0.93, 0.46))


class LevelOfService(Enum):
    """From walking freely, at A, to shuffling in a jam, at F."""

    A = "A"
    B = "B"
    C = "C"
    D = "D"
    E = "E"
    F = "F"


_LEVELS = tuple(LevelOfService)


def level_of_service(density: float) -> LevelOfService:
    """For a density in people per m²."""
    return _LEVELS[bisect_left(_HIGHEST_DENSITIES, density)]
