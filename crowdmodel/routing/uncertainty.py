"""How far the time that a route really takes may lie from its duration."""

from collections.abc import Sequence

import numpy as np

from crowdmodel.crowd import Crowd
from crowdmodel.errors import check_coverage
from crowdmodel.instants import SECOND, Millis
from crowdmodel.routing.ways import Stage
from crowdmodel.waits import bounds_around

_PACE_DEVIATION = 0.2
"""Of a walk. People's own speeds differ by about 0.26 m/s around 1.34."""


def duration_interval(
    crowd: Crowd, stages: Sequence[Stage], depart_at: Millis, coverage: float
) -> tuple[float, float]:
    """In seconds. Stays, and waits for a door to open, are certain."""
    check_coverage(coverage)
    elapsed = certain = walking = variance = 0.0
    for stage in stages:
        for leg in stage.legs.view(np.recarray):
            at = depart_at + round((elapsed + leg.duration - leg.delay) * SECOND)
            deviation = crowd.wait_deviation(at, int(leg.partition), int(leg.exit_arc))
            variance += (deviation * (leg.share or 1.0)) ** 2
            closed = leg.entry_wait + leg.exit_wait
            walking += leg.duration - closed - leg.delay
            elapsed, certain = elapsed + leg.duration, certain + closed
        elapsed, certain = elapsed + stage.stay, certain + stage.stay
    deviations = np.sqrt([variance + (_PACE_DEVIATION * walking) ** 2])
    low, high = bounds_around(np.array([elapsed - certain]), deviations, coverage)
    return float(certain + low[0]), float(certain + high[0])
