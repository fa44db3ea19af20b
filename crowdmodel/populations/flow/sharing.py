"""Where in a zone its people are, when the doors between its partitions have no counters."""

from typing import Any

from crowdmodel.arrays import Ints, Records
from crowdmodel.kernels import inlined
from crowdmodel.populations.flow.layout import NO_WAY

_DAWDLING = 1.3
"""People on the ways of a zone, against those whom the flows and a brisk walk explain."""

_TRACE = 1e-6
"""Of the area, so that a zone whose doors are still is shared by area."""


@inlined
def weigh(members: Ints, plans: Records, partitions: Records, people: float) -> float:
    """Set each member's weight, and give the people who are walking.

    Walkers are on the ways between the counted doors. The rest wait before a door that runs at
    its capacity, or else are where people stay.
    """
    inflow = outflow = 0.0
    for member in members:
        inflow, outflow = inflow + partitions[member].inflow, outflow + partitions[member].outflow
    unseen = abs(inflow - outflow)
    walkers = stays = jams = 0.0
    for member in members:
        plan, partition = plans[member], partitions[member]
        partition.weight = 0.0
        if plan.way_from != NO_WAY:
            one = _through(plans[plan.way_from], partitions[plan.way_from], unseen)
            other = _through(plans[plan.way_to], partitions[plan.way_to], unseen)
            partition.weight = _DAWDLING * plan.walk * min(one, other)
        walkers, stays = walkers + partition.weight, stays + plan.stay
        jams += partition.is_saturated
    rest = max(people - walkers, 0.0)
    for member in members:
        plan, partition = plans[member], partitions[member]
        if jams:
            partition.weight += rest * partition.is_saturated / jams
        elif stays:
            partition.weight += rest * plan.stay / stays
        partition.weight += _TRACE * plan.area
    return walkers / _DAWDLING


@inlined
def _through(plan: Any, partition: Any, unseen: float) -> float:
    """People a second who enter or leave the zone here."""
    return float(max(partition.inflow, partition.outflow, plan.unseen_share * unseen))
