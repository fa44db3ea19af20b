"""What each population rests on, and whether that is still fresh."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats
from crowdmodel.instants import NEVER, SECOND, Millis
from crowdmodel.populations.replay import RECENT_HEAD_COUNT
from crowdmodel.populations.tally import Tally

_MISSED_REPORTS = 3
_SHORTEST_SILENCE: Millis = 30 * SECOND


class Basis(IntEnum):
    COUNTED = 0
    """Its own head count."""
    DERIVED = 1
    """The flows through its doors."""
    SHARED = 2
    """Its part of a zone."""
    UNKNOWN = 3
    """No report bears on it, so it is taken to be empty."""


def bases_of(tally: Tally) -> NDArray[np.int8]:
    """Each partition's `Basis` at the data time."""
    ledger, zones = tally.ledger, tally.ledger.zones
    last_flows = np.full(zones.count + 1, NEVER)
    np.maximum.at(last_flows, zones.door_sides.ravel(), tally.history.last_times.repeat(2))
    last_flow, last_count = last_flows[zones.of], ledger.head_counts.times
    known = (last_flow != NEVER) | (zones.total(last_count != NEVER) > 0)[zones.of]
    counted = np.where(zones.shared, ledger.recently_counted, last_count >= last_flow)
    return np.select(
        [~known, counted, zones.shared], [Basis.UNKNOWN, Basis.COUNTED, Basis.SHARED], Basis.DERIVED
    ).astype(np.int8)


def silent_from(tally: Tally, intervals: Floats) -> Floats:
    """The time after which each door has missed three reports. NaN if none is due."""
    if tally.time == NEVER:
        return np.full(len(intervals), np.nan)
    heard = np.maximum(tally.history.last_times, tally.ledger.first_time)
    return heard + np.maximum(_MISSED_REPORTS * intervals * SECOND, _SHORTEST_SILENCE)


def stale_from(tally: Tally, doors_silent_from: Floats, bases: NDArray[np.int8]) -> Floats:
    """The time after which each partition rests on a silent counter or an old head count."""
    zones, last_count = tally.ledger.zones, tally.ledger.head_counts.times
    by_zone = np.full(zones.count + 1, np.nan)
    np.fmin.at(by_zone, zones.door_sides.ravel(), doors_silent_from.repeat(2))
    counted: Flags = bases == Basis.COUNTED
    return np.where(counted, last_count + RECENT_HEAD_COUNT, by_zone[zones.of])
