"""How much longer real walkers take than the straight line at their speed, by Little's law."""

import numpy as np

from crowdmodel.arrays import Flags, Floats
from crowdmodel.forecast.flow.series import RecentSteps
from crowdmodel.populations.flow.ledger import FlowLedger

_SLOWEST_PACE, _STEEPEST = 1.5, 2.0
_STANDING_ABOUT = 2.0
"""In a corridor. Any other place counts as walked through only if it keeps to the slowest pace."""

_QUIET_LOAD = 0.1
_PRIOR_WALKS = 100.0


def paces_of(ledger: FlowLedger, series: RecentSteps, walks: Floats, unhindered: Flags) -> Floats:
    """(partitions, 2): a and b, where a walk takes a + b · load times as long as Equation 3 says.

    `walks` is each zone's seconds by the plan. Only its `unhindered` steps are learnt from.
    """
    layout, zone_of = ledger.layout, ledger.layout.partitions["zone"]
    zones, is_plain = layout.zones, layout.partitions["is_plain"]
    is_alone = (zones["size"] == 1) & ~zones["is_open"]
    passages = np.flatnonzero(is_alone[zone_of] & is_plain)
    own = zone_of[passages]
    people = series.people[:, own] * unhindered[:, own]
    visits = (series.entered[:, own] + series.left[:, own]) * unhindered[:, own] / 2
    loads = np.minimum(people / ledger.zones.venue.capacities[passages].astype(np.float32), 1)
    # The visits that these people would make at Equation 3's pace.
    walked = people * 2 / (1 + np.exp(loads**2)) * (layout.step / walks[own]).astype(np.float32)

    def learnt(sums: Floats, weights: Floats, prior: float, most: float) -> Floats:
        """By partition, drawn towards the whole venue's where few have walked."""
        sums = np.clip(sums, 0, most * weights)
        overall = (sums.sum() + _PRIOR_WALKS * prior) / (weights.sum() + _PRIOR_WALKS)
        figures = np.where(is_plain, float(overall), prior)
        figures[passages] = (sums + _PRIOR_WALKS * overall) / (weights + _PRIOR_WALKS)
        return np.maximum(figures, prior)

    # Those who stand about delay a walker only by their density, so they teach nothing.
    most = np.where(zones["is_walked_through"][own], _STANDING_ABOUT, _SLOWEST_PACE)
    is_walked = walked.sum(axis=0) <= most * visits.sum(axis=0)
    walked, visits, quiet = walked * is_walked, visits * is_walked, loads < _QUIET_LOAD
    paces = learnt((walked * quiet).sum(axis=0), (visits * quiet).sum(axis=0), 1.0, _SLOWEST_PACE)
    crowded = visits * ~quiet
    excess = (walked * ~quiet).sum(axis=0) - paces[passages] * crowded.sum(axis=0)
    return np.column_stack([paces, learnt(excess, (crowded * loads).sum(axis=0), 0.0, _STEEPEST)])
