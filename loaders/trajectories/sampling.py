"""Movements as the reports that a counter on every door would have sent."""

import numpy as np
import polars as pl

from crowdmodel.arrays import Floats, Indices, Ints, number_runs
from crowdmodel.errors import LimitExceededError
from crowdmodel.instants import SECOND, Millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import OUTSIDE, Venue
from loaders.trajectories.movements import Movements
from loaders.trajectories.reading import TrajectoryReading

MAX_REPORTS = 10_000_000
_USUAL_INTERVALS = (10, 30, 60, 300, 900, 3600)
"""Seconds. The paper samples every 10; a long file gets the first that makes few enough reports."""
_FEW_ENOUGH = 2_000_000


def door_intervals(venue: Venue, span: Millis, reading: TrajectoryReading) -> Ints:
    stated = venue.report_intervals
    if reading.interval is not None:
        seconds = np.full(len(stated), reading.interval)
        if differing := np.flatnonzero(np.abs(stated - seconds) > 0).tolist():
            message = "forecasts will follow the door's reportInterval, which is not --interval"
            reading.notes.warn(message, *(venue.door_ids[door] for door in differing))
    else:
        door_seconds = np.isnan(stated).sum() * span / SECOND
        fitting = (each for each in _USUAL_INTERVALS if door_seconds / each <= _FEW_ENOUGH)
        usual = next(fitting, _USUAL_INTERVALS[-1])
        if usual != _USUAL_INTERVALS[0]:
            reading.notes.inferred(f"a report every {usual} s, as the file is long; see --interval")
        seconds = np.nan_to_num(stated, nan=usual)
    intervals: Ints = np.maximum(np.round(seconds * SECOND), 1).astype(np.int64)
    if (span // intervals + 1).sum() > MAX_REPORTS:
        raise LimitExceededError(
            f"the positions span {span / SECOND:,.0f} s, which makes more than the limit of "
            f"{MAX_REPORTS:,} reports; give a longer --interval"
        )
    return intervals


def sampled_flows(
    venue: Venue, movements: Movements, start: Millis, end: Millis, intervals: Ints
) -> FlowReports:
    """Every door reports on each multiple of its interval after `start`, zeros included."""
    firsts = start // intervals + 1
    doors, steps = number_runs(np.maximum(-(-end // intervals) - firsts + 1, 1))
    # One number for each report, which sorts by time and then by door.
    keys = np.sort((firsts[doors] + steps) * intervals[doors] * len(intervals) + doors)
    figures = np.full((len(keys), len(FlowReports.COLUMNS)), np.nan)
    figures[:, :2] = 0

    crossings, times, shares = _columns(movements.crossings)
    crossed, direction = np.divmod(crossings, 2)
    due = np.maximum(-(-times // intervals[crossed]), firsts[crossed]) * intervals[crossed]
    np.add.at(figures, (keys.searchsorted(due * len(intervals) + crossed), direction), shares)
    stamps, doors = np.divmod(keys, max(len(intervals), 1))
    return FlowReports(venue.door_ids, doors.astype(np.int32), stamps, figures)


def head_counts(
    venue: Venue, movements: Movements, flows: FlowReports, start: Millis
) -> PopulationReports:
    """Every partition's at the start, and one more wherever the flows alone would go wrong.

    That is where an object came or went by no door, and where one door reported it leaving before
    a slower one reported it arriving: the model floors a population at 0, and would gain a person.
    """
    changed, times, changes = _columns(movements.changes)
    stamps = np.r_[start, flows.time]
    in_time = times <= stamps[-1]
    moving = flows[flows.counts[:, 0] != flows.counts[:, 1]]
    sides, net = venue.door_sides[moving.place], moving.counts[:, 0] - moving.counts[:, 1]
    everywhere = np.arange(len(venue.partitions))
    gains = [
        _gains(everywhere, np.full_like(everywhere, start), movements.present, unseen=True),
        _gains(
            changed[in_time],
            stamps[stamps.searchsorted(times[in_time])],
            changes[in_time],
            unseen=True,
        ),
        _gains(sides[:, 0], moving.time, -net, unseen=False),
        _gains(sides[:, 1], moving.time, net, unseen=False),
    ]
    counts = (
        pl.concat(gains)
        .filter(pl.col("partition") != OUTSIDE)
        .group_by("time", "partition")
        .agg(pl.sum("gain"), pl.any("unseen"))
        .sort("time", "partition")
        .with_columns(count=pl.col("gain").cum_sum().over("partition").round(9))
        .filter(pl.col("unseen") | (pl.col("count").shift().over("partition") < 0))
    )
    return PopulationReports(
        venue.partition_ids,
        counts["partition"].to_numpy(writable=True),
        counts["time"].to_numpy(writable=True),
        np.maximum(counts["count"].to_numpy(), 0.0)[:, None],
    )


def _gains(partitions: Indices | Ints, times: Ints, gains: Floats, *, unseen: bool) -> pl.DataFrame:
    columns = {"partition": partitions.astype(np.int32), "time": times, "gain": gains}
    return pl.DataFrame(columns).with_columns(unseen=unseen)


def _columns(events: list[tuple[int, Millis, float]]) -> tuple[Ints, Ints, Floats]:
    places, times, amounts = np.array(events, dtype=np.float64).reshape(-1, 3).T
    return places.astype(np.int64), times.astype(np.int64), amounts
