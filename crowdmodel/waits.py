"""The waits at a venue's queues and jammed doors, as a board would show them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from crowdmodel.arrays import Flags, Floats, Ints

SHORTEST_JAM = 10.0
"""Seconds. A door with a shorter wait is not called jammed."""

_RATE_ERROR = 0.25
"""A service rate is known to within about this share of it."""


class Wait(NamedTuple):
    """Of someone who joins a queue, or reaches a jammed door, at one time."""

    partition: int
    door: int | None
    """None for a queue."""
    people_ahead: float
    service_rate: float | None
    """People a second: 0 while it is not moving, and None if nothing has shown it."""
    seconds: float | None
    """None while it is not moving. So are `low` and `high`."""
    low: float | None
    high: float | None


class Waits(NamedTuple):
    """The same as columns, for all queues and all doors that may jam."""

    partitions: Ints
    arcs: Ints
    """-1 for a queue."""
    people_ahead: Floats
    service_rates: Floats
    """NaN if unknown."""
    seconds: Floats
    is_stopped: Flags

    def joined(self, other: Waits) -> Waits:
        return Waits._make(np.concatenate(pair) for pair in zip(self, other, strict=True))

    def deviations(self, people_errors: Floats) -> Floats:
        """Seconds. The people ahead, the rate and each one's own service are all uncertain."""
        seconds, each = self.seconds, np.nan_to_num(1 / self.service_rates)
        variances = (people_errors * each) ** 2 + (_RATE_ERROR * seconds) ** 2 + seconds * each / 2
        return np.sqrt(variances + self.is_stopped * seconds**2)

    def listed(self, people_errors: Floats, coverage: float) -> list[Wait]:
        """Every queue, and each door that is jammed."""
        low, high = bounds_around(self.seconds, self.deviations(people_errors), coverage)
        waits = []
        for row in np.flatnonzero((self.arcs < 0) | (self.seconds >= SHORTEST_JAM)).tolist():
            door = None if self.arcs[row] < 0 else int(self.arcs[row]) // 2
            place = int(self.partitions[row]), door, float(self.people_ahead[row])
            rate = None if np.isnan(self.service_rates[row]) else float(self.service_rates[row])
            figures = rate, float(self.seconds[row]), float(low[row]), float(high[row])
            waits.append(
                Wait(*place, *((0.0, None, None, None) if self.is_stopped[row] else figures))
            )
        return waits


def bounds_around(medians: Floats, deviations: Floats, coverage: float) -> tuple[Floats, Floats]:
    """Of figures that cannot be negative, and so are skewed: a log-normal that is shifted by one
    deviation, so that a median of 0 has an upper bound too."""
    shifted = np.maximum(medians + deviations, 1e-9)
    factors = np.exp(ndtri((1 + coverage) / 2) * np.log1p(deviations / shifted))
    return np.clip(shifted / factors - deviations, 0.0, medians), np.maximum(
        shifted * factors - deviations, medians
    )
