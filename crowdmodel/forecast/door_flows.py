"""One door's rectified flows, worked back from the forecast populations."""

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Ints, number_runs
from crowdmodel.errors import LimitExceededError
from crowdmodel.forecast.expectations import Expectations
from crowdmodel.forecast.timeline import Timeline
from crowdmodel.instants import SECOND, Millis

MOST_FLOWS = 20_000


class ExpectedFlow(NamedTuple):
    time: Millis
    forward: float
    backward: float


def door_flows(
    expectations: Expectations, timeline: Timeline | None, door: int, until: Millis
) -> list[ExpectedFlow]:
    """Without a timeline, they are not rectified."""
    zones = expectations.tally.ledger.zones
    sides, end = zones.door_sides[door], until // SECOND - expectations.origin + 1
    own = expectations.schedule(np.arange(len(zones.door_sides)) == door)
    if not (count := own.reports_between(1, end)):
        return []
    if count > MOST_FLOWS:
        raise LimitExceededError(f"the limit is {MOST_FLOWS:,} reports in a flow forecast")
    leaving = [(zones.door_sides == zone) & (zone != zones.count) for zone in sides]
    rivals = expectations.schedule(np.logical_or(*leaving).any(axis=1))
    flows: list[ExpectedFlow] = []
    for period in expectations.periods(1, end):
        seconds, _ = own.between(period.start, period.end)
        rival_seconds, cohorts = rivals.between(period.start, period.end)
        report, member = number_runs(np.diff(rivals.starts)[cohorts])
        doors = rivals.doors[rivals.starts[cohorts[report]] + member]
        rates = np.tile(period.rates[door], (len(seconds), 1))
        for direction, zone in enumerate(sides):
            if timeline and zone != zones.count:
                wanted = (period.rates[doors] * leaving[direction][doors]).sum(axis=1)
                outflow = np.bincount(rival_seconds[report] - period.start, wanted)
                outflow = outflow[seconds - period.start]
                held = _zone_populations(timeline, np.flatnonzero(zones.of == zone), seconds - 1)
                short = outflow > held
                rates[short, direction] *= held[short] / outflow[short]
        times = (expectations.origin + seconds) * SECOND
        flows += map(ExpectedFlow, times.tolist(), *rates.T.tolist())
    return flows


def _zone_populations(timeline: Timeline, partitions: Ints, seconds: Ints) -> Floats:
    times = np.maximum(timeline.origin + seconds, timeline.data_time)
    each = timeline.populations(np.tile(partitions, len(times)), times.repeat(len(partitions)))
    totals: Floats = each.reshape(len(times), len(partitions)).sum(axis=1)
    return totals
