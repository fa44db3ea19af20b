"""Counts from the readings of cumulative counters.

A count depends on one reading and the one before it, and on nothing else. That is what lets
readings arrive late, twice or in any order.
"""

from dataclasses import replace

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.instants import SECOND
from crowdmodel.reports.batches import FlowReports

_SHORT_REGISTER, _LONG_REGISTER = 2**16, 2**32
_BUSY_RATE = 2.0
"""People a second through a wide, busy door."""
_IMPOSSIBLE_RATE = 20.0
_SLIP = 0.1
"""A register that loses less than this share of its reading has slipped, not restarted."""


def counts_from_totals(readings: FlowReports) -> FlowReports:
    """The merged rows, with each reading's count taken from the reading before it.

    The count is missing where the register jumped in a way that no crowd explains. Figures
    without a total stay as they are, and so does a counter's first reading: it has no count,
    unless it kept one when the readings before it were pruned.
    """
    merged = readings.merged()
    figures = merged.figures.copy()
    for direction, totals in enumerate(merged.totals.T):
        rows = np.flatnonzero(~np.isnan(totals))
        rows = rows[np.argsort(merged.place[rows], kind="stable")]
        same_door = np.diff(merged.place[rows]) == 0
        before, after = rows[:-1][same_door], rows[1:][same_door]
        seconds = (merged.time[after] - merged.time[before]) / SECOND
        figures[after, direction] = _counted(totals[before], totals[after], seconds)
    return replace(merged, figures=figures)


def _counted(before: Floats, after: Floats, seconds: Floats) -> Floats:
    rise = after - before
    # A reset can strike near the top of a short register too, so a wrap must imply a likely crowd.
    likely = np.clip(_BUSY_RATE * seconds, _SHORT_REGISTER / 32, _SHORT_REGISTER / 4)
    possible = np.maximum(_IMPOSSIBLE_RATE * seconds, _SHORT_REGISTER)
    wrapped_short = (before < _SHORT_REGISTER) & (rise + _SHORT_REGISTER <= likely)
    wrapped_long = (before < _LONG_REGISTER) & (rise + _LONG_REGISTER <= possible)
    restarted = after <= (1 - _SLIP) * before
    counts = np.select(
        [rise >= 0, wrapped_short, wrapped_long, restarted],
        [rise, rise + _SHORT_REGISTER, rise + _LONG_REGISTER, after],
        np.nan,
    )
    return np.where(counts <= possible, counts, np.nan)
