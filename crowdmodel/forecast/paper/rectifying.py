"""The forecast's loop: Algorithm 1, touching only the zones whose doors report."""

from typing import Any, NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Indices, Ints, Records
from crowdmodel.forecast.timeline import BLOCK_SECONDS
from crowdmodel.kernels import inlined, kernel, prefetch

_AHEAD = 32
"""Zones. A large venue's log outgrows the cache, so its rows are fetched before they are due."""

ZONE = np.dtype(
    [
        ("population", "f8"),
        ("outflow", "f8"),
        ("kept_of_outflow", "f8"),
        ("trend", "f8"),
        ("last_row", "u4"),
        ("updates", "u4"),
    ]
)
"""`trend` is NT's steady change at each update, or NaN. The last two fields are the
bookmark of the block under way."""

FLOW = np.dtype([("from_zone", "u4"), ("to_zone", "u4"), ("forward", "f8"), ("backward", "f8")])


class Reporting(NamedTuple):
    """The reports of one period: cohort `cohorts[i]` reports at `seconds[i]`."""

    seconds: Ints
    cohorts: Ints
    cohort_starts: Ints
    flows: Records


@kernel
def advance(
    zones: Records,
    reporting: Reporting,
    rectify_inflow: bool,
    touched: Indices,
    log: Floats,
    bookmarks: Records,
    block: int,
    last_block: int,
) -> None:
    """Move the populations through the reports, and close each block before the last."""
    end = 0
    while end < len(reporting.seconds):
        first, second, count = end, reporting.seconds[end], 0
        block = _close_blocks(zones, bookmarks, block, second // BLOCK_SECONDS)
        bit = 1 << second % BLOCK_SECONDS
        while end < len(reporting.seconds) and reporting.seconds[end] == second:
            count = _demand(zones, reporting.flows[_rows(reporting, end)], bit, touched, count)
            end += 1
        for zone in touched[:count]:
            _release(zones[zone], rectify_inflow)
        for report in range(first, end):
            _deliver(zones, reporting.flows[_rows(reporting, report)])
        for place in range(count):
            prefetch(log, zones[touched[min(place + _AHEAD, count - 1)]].last_row + 1)
            _record(zones[touched[place]], log)
    _close_blocks(zones, bookmarks, block, last_block)


@inlined
def _close_blocks(zones: Records, bookmarks: Records, first: int, end: int) -> int:
    for block in range(first, end):
        for index in range(len(zones)):
            zone, bookmark = zones[index], bookmarks[block, index]
            bookmark.last_row, bookmark.updates, zone.updates = zone.last_row, zone.updates, 0
    return end


@inlined
def _rows(reporting: Reporting, report: int) -> slice:
    cohort = reporting.cohorts[report]
    return slice(reporting.cohort_starts[cohort], reporting.cohort_starts[cohort + 1])


@inlined
def _demand(zones: Records, flows: Records, bit: int, touched: Indices, count: int) -> int:
    """Sum what wants to leave each zone, and list each zone once."""
    for flow in flows:
        for index, rate in ((flow.from_zone, flow.forward), (flow.to_zone, flow.backward)):
            zone = zones[index]
            zone.outflow += rate
            touched[count] = index
            count += (zone.updates & bit) == 0
            zone.updates |= bit
    return count


@inlined
def _release(zone: Any, rectify_inflow: bool) -> None:
    """Rectify: no more people leave than are there."""
    leaving = min(zone.outflow, zone.population)
    scaled = rectify_inflow and zone.outflow > zone.population
    zone.kept_of_outflow = leaving / zone.outflow if scaled else 1.0
    zone.population -= leaving
    zone.outflow = 0.0


@inlined
def _deliver(zones: Records, flows: Records) -> None:
    for flow in flows:
        one, other = zones[flow.from_zone], zones[flow.to_zone]
        other.population += flow.forward * one.kept_of_outflow
        one.population += flow.backward * other.kept_of_outflow


@inlined
def _record(zone: Any, log: Floats) -> None:
    if not np.isnan(zone.trend):
        zone.population = max(log[zone.last_row] + zone.trend, 0.0)
    zone.last_row += 1
    log[zone.last_row] = zone.population
