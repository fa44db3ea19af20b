"""Movements as the reports that a counter on every door would have sent."""

import numpy as np

from crowdmodel.arrays import Floats, Ints, number_runs, starts_of
from crowdmodel.errors import LimitExceededError
from crowdmodel.instants import SECOND, Millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue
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
    sizes = np.maximum(_rounded_up(end, intervals) // intervals - firsts + 1, 1)
    door, step = number_runs(sizes)
    figures = np.full((len(door), len(FlowReports.COLUMNS)), np.nan)
    figures[:, :2] = 0

    crossings, times, shares = _columns(movements.crossings)
    crossed, direction = np.divmod(crossings, 2)
    own = intervals[crossed]
    due = np.maximum(_rounded_up(times, own) // own - firsts[crossed], 0)
    np.add.at(figures, (starts_of(sizes)[crossed] + due, direction), shares)
    stamps = (firsts[door] + step) * intervals[door]
    return FlowReports(venue.door_ids, door.astype(np.int32), stamps, figures).merged()


def head_counts(
    venue: Venue, movements: Movements, flows: FlowReports, start: Millis, intervals: Ints
) -> PopulationReports:
    """Every partition's at the start, and one more wherever an object came or went by no door."""
    partitions = np.arange(len(venue.partitions), dtype=np.int32)
    first = (partitions, np.full(len(partitions), start), movements.present[:, None])
    batches = [PopulationReports(venue.partition_ids, *first)]

    changed, times, changes = _columns(movements.changes)
    moving = flows[flows.counts.sum(axis=1) > 0]
    sides, net = venue.door_sides[moving.place], moving.counts[:, 0] - moving.counts[:, 1]
    stamps = np.unique(np.r_[start, flows.time])
    for partition in np.unique(changed):
        own_times, own_changes = times[changed == partition], changes[changed == partition]
        # An object can leave a head count only once the door that it came by has reported it.
        doors = list(venue.partition_doors[partition])
        reported = _rounded_up(own_times[:, None], np.unique(intervals[doors])).max(1, initial=0)
        due = np.searchsorted(stamps, np.maximum(own_times, reported * (own_changes < 0)))
        gains = np.bincount(due, own_changes, len(stamps))[: len(stamps)]
        for side, sign in enumerate((-1, 1)):
            rows = sides[:, side] == partition
            at = np.searchsorted(stamps, moving.time[rows])
            gains += sign * np.bincount(at, net[rows], len(stamps))
        when = np.unique(due[due < len(stamps)])
        counts = np.maximum(movements.present[partition] + np.cumsum(gains)[when], 0).round(9)
        place = np.full(len(when), partition, dtype=np.int32)
        batches.append(PopulationReports(venue.partition_ids, place, stamps[when], counts[:, None]))
    return PopulationReports.joined(batches).merged()


def _rounded_up(times: Ints | Millis, intervals: Ints) -> Ints:
    return -(-times // intervals) * intervals


def _columns(events: list[tuple[int, Millis, float]]) -> tuple[Ints, Ints, Floats]:
    places, times, amounts = np.array(events, dtype=np.float64).reshape(-1, 3).T
    return places.astype(np.int64), times.astype(np.int64), amounts
