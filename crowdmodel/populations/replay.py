"""The loop that applies reports to the populations of zones, timestamp by timestamp."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Indices, Ints
from crowdmodel.instants import NEVER, Millis
from crowdmodel.kernels import inlined, kernel
from crowdmodel.populations.zones import Zones
from crowdmodel.reports import FlowReports, PopulationReports


class HeadCounts(NamedTuple):
    """Each partition's newest population report."""

    counts: Floats
    times: Ints

    @classmethod
    def none(cls, partitions: int) -> HeadCounts:
        return cls(np.zeros(partitions), np.full(partitions, NEVER))

    def outdated(self, also_counted: Indices) -> HeadCounts:
        """After the venue has emptied: still counted once, but long ago."""
        times = np.minimum(self.times, NEVER + 1)
        times[also_counted] = NEVER + 1
        return HeadCounts(np.zeros_like(self.counts), times)


class _Flows(NamedTuple):
    times: Ints
    sides: Indices
    net_forward: Floats


class _Counts(NamedTuple):
    times: Ints
    partitions: Indices
    counts: Floats


def replay(
    zones: Zones,
    populations: Floats,
    known: HeadCounts,
    flows: FlowReports,
    counts: PopulationReports,
    recent: Millis,
) -> tuple[Floats, HeadCounts]:
    """The zones' populations and the head counts after reports in order of time."""
    with_outside = np.append(populations, 0.0)
    known = HeadCounts(known.counts.copy(), known.times.copy())
    forward, backward = np.nan_to_num(flows.counts).T
    _replay(
        with_outside,
        known,
        _Flows(flows.time, zones.door_sides[flows.place], forward - backward),
        _Counts(counts.time, counts.place, counts.counts.copy()),
        zones.of,
        zones.members,
        recent,
    )
    return with_outside[:-1], known


@kernel
def _replay(
    populations: Floats,
    known: HeadCounts,
    flows: _Flows,
    counts: _Counts,
    zone_of: Indices,
    members: tuple[Ints, Ints],
    recent: Millis,
) -> None:
    flow = count = 0
    while flow < len(flows.times) or count < len(counts.times):
        flow_time = flows.times[flow] if flow < len(flows.times) else -NEVER
        count_time = counts.times[count] if count < len(counts.times) else -NEVER
        if flow_time <= count_time:
            flow = _move(populations, flows, flow)
            continue
        first = count
        while count < len(counts.times) and counts.times[count] == count_time:
            known.counts[counts.partitions[count]] = counts.counts[count]
            known.times[counts.partitions[count]] = count_time
            count += 1
        for partition in counts.partitions[first:count]:
            _recount(populations, zone_of[partition], members, known, count_time - recent)


@inlined
def _move(populations: Floats, flows: _Flows, first: int) -> int:
    """Apply all flows stamped like row `first`, and return the row after them."""
    end = first
    while end < len(flows.times) and flows.times[end] == flows.times[first]:
        populations[flows.sides[end, 0]] -= flows.net_forward[end]
        populations[flows.sides[end, 1]] += flows.net_forward[end]
        end += 1
    for row in range(first, end):
        for zone in flows.sides[row]:
            populations[zone] = max(populations[zone], 0.0)
    return end


@inlined
def _recount(
    populations: Floats, zone: int, members: tuple[Ints, Ints], known: HeadCounts, since: Millis
) -> None:
    """Head counts of a whole zone replace its population; those of a part are a lower bound."""
    partitions, starts = members
    counted, whole = 0.0, True
    for partition in partitions[starts[zone] : starts[zone + 1]]:
        if known.times[partition] >= since:
            counted += known.counts[partition]
        else:
            whole = False
    populations[zone] = counted if whole else max(populations[zone], counted)
