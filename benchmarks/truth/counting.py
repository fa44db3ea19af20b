"""What counters report of the true crossings."""

from collections.abc import Collection

import numpy as np

from crowdmodel import FlowReports, Venue
from crowdmodel.arrays import Ints, Records
from crowdmodel.instants import SECOND

ERROR_RATES = (0.03, 0.05)
LOST_SHARE = 0.02


def counted_flows(
    venue: Venue,
    crossings: Records,
    times: Ints,
    doors: Collection[str],
    errors: np.random.Generator | None,
) -> FlowReports:
    """A report from each of `doors` at each time, in seconds. With no `errors` they are exact.

    Otherwise each direction of each door gets its own share of crossings wrong, and has its own
    leaning between missing a person and counting one twice.
    """
    counts = np.zeros((len(times) + 1, len(venue.doors), 2), np.int64)
    row = np.searchsorted(times, crossings["time"])
    np.add.at(counts, (row, crossings["door"], crossings["backward"]), 1)
    counts = counts[:-1]
    if errors is not None:
        wrong = errors.binomial(counts, errors.uniform(*ERROR_RATES, counts.shape[1:]))
        missed = errors.binomial(wrong, errors.uniform(0.1, 1.0, counts.shape[1:]))
        counts += wrong - 2 * missed
    counted = np.array(sorted(map(venue.door_index, doors)), np.int32)
    figures = np.full((len(times) * len(counted), len(FlowReports.COLUMNS)), np.nan)
    figures[:, :2] = counts[:, counted].reshape(-1, 2)
    places, stamps = np.tile(counted, len(times)), np.repeat(times * SECOND, len(counted))
    return FlowReports(venue.door_ids, places, stamps, figures)


def without_zeros(flows: FlowReports) -> FlowReports:
    """As from counters that send nothing while nobody passes."""
    return flows[flows.counts.any(axis=1)]


def with_some_lost(flows: FlowReports) -> FlowReports:
    return flows[np.random.default_rng(0).random(len(flows)) >= LOST_SHARE]
