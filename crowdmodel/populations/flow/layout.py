"""What the flow model takes from a floor plan and its zones, as arrays for kernels."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from crowdmodel.arrays import Flags, Floats, Indices, Ints, Records
from crowdmodel.populations.flow.stays import stay_in
from crowdmodel.populations.zones import Zones
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.plan import CrowdType

WALKING_SPEED = 1.34
"""Metres a second."""

_SPECIFIC_FLOW = 1.3
"""People a second through each metre of a door's width."""

_CRUSH_DENSITY = 6.0
"""People a square metre."""

_STEPS = (10, 20, 30, 60, 100, 300)
_USUAL_STEP = 60

NO_WAY = -1

_PARTITION = np.dtype(
    [
        ("zone", "i8"),
        ("area", "f8"),
        ("walk", "f8"),
        ("stay", "f8"),
        ("stated_rate", "f8"),
        ("way_from", "i8"),
        ("way_to", "i8"),
        ("unseen_share", "f8"),
        ("is_queue", "?"),
        ("is_plain", "?"),
    ],
    align=True,
)
"""`walk` is the seconds that crossing it takes, and `stay` the seconds that someone who enters
its zone typically spends here besides. `stated_rate` is the people a second that a queue's exits
serve, or NaN. It lies on the way between the partitions `way_from` and `way_to`, by which people
enter and leave its zone. It has `unseen_share` of its zone's outer doors that have no counter.
It `is_plain` if crossing it is just a walk from door to door on one level."""

_ZONE = np.dtype(
    [
        ("walk", "f8"),
        ("stay", "f8"),
        ("longest_stay", "f8"),
        ("most_people", "f8"),
        ("size", "i8"),
        ("stay_is_stated", "?"),
        ("is_walked_through", "?"),
        ("is_queue", "?"),
        ("is_open", "?"),
    ],
    align=True,
)
"""A zone `is_open` if people can also enter or leave it by a door that has no counter."""

_ARC = np.dtype(
    [
        ("tail", "i8"),
        ("head", "i8"),
        ("tail_partition", "i8"),
        ("head_partition", "i8"),
        ("capacity", "f8"),
        ("interval", "f8"),
        ("is_counted", "?"),
    ],
    align=True,
)
"""From the zone `tail` to the zone `head`, where the outside is the zone after the last, and
likewise for partitions. It `is_counted` if it has a counter and joins two zones. `capacity` is in
people a second, and `interval` the stated seconds between reports. Both may be NaN."""


class FlowLayout(NamedTuple):
    partitions: Records
    zones: Records
    arcs: Records
    members: tuple[Ints, Ints]
    step: int
    """Seconds. The model's clock ticks about as often as the counters report."""

    @classmethod
    def of(cls, zones: Zones, has_counter: Flags) -> FlowLayout:
        venue, arcs = zones.venue, _arcs(zones, has_counter)
        partitions, longest_stays = _partitions(zones, has_counter, arcs)
        by_zone = np.zeros(zones.count, dtype=_ZONE)
        on_way = partitions["way_from"] != NO_WAY
        by_zone["walk"] = np.maximum(zones.total(partitions["walk"] * on_way), 1.0)
        by_zone["stay"] = zones.total(partitions["stay"])
        by_zone["longest_stay"] = zones.total(longest_stays)
        by_zone["most_people"] = zones.total(most_people(venue))
        by_zone["size"] = zones.sizes
        unstated = np.array([each.longest_stay is None for each in venue.partitions])
        by_zone["stay_is_stated"] = zones.total(unstated) == 0
        by_zone["is_walked_through"] = by_zone["stay"] == 0
        by_zone["is_queue"] = zones.total(~partitions["is_queue"]) == 0
        by_zone["is_open"] = zones.total(partitions["unseen_share"]) > 0
        # Few visit every room of a zone, and a zone of many rooms must still empty overnight.
        longest = np.zeros(zones.count)
        np.maximum.at(longest, zones.of, longest_stays)
        by_zone["longest_stay"] = np.minimum(by_zone["longest_stay"], 1.5 * longest)
        return cls(partitions, by_zone, arcs, zones.members, step_of(venue))


def step_of(venue: Venue) -> int:
    stated = venue.report_intervals[~np.isnan(venue.report_intervals)]
    if not len(stated):
        return _USUAL_STEP
    often = np.quantile(stated, 0.25, method="lower")
    return max(step for step in _STEPS if step <= max(often, _STEPS[0]))


def most_people(venue: Venue) -> Floats:
    """By partition: no population above it can be true."""
    return np.maximum(venue.areas * _CRUSH_DENSITY, 2 * venue.capacities)


def door_capacities(venue: Venue) -> Floats:
    """People a second that each door can pass by its plan, or NaN."""
    stated = np.array([(door.service_rate, door.width) for door in venue.doors], dtype=np.float64)
    rates, widths = stated.reshape(-1, 2).T
    return np.where(np.isnan(rates), _SPECIFIC_FLOW * widths, rates)


