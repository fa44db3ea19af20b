"""A Kalman filter for one zone, whose counters each miss or add a few people in a hundred.

It estimates the zone's `people` (n) and the `bias` of its counters (b): the phantom people for
each one who passes through. Their covariances `nn`, `nb` and `bb` grow with the crossings
counted. A figure far outside them is a real crowd, not drift.
"""

import math
from typing import Any

from crowdmodel.kernels import inlined

FIELDS = ("people", "bias", "nn", "nb", "bb", "noise")
"""`noise` scales the random error of a crossing, for counters that are worse than most."""

BIAS_VARIANCE = 0.04**2

_CROSSING_VARIANCE = 0.05
_BIAS_VARIANCE_A_CROSSING = 1e-8
_LARGEST_BIAS = 0.3
_MOST_NOISE = 25.0

_PLAUSIBLE = 3.0
"""Standard deviations."""


@inlined
def predict(zone: Any, entered: float, left: float) -> None:
    """n ← n + in - out - b · (in + out) / 2, in people."""
    through = max(entered + left, 0.0) / 2
    zone.people += entered - left - zone.bias * through
    zone.nn += through * (through * zone.bb - 2 * zone.nb + 2 * _CROSSING_VARIANCE * zone.noise)
    zone.nb -= through * zone.bb
    zone.bb += through * _BIAS_VARIANCE_A_CROSSING


@inlined
def is_plausible(zone: Any, error: float, variance: float) -> bool:
    """Whether the counters can have erred by this much."""
    return bool(error * error <= _PLAUSIBLE**2 * (zone.nn + variance))


@inlined
def widen(zone: Any, error: float, part: float) -> None:
    """Go this part of the way to finding such an error plausible."""
    zone.nn += part * (error / _PLAUSIBLE) ** 2


@inlined
def observe(zone: Any, error: float, variance: float) -> None:
    """The population seems `error` people higher than estimated, give or take a variance."""
    total = zone.nn + variance
    limit = _PLAUSIBLE * math.sqrt(total)
    gain = min(max(error, -limit), limit) / total
    zone.people += zone.nn * gain
    zone.bias = min(max(zone.bias + zone.nb * gain, -_LARGEST_BIAS), _LARGEST_BIAS)
    zone.bb = max(zone.bb - zone.nb * zone.nb / total, 0.0)
    zone.nn, zone.nb = zone.nn * variance / total, zone.nb * variance / total


@inlined
def observe_for_certain(zone: Any, people: float) -> None:
    """A head count, or a zone that must be empty. It also shows how noisy the counters are."""
    error, variance = people - zone.people, 0.25
    surprise = error * error / (zone.nn + variance)
    if zone.nn > 1.0:
        zone.noise = min(max(zone.noise * (0.8 + 0.2 * min(surprise, 9.0)), 1.0), _MOST_NOISE)
    # Far more than drift explains is no lesson: such as those inside before the first report.
    observe(zone, error if surprise <= (3 * _PLAUSIBLE) ** 2 else 0.0, variance)
    zone.people = people
