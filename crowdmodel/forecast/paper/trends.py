"""The NT estimator's test for zones whose population changes steadily."""

import numpy as np

from crowdmodel.arrays import Floats, number_runs
from crowdmodel.instants import NEVER
from crowdmodel.populations.tally import Tally
from crowdmodel.reports.history import WINDOW

_STEADY_DEVIATION = 3.0


def steady_trends(tally: Tally) -> Floats:
    """Each zone's mean net flow at its last 10 update timestamps, or NaN unless σ < 3."""
    zones, history = tally.ledger.zones, tally.history
    door, column = np.nonzero(history.times[:, -WINDOW:] != NEVER)
    forward, backward = np.nan_to_num(history.counts[:, -WINDOW:][door, column]).T
    zone = zones.door_sides[door].T.ravel()
    time = np.tile(history.times[:, -WINDOW:][door, column], 2)
    gain = np.concatenate([backward - forward, forward - backward])

    newest_first = np.lexsort((-time, zone))
    zone, time, gain = zone[newest_first], time[newest_first], gain[newest_first]
    is_update = (np.diff(zone, prepend=-1) | np.diff(time, prepend=0)) != 0
    zone, gain = zone[is_update], np.bincount(np.cumsum(is_update) - 1, gain)
    recent = number_runs(np.bincount(zone))[1] < WINDOW
    zone, gain = zone[recent], gain[recent]

    updates, total, squares = (
        np.bincount(zone, weights, zones.count + 1)[:-1] for weights in (None, gain, gain**2)
    )
    # Kept in whole numbers, so that a σ of exactly 3 is not rounded under it.
    steady = updates * squares - total**2 < (updates * _STEADY_DEVIATION) ** 2
    trends = np.full(zones.count, np.nan)
    trends[steady] = total[steady] / updates[steady]
    return trends
