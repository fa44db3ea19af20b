"""The loop that applies reports to the populations of zones, timestamp by timestamp."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Indices, Ints
from crowdmodel.instants import MINUTE, NEVER, Millis
from crowdmodel.kernels import inlined, kernel
from crowdmodel.populations.zones import Zones
from crowdmodel.reports import FlowReports, PopulationReports

RECENT_HEAD_COUNT: Millis = 15 * MINUTE
"""For this long a partition's own head count overrides its share of a zone."""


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
    times: Ints,
) -> tuple[Floats, HeadCounts]:
    """The (times, zones) populations, and the last head counts, from reports in order of time."""
    with_outside, traced = np.append(populations, 0.0), np.empty((len(times), zones.count))
    known = HeadCounts(known.counts.copy(), known.times.copy())
    forward, backward = np.nan_to_num(flows.counts).T
    _replay(
        with_outside,
        known,
        _Flows(flows.time, zones.door_sides[flows.place], forward - backward),
        _Counts(counts.time, counts.place, counts.counts.copy()),
        zones.of,
        zones.members,
        times,
        traced,
    )
    return traced, known


@kernel
def _replay(
    populations: Floats,
    known: HeadCounts,
    flows: _Flows,
    counts: _Counts,
    zone_of: Indices,
    members: tuple[Ints, Ints],
    times: Ints,
    traced: Floats,
) -> None:
    flow = count = asked = 0
    while asked < len(times):
        flow_time = flows.times[flow] if flow < len(flows.times) else -NEVER
        count_time = counts.times[count] if count < len(counts.times) else -NEVER
        if times[asked] < min(flow_time, count_time):
            for zone in range(traced.shape[1]):
                traced[asked, zone] = populations[zone]
            asked += 1
            continue
        if flow_time <= count_time:
            flow = _move(populations, flows, flow)
            continue
        first = count
        while count < len(counts.times) and counts.times[count] == count_time:
            known.counts[counts.partitions[count]] = counts.counts[count]
            known.times[counts.partitions[count]] = count_time
            count += 1
        for partition in counts.partitions[first:count]:
            zone = zone_of[partition]
            counted, whole = counted_in(zone, members, known, count_time - RECENT_HEAD_COUNT)
            # Head counts of a whole zone replace its population. Those of a part are a lower bound.
            populations[zone] = counted if whole else max(populations[zone], counted)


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
def counted_in(
    zone: int, members: tuple[Ints, Ints], known: HeadCounts, since: Millis
) -> tuple[float, bool]:
    """The sum of a zone's head counts since a time, and whether each partition has one."""
    partitions, starts = members
    counted, whole = 0.0, True
    for partition in partitions[starts[zone] : starts[zone + 1]]:
        if known.times[partition] >= since:
            counted += known.counts[partition]
        else:
            whole = False
    return counted, whole
