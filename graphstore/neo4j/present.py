"""The current figures of partitions and doors, where they differ from those on show."""

from collections.abc import Callable
from typing import Any

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.forecasters import RecentMean
from crowdmodel.instants import DAY, NEVER
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports


def changed_partitions(tally: Tally, shown: Tally | None) -> list[list[object]]:
    """Rows of id, population, wait and time."""
    ids = tally.venue.partition_ids
    return [[ids[row], *figures] for row, figures in _changed(_of_partitions, tally, shown)]


def changed_doors(tally: Tally, shown: Tally | None) -> list[list[object]]:
    """Rows of id, forward and backward. Each direction is a list of flow, rate and time."""
    ids = tally.venue.door_ids
    return [[ids[row], *ways] for row, ways in _changed(_of_doors, tally, shown)]


def _changed(
    figures_of: Callable[[Tally], Floats], tally: Tally, shown: Tally | None
) -> list[tuple[int, Any]]:
    """The last figure is a time; a float holds that exactly. NaN becomes None."""
    figures = figures_of(tally)
    rows = np.arange(len(figures))
    if shown is not None:
        before = figures_of(shown)
        same = (figures == before) | (np.isnan(figures) & np.isnan(before))
        rows = rows[~same.all(axis=tuple(range(1, same.ndim)))]
    figures = figures[rows]
    plain = figures.astype(object)
    plain[..., -1] = np.nan_to_num(figures[..., -1]).astype(np.int64)
    plain[np.isnan(figures)] = None
    return list(zip(rows.tolist(), plain.tolist(), strict=True))


def _of_partitions(tally: Tally) -> Floats:
    """A population is as of the newest report about its zone, or the venue's emptying."""
    zones = tally.ledger.zones
    emptied = tally.venue.emptied_between(max(tally.time - 2 * DAY, 0), tally.time)
    times = np.full(zones.count + 1, max(emptied, default=NEVER))
    np.maximum.at(times, zones.of, tally.ledger.head_counts.times)
    np.maximum.at(times, zones.door_sides, tally.history.last_times[:, np.newaxis])
    known_at = np.where(times < 0, np.nan, times)[zones.of]
    return np.column_stack([tally.populations, _waits(tally), known_at])


def _waits(tally: Tally) -> Floats:
    if tally.time == NEVER:  # So that storing a plan waits for no kernel.
        return np.full(len(tally.populations), np.nan)
    trace = tally.trace_with_waits(FlowReports.none(), PopulationReports.none(), [tally.time])
    waits: Floats = trace.waits[0]
    return waits


def _of_doors(tally: Tally) -> Floats:
    history = tally.history
    reported = ~np.isnan(history.counts)
    last = reported.shape[1] - 1 - reported[:, ::-1].argmax(axis=1)
    flows = np.take_along_axis(history.reported, last[:, np.newaxis], axis=1)[:, 0]
    rates = RecentMean().rates(history, tally.time, tally.venue.zone_info)
    figures = np.stack([flows, rates, np.take_along_axis(history.times, last, axis=1)], axis=-1)
    figures[np.isnan(flows)] = np.nan
    return figures