def _arcs(zones: Zones, has_counter: Flags) -> Records:
    venue = zones.venue
    arcs = np.zeros(2 * len(venue.doors), dtype=_ARC)
    sides = venue.door_sides % (len(venue.partitions) + 1)
    arcs["tail"], arcs["head"] = zones.door_sides.ravel(), zones.door_sides[:, ::-1].ravel()
    arcs["tail_partition"], arcs["head_partition"] = sides.ravel(), sides[:, ::-1].ravel()
    arcs["capacity"] = door_capacities(venue).repeat(2)
    arcs["interval"] = venue.report_intervals.repeat(2)
    arcs["is_counted"] = has_counter.repeat(2) & (arcs["tail"] != arcs["head"])
    return arcs


def _partitions(zones: Zones, has_counter: Flags, arcs: Records) -> tuple[Records, Floats]:
    """With the longest stay in each."""
    venue, size = zones.venue, len(zones.of)
    partitions = np.zeros(size, dtype=_PARTITION)
    partitions["zone"], partitions["area"] = zones.of, venue.areas
    partitions["is_queue"] = [each.crowd is CrowdType.QUEUE for each in venue.partitions]
    partitions["walk"] = _crossing_seconds(venue)
    partitions["is_plain"] = [
        not (each.length or each.length_per_level or each.speed or each.wait or each.has_steps)
        and each.seconds_per_level is None
        and each.crowd is not CrowdType.QUEUE
        for each in venue.partitions
    ]

    def by_tail(weights: Floats | Flags) -> Floats:
        return np.bincount(arcs["tail_partition"], weights, size + 1)[:-1].astype(np.float64)

    forward_rates = [(door.service_rate or 0.0, 0.0) for door in venue.doors]
    served = by_tail(np.array(forward_rates).ravel())
    partitions["stated_rate"] = np.where(served > 0, served, np.nan)

    counted = by_tail(arcs["is_counted"]) > 0
    unseen = by_tail((arcs["head_partition"] == size) & ~has_counter.repeat(2))
    unseen *= (zones.total(counted) > 0)[zones.of]
    partitions["unseen_share"] = _shares(zones, unseen)
    ways = _ways(zones, has_counter, counted | (unseen > 0), partitions["walk"])
    partitions["way_from"], partitions["way_to"] = ways.T

    typical, longest = np.array([stay_in(each) for each in venue.partitions]).T
    # All who leave unseen pass an outer door. Other rooms are visited as their area invites.
    visits = np.where(unseen > 0, partitions["unseen_share"], _shares(zones, venue.areas))
    partitions["stay"] = typical * visits
    return partitions, longest


def _shares(zones: Zones, amounts: Floats) -> Floats:
    totals = zones.total(amounts)[zones.of]
    return np.divide(amounts, totals, out=np.zeros(len(amounts)), where=totals > 0)


def _crossing_seconds(venue: Venue) -> Floats:
    """At an ordinary pace, from one of a partition's doors to another."""
    size, sides = len(venue.partitions), venue.door_sides.ravel() % (len(venue.partitions) + 1)
    doors = np.bincount(sides, minlength=size + 1)[:-1]
    spread = np.zeros(size)
    for coordinate in venue.door_points.repeat(2, axis=0).T:
        middles = np.bincount(sides, coordinate, size + 1) / np.append(np.maximum(doors, 1), 1)
        spread += np.bincount(sides, (coordinate - middles[sides]) ** 2, size + 1)[:-1]
    # The root mean square distance between two of its doors, or else across it.
    metres = np.where(doors > 1, np.sqrt(2 * spread / np.maximum(doors - 1, 1)), venue.areas**0.5)
    stated = [(each.length, each.speed, each.wait) for each in venue.partitions]
    lengths, speeds, waits = np.array(stated, dtype=np.float64).T
    metres = np.where(np.isnan(lengths), metres, lengths)
    seconds: Floats = metres / np.fmin(speeds, WALKING_SPEED) + np.nan_to_num(waits)
    return np.maximum(seconds, 1.0)


def _ways(zones: Zones, has_counter: Flags, is_end: Flags, seconds: Floats) -> Indices:
    """(partitions, 2): the ends of the shortest way through each between neighbouring ends.

    Each partition belongs to its nearest end, and a way crosses each border between two ends'
    partitions. That takes one search, however many ends there are.
    """
    size, sides = len(zones.of), zones.venue.door_sides
    ways = np.where(is_end | ~zones.shared, np.arange(size), NO_WAY).repeat(2).reshape(-1, 2)
    one, other = np.unique(sides[~has_counter & (sides != OUTSIDE).all(axis=1)], axis=0).T
    if not (zones.any_shared and is_end.any()):
        return ways
    graph = csr_array((seconds[one] + seconds[other], (one, other)), shape=(size, size))
    apart, towards_end, ends = dijkstra(
        graph, False, np.flatnonzero(is_end), return_predecessors=True, min_only=True
    )
    joined = set()
    borders = np.flatnonzero(ends[one] != ends[other])
    for border in borders[np.argsort((apart[one] + apart[other])[borders], kind="stable")]:
        pair = tuple(sorted((ends[one[border]], ends[other[border]])))
        for partition in () if pair in joined else (one[border], other[border]):
            while ways[partition, 0] == NO_WAY:
                ways[partition], partition = pair, towards_end[partition]
        joined.add(pair)
    return ways
