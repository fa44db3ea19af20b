"""From the arcs that a stage passes back to its legs."""

from collections.abc import Sequence

import numpy as np

from crowdmodel.errors import InvalidInputError
from crowdmodel.routing.itinerary import NOT_A_ROUTE
from crowdmodel.routing.network import Network
from crowdmodel.routing.search.ends import End
from crowdmodel.routing.search.walking import LEG
from crowdmodel.routing.ways import Stage
from crowdmodel.venue import OUTSIDE


def stage_along(network: Network, start: End, arcs: Sequence[int], end: End, stay: float) -> Stage:
    """Its legs are yet to be timed. Raises unless the arcs lead from the start to the end."""
    venue = network.venue
    sides = venue.door_sides.ravel()
    if len(arcs) > len(sides) or not all(0 <= arc < len(sides) for arc in arcs):
        raise InvalidInputError(NOT_A_ROUTE)
    partitions = [start.partition, *(int(sides[arc ^ 1]) for arc in arcs)]
    if partitions != [*(sides[arc] for arc in arcs), end.partition] or OUTSIDE in partitions:
        raise InvalidInputError(NOT_A_ROUTE)

    def column(leg: int, arc: int) -> int:
        return venue.partition_doors[partitions[leg]].index(arc // 2)

    if arcs:
        first, last = column(0, arcs[0]), column(-1, arcs[-1])
        walks = [(start.distances[first], start.shares[first])]
        for leg in range(1, len(arcs)):
            between = network.interiors.between_doors(partitions[leg])
            walks.append((between[column(leg, arcs[leg - 1]), column(leg, arcs[leg])], 1.0))
        walks.append((end.distances[last], end.shares[last]))
    else:
        walks = [network.ends.between(start, end)]
    doors = (venue.doors[arc // 2].position for arc in arcs)
    levels = [point.level for point in (start.point, *doors, end.point)]
    legs = np.zeros(len(partitions), dtype=LEG)
    legs["partition"], legs["climb"] = partitions, np.nan_to_num(np.abs(np.diff(levels)))
    legs["entry_arc"], legs["exit_arc"] = [start.arc, *arcs], [*arcs, end.arc]
    legs["distance"], legs["share"] = np.transpose(walks)
    legs["stays_put"] = not arcs and not walks[0][0]
    return Stage(start, end, legs, float(legs["distance"].sum()), stay)
