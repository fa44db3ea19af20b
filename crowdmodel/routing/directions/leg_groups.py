"""A route's legs, grouped by how they are travelled: on foot, in a queue, by lift, and so on."""

from collections.abc import Iterator, Sequence
from enum import Enum
from itertools import groupby
from typing import NamedTuple

from crowdmodel.routing.legs import Leg
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.plan import CrowdType


class Manoeuvre(Enum):
    DEPART = "DEPART"
    CONTINUE = "CONTINUE"
    TURN_LEFT = "TURN_LEFT"
    TURN_RIGHT = "TURN_RIGHT"
    QUEUE = "QUEUE"
    STAIRS = "STAIRS"
    ESCALATOR = "ESCALATOR"
    LIFT = "LIFT"
    RAMP = "RAMP"
    STOP = "STOP"
    ARRIVE = "ARRIVE"


WALK = Manoeuvre.CONTINUE

_NEGLIGIBLE = 2.0
"""Metres. A shorter walk, such as across a landing, is part of the group beside it."""

_AT_THE_START = 0.5
"""The same for the first walk, whose step says which way to set off."""

_BY_CATEGORY = {
    "stairs": Manoeuvre.STAIRS,
    "escalator": Manoeuvre.ESCALATOR,
    "elevator": Manoeuvre.LIFT,
    "ramp": Manoeuvre.RAMP,
}


class LegGroup(NamedTuple):
    kind: Manoeuvre
    first: int
    end: int
    """Its legs are those from `first` to just before `end`."""
    main: int
    """The first of them that is of its kind."""


def leg_groups(legs: Sequence[Leg], venue: Venue) -> list[LegGroup]:
    groups: list[LegGroup] = []
    queue_name, first = None, 0
    for group in _runs(legs, venue):
        name = venue.partitions[legs[group.first].partition].name
        is_another_queue = group.kind is Manoeuvre.QUEUE and name not in (None, queue_name)
        queue_name = name if is_another_queue else queue_name
        walked = sum(leg.distance for leg in legs[group.first : group.end])
        is_negligible = group.kind is WALK and walked < _NEGLIGIBLE
        goes_on = groups and group.kind is groups[-1].kind and not is_another_queue
        goes_on = goes_on and not _is_one_of_several(legs, group.first, venue)
        if groups and (is_negligible or goes_on):
            groups[-1] = groups[-1]._replace(end=group.end)
        elif is_negligible and walked < _AT_THE_START and group.end < len(legs):
            continue
        else:
            groups.append(group._replace(first=first))
        first = group.end
    return groups


def _is_one_of_several(legs: Sequence[Leg], number: int, venue: Venue) -> bool:
    """Whether a leg starts at a landing from which more stairs, say, lead than the route's two."""
    category = venue.partitions[legs[number].partition].category
    landing = legs[number - 1].partition
    return category in _BY_CATEGORY and len(_around(venue, landing, category) - {landing}) > 2


def _around(venue: Venue, partition: int, category: str) -> set[int]:
    """The partitions of a category among a partition and its neighbours."""
    around = venue.door_sides[list(venue.partition_doors[partition])].ravel().tolist()
    return {n for n in around if n != OUTSIDE and venue.partitions[n].category == category}


def _runs(legs: Sequence[Leg], venue: Venue) -> Iterator[LegGroup]:
    """Of legs of one kind. Each leg in a queue is a run of its own."""
    kinds, first = list(_kinds(legs, venue)), 0
    for end in range(1, len(legs) + 1):
        if end == len(legs) or kinds[end] is not kinds[first] or kinds[end] is Manoeuvre.QUEUE:
            yield LegGroup(kinds[first], first, end, first)
            first = end


def _kinds(legs: Sequence[Leg], venue: Venue) -> Iterator[Manoeuvre]:
    def kind_of(leg: Leg) -> Manoeuvre:
        partition = venue.partitions[leg.partition]
        queues = partition.crowd is CrowdType.QUEUE and leg.share > 0
        return _BY_CATEGORY.get(partition.category, Manoeuvre.QUEUE if queues else WALK)

    for kind, alike in groupby(legs, kind_of):
        run = list(alike)
        # A few steps within one level are still stairs; the landing of a staircase is not.
        only_crosses = (
            kind in _BY_CATEGORY.values()
            and all(leg.start.level == leg.end.level for leg in run)
            and (kind is Manoeuvre.LIFT or any(_links_levels(venue, leg.partition) for leg in run))
        )
        yield from [WALK if only_crosses else kind] * len(run)


def _links_levels(venue: Venue, partition: int) -> bool:
    """Whether it has doors on several levels, with its neighbours of the same category."""
    alike = _around(venue, partition, venue.partitions[partition].category)
    doors = (door for each in alike for door in venue.partition_doors[each])
    return len({venue.doors[door].position.level for door in doors}) > 1
