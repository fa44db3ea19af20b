"""A venue's doors and partitions in flat arrays, for the search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Ints, Records
from crowdmodel.routing.search.costs import EMPTY_ROOM_LAG, Lag, partition_costs, tabulate
from crowdmodel.routing.search.landmarks import landmark_distances
from crowdmodel.venue.geometry.interiors import Interiors

NOWHERE = -1

_SIDE = np.dtype(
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
"""One side of a door. `arc` leaves the partition for the side `beyond`, or `NOWHERE` outside.
The outside is the partition after the last. Only one with another door `leads_on`."""


class Graph(NamedTuple):
    partitions: Records
    sides: Records
    side_starts: Ints
    distances: Floats
    row_starts: Ints
    landmarks: Floats
    lags: Floats

    @classmethod
    def of(cls, interiors: Interiors, lag: Lag | None) -> Graph:
        arcs, venue = interiors.side_arcs, interiors.venue
        side_of_arc = np.full(2 * len(venue.doors), NOWHERE)
        side_of_arc[arcs] = np.arange(len(arcs))
        sides = np.empty(len(arcs), dtype=_SIDE)
        sides["arc"], sides["beyond"] = arcs, side_of_arc[arcs ^ 1]
        sides["partition"], sides["level"] = interiors.side_partitions, interiors.side_levels
        doors = np.append(np.diff(interiors.side_starts), 0)
        sides["next_partition"] = venue.door_sides.ravel()[arcs ^ 1] % len(doors)
        sides["leads_on"] = doors[sides["next_partition"]] > 1
        return cls(
            partition_costs(venue),
            sides,
            interiors.side_starts,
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
        partitions = graph.partitions
        belts = 1 / partitions["speed"][partitions["is_conveyed"]]
        climbs = _most_metres_per_level(interiors)
        rides = partitions["seconds_per_level"][climbs > 0] / climbs[climbs > 0]
        return cls(
            float(graph.lags.min(initial=EMPTY_ROOM_LAG)) / EMPTY_ROOM_LAG,
            float(np.fmin.reduce(np.concatenate([belts, rides]), initial=np.inf)),
        )

    def least_seconds_per_metre(self, speed: float) -> float:
        return self.least_slowing * min(1 / speed, self.least_machine_seconds_per_metre)


def _most_metres_per_level(interiors: Interiors) -> Floats:
    """By partition. A stated `length` can make a ride longer than its levels would."""
    one, other = interiors.side_pairs()
    climbs = np.abs(interiors.side_levels[one] - interiors.side_levels[other])
    most, rides = interiors.lengths_per_level.copy(), climbs > 0
    partitions = interiors.side_partitions[one[rides]]
    np.maximum.at(most, partitions, interiors.distances[rides] / climbs[rides])
    return most
