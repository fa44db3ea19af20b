"""A route's legs, cut where the way turns and joined where they are too short to mention."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.routing.directions.phrases import Manoeuvre
from crowdmodel.routing.legs import Leg
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.geometry.interiors import Interiors
from crowdmodel.venue.plan import CrowdType, Point

WALK = Manoeuvre.CONTINUE

TURN = math.radians(50)
GLANCE = 8.0
"""Metres before and after a point over which a turn is judged, so that a jink is not one."""

_NEGLIGIBLE = 2.0
"""Metres. A shorter walk, such as across a station's node, is part of the stretch beside it."""

_NAMELESS_GAP = 15.0
"""Metres. A shorter walk with no name, between two with the same name, is part of that place."""

_BY_CATEGORY = {
    "stairs": Manoeuvre.STAIRS,
    "escalator": Manoeuvre.ESCALATOR,
    "elevator": Manoeuvre.LIFT,
    "ramp": Manoeuvre.RAMP,
}


@dataclass(frozen=True, slots=True)
class Stretch:
    kind: Manoeuvre
    partition: int
    name: str | None
    turn: float
    """The angle to the left at its start."""
    start: Point
    end: Point
    distance: float
    duration: float
    contact: float

    def then(self, later: Stretch) -> Stretch:
        return replace(
            self,
            end=later.end,
            distance=self.distance + later.distance,
            duration=self.duration + later.duration,
            contact=self.contact + later.contact,
        )


def stretches_of(legs: Sequence[Leg], interiors: Interiors) -> list[Stretch]:
    """Their figures add up to the legs'."""
    stretches: list[Stretch] = []
    for stretch in _cut_at_turns(legs, interiors):
        if stretches and _is_negligible(stretch):
            stretches[-1] = stretches[-1].then(stretch)
        elif stretches and _is_negligible(stretches[-1]):
            stretches[-1] = replace(
                stretches[-1].then(stretch),
                kind=stretch.kind,
                partition=stretch.partition,
                name=stretch.name,
            )
        else:
            stretches.append(stretch)
    return _with_gaps_named(stretches)


def _is_negligible(stretch: Stretch) -> bool:
    return stretch.kind is WALK and stretch.distance < _NEGLIGIBLE


def _cut_at_turns(legs: Sequence[Leg], interiors: Interiors) -> Iterator[Stretch]:
    lines = [leg.points() for leg in legs]
    points = [point for line in lines for point in line]
    along, turns = _bends(interiors.in_metres(*points))
    last = -1
    for leg, line, kind in zip(legs, lines, _kinds(legs, interiors.venue), strict=True):
        first, last = last + 1, last + len(line)
        name = interiors.venue.partitions[leg.partition].name
        corners = [n for n in range(first + 1, last) if kind is WALK and abs(turns[n]) >= TURN]
        for start, end in pairwise([first, *corners, last]):
            part = (along[end] - along[start]) / (along[last] - along[first]) if corners else 1.0
            figures = (part * whole for whole in (leg.distance, leg.duration, leg.contact))
            ends = points[start], points[end]
            yield Stretch(kind, leg.partition, name, turns[start], *ends, *figures)


def _bends(line: Floats) -> tuple[list[float], list[float]]:
    """For each point of a line in metres: how far along it is, and the angle to the left there."""
    points = line[:, 0] + 1j * line[:, 1]
    along: Floats = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(points)))])
    behind, ahead = (np.interp(along + by, along, points) for by in (-GLANCE, GLANCE))
    # Adding 0 turns a -0, whose angle is a half turn, into a 0.
    return along.tolist(), np.angle((ahead - points) * np.conj(points - behind) + 0.0).tolist()


def _kinds(legs: Sequence[Leg], venue: Venue) -> Iterator[Manoeuvre]:
    def kind_of(leg: Leg) -> Manoeuvre:
        partition = venue.partitions[leg.partition]
        queues = partition.crowd is CrowdType.QUEUE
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
    category = venue.partitions[partition].category
    around = venue.door_sides[list(venue.partition_doors[partition])].ravel().tolist()
    alike = {n for n in around if n != OUTSIDE and venue.partitions[n].category == category}
    doors = (door for each in alike for door in venue.partition_doors[each])
    return len({venue.doors[door].position.level for door in doors}) > 1


def _with_gaps_named(stretches: Sequence[Stretch]) -> list[Stretch]:
    runs = [list(run) for _, run in groupby(stretches, lambda stretch: stretch.name)]
    for before, gap, after in zip(runs, runs[1:], runs[2:], strict=False):
        name, length = before[-1].name, sum(stretch.distance for stretch in gap)
        if gap[0].name is None and name == after[0].name and length < _NAMELESS_GAP:
            gap[:] = [replace(each, name=name) if each.kind is WALK else each for each in gap]
    return [stretch for run in runs for stretch in run]
