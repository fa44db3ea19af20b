"""A venue's doors and partitions in flat arrays, for the search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Ints, Records
from crowdmodel.geometry.interiors import Interiors
from crowdmodel.routing.costs import EMPTY_ROOM_LAG, Lag, rooms_of, tabulate
from crowdmodel.routing.landmarks import landmark_distances

NOWHERE = -1

_SLOT = np.dtype(
    [
        ("level", "f8"),
        ("arc", "u4"),
        ("partition", "u4"),
        ("beyond", "i4"),
        ("next_partition", "u4"),
        ("leads_on", "?"),
    ],
    align=True,
)
"""One side of a door. `arc` leaves the partition for the slot `beyond`, or `NOWHERE` outside.
The outside is the partition after the last. Only one with another door `leads_on`."""


class Graph(NamedTuple):
    rooms: Records
    slots: Records
    slot_starts: Ints
    distances: Floats
    row_starts: Ints
    landmarks: Floats
    lags: Floats

    @classmethod
    def of(cls, interiors: Interiors, lag: Lag | None) -> Graph:
        arcs, venue = interiors.slot_arcs, interiors.venue
        slot_of_arc = np.full(2 * len(venue.doors), NOWHERE)
        slot_of_arc[arcs] = np.arange(len(arcs))
        slots = np.empty(len(arcs), dtype=_SLOT)
        slots["arc"], slots["beyond"] = arcs, slot_of_arc[arcs ^ 1]
        slots["partition"], slots["level"] = interiors.slot_partitions, interiors.slot_levels
        doors = np.append(np.diff(interiors.slot_starts), 0)
        slots["next_partition"] = venue.door_sides.ravel()[arcs ^ 1] % len(doors)
        slots["leads_on"] = doors[slots["next_partition"]] > 1
        return cls(
            rooms_of(venue),
            slots,
            interiors.slot_starts,
            interiors.distances,
            interiors.row_starts,
            landmark_distances(interiors),
            tabulate(lag),
        )


class Paces(NamedTuple):
    """What no way through the venue can beat, so that a distance bounds a time."""

    least_slowing: float
    least_machine_seconds_per_metre: float

    @classmethod
    def of(cls, graph: Graph, interiors: Interiors) -> Paces:
        rooms = graph.rooms
        belts = 1 / rooms["speed"][rooms["is_conveyed"]]
        climbs = _most_metres_per_level(interiors)
        rides = rooms["seconds_per_level"][climbs > 0] / climbs[climbs > 0]
        return cls(
            float(graph.lags.min(initial=EMPTY_ROOM_LAG)) / EMPTY_ROOM_LAG,
            float(np.fmin.reduce(np.concatenate([belts, rides]), initial=np.inf)),
        )

    def least_seconds_per_metre(self, speed: float) -> float:
        return self.least_slowing * min(1 / speed, self.least_machine_seconds_per_metre)


def _most_metres_per_level(interiors: Interiors) -> Floats:
    """By partition. A stated `length` can make a ride longer than its levels would."""
    one, other = interiors.slot_pairs()
    climbs = np.abs(interiors.slot_levels[one] - interiors.slot_levels[other])
    most, rides = interiors.lengths_per_level.copy(), climbs > 0
    partitions = interiors.slot_partitions[one[rides]]
    np.maximum.at(most, partitions, interiors.distances[rides] / climbs[rides])
    return most
