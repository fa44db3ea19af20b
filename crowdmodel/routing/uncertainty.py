"""How far the time that a route really takes may lie from its duration."""

from collections.abc import Sequence

import numpy as np

from crowdmodel.crowd import Crowd
from crowdmodel.errors import check_coverage
from crowdmodel.instants import SECOND, Millis
from crowdmodel.routing.ways import Stage
from crowdmodel.venue.plan import CrowdType
from crowdmodel.waits import bounds_around

_PACE_DEVIATION = 0.2
"""Of a walk. People's own speeds differ by about 0.26 m/s around 1.34."""

_UNKNOWN_QUEUE = 30.0
"""Seconds of deviation, for a queue whose service rate no counter has shown."""


def duration_interval(
    crowd: Crowd, stages: Sequence[Stage], depart_at: Millis, coverage: float
) -> tuple[float, float]:
    """In seconds. Stays, and waits for a door to open, are certain."""
    check_coverage(coverage)
    elapsed = certain = walking = variance = 0.0
    for stage in stages:
        for leg in stage.legs.view(np.recarray):
            closed = leg.entry_wait + leg.exit_wait
            walk, partition = leg.duration - closed - leg.delay, int(leg.partition)
            is_queue = crowd.venue.partitions[partition].crowd is CrowdType.QUEUE
            at = depart_at + round((elapsed + walk * (not is_queue)) * SECOND)
            wait, deviation = crowd.wait_with_deviation(at, partition, int(leg.exit_arc))
            if is_queue and not deviation:
                deviation = _UNKNOWN_QUEUE * leg.share
            elif is_queue:
                # A wait that is shorter than the walk through the queue costs nothing.
                wait, deviation = wait * leg.share, deviation * leg.share
                deviation = max(deviation - max(walk - wait, 0.0) / 2, deviation / 3)
            variance, walking = variance + deviation**2, walking + walk
            elapsed, certain = elapsed + leg.duration, certain + closed
        elapsed, certain = elapsed + stage.stay, certain + stage.stay
    deviations = np.sqrt([variance + (_PACE_DEVIATION * walking) ** 2])
    low, high = bounds_around(np.array([elapsed - certain]), deviations, coverage)
    return float(certain + low[0]), float(certain + high[0])
