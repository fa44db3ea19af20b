"""From legs to the steps that one would tell a stranger."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.geometry.interiors import Interiors
from crowdmodel.plan import CrowdType, Point
from crowdmodel.routing.legs import Leg
from crowdmodel.routing.phrases import Manoeuvre, arrival_text, step_text
from crowdmodel.routing.ways import Stage
from crowdmodel.venue import Venue

_BY_CATEGORY = {
    "stairs": Manoeuvre.STAIRS,
    "escalator": Manoeuvre.ESCALATOR,
    "elevator": Manoeuvre.LIFT,
    "ramp": Manoeuvre.RAMP,
}
_WALK = Manoeuvre.CONTINUE

_TURN = math.radians(50)
_GLANCE = 8.0
"""Metres before and after a door over which a turn is judged, so that a jink is not one."""

_NEGLIGIBLE = 2.0
"""Metres. A shorter walk, such as across a station's node, is part of the step beside it."""


@dataclass(frozen=True, slots=True)
class Step:
    manoeuvre: Manoeuvre
    text: str
    position: Point
    """Where it begins."""
    to_level: float
    partition: int
    distance: float = 0.0
    duration: float = 0.0
    contact: float = 0.0


class _Stretch(NamedTuple):
    """One leg that is worth a mention, with the negligible ones beside it."""

    kind: Manoeuvre
    partition: int
    name: str | None
    turn: float
    legs: list[Leg]


def steps_of(stages: Sequence[Stage], legs: Sequence[Leg], interiors: Interiors) -> list[Step]:
    venue, steps, remaining = interiors.venue, [], iter(legs)
    for stage in stages:
        own = list(islice(remaining, len(stage.legs)))
        if not stage.legs["stays_put"][0]:
            for manoeuvre, stretch in _merged(_stretches(own, interiors)):
                steps.append(_step(manoeuvre, stretch, venue))
        steps.append(_arrival(stage, stage is stages[-1], venue))
    return steps


def _stretches(legs: Sequence[Leg], interiors: Interiors) -> list[_Stretch]:
    venue = interiors.venue
    stretches: list[_Stretch] = []
    before_any: list[Leg] = []
    for leg, kind, turn in zip(legs, _kinds(legs, venue), _turns(legs, interiors), strict=True):
        negligible = kind is _WALK and leg.distance < _NEGLIGIBLE
        if negligible and stretches:
            stretches[-1].legs.append(leg)
        elif negligible and leg is not legs[-1]:
            before_any.append(leg)
        else:
            name = venue.partitions[leg.partition].name
            stretches.append(_Stretch(kind, leg.partition, name, turn, [*before_any, leg]))
            before_any = []
    return stretches


def _merged(stretches: Sequence[_Stretch]) -> list[tuple[Manoeuvre, _Stretch]]:
    """Joins stretches wherever there is nothing new to say."""
    first, *rest = stretches
    steps = [(Manoeuvre.DEPART if first.kind is _WALK else first.kind, first)]
    for stretch in rest:
        _, current = steps[-1]
        walks_on = stretch.kind is current.kind is _WALK
        well_begun = sum(leg.distance for leg in current.legs) >= _GLANCE
        turns = walks_on and well_begun and abs(stretch.turn) >= _TURN
        renamed = stretch.kind in (_WALK, Manoeuvre.QUEUE) and stretch.name not in (
            None,
            current.name,
        )
        if turns:
            side = Manoeuvre.TURN_LEFT if stretch.turn > 0 else Manoeuvre.TURN_RIGHT
            steps.append((side, stretch))
        elif renamed or stretch.kind is not current.kind:
            steps.append((stretch.kind, stretch))
        else:
            current.legs.extend(stretch.legs)
    return steps


def _kinds(legs: Sequence[Leg], venue: Venue) -> Iterator[Manoeuvre]:
    def kind_of(leg: Leg) -> Manoeuvre:
        partition = venue.partitions[leg.partition]
        queues = partition.crowd is CrowdType.QUEUE
        return _BY_CATEGORY.get(partition.category, Manoeuvre.QUEUE if queues else _WALK)

    for kind, alike in groupby(legs, kind_of):
        run = list(alike)
        only_crosses_lift = kind is Manoeuvre.LIFT and run[0].start.level == run[-1].end.level
        yield from [_WALK if only_crosses_lift else kind] * len(run)


def _turns(legs: Sequence[Leg], interiors: Interiors) -> list[float]:
    """The angle to the left at the start of each leg."""
    lines = [leg.points() for leg in legs]
    east, north = interiors.in_metres(*(point for line in lines for point in line)).T
    points = east + 1j * north
    along: Floats = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(points)))])
    starts = along[np.cumsum([0, *map(len, lines[:-1])])]
    behind, here, ahead = (np.interp(starts + by, along, points) for by in (-_GLANCE, 0, _GLANCE))
    # Adding 0 turns a -0, whose angle is a half turn, into a 0.
    turns: list[float] = np.angle((ahead - here) * np.conj(here - behind) + 0.0).tolist()
    return turns


def _step(manoeuvre: Manoeuvre, stretch: _Stretch, venue: Venue) -> Step:
    legs = stretch.legs
    start, level = legs[0].start, legs[-1].end.level
    distance, duration = sum(leg.distance for leg in legs), sum(leg.duration for leg in legs)
    text = step_text(
        manoeuvre,
        name=stretch.name,
        new_level=None if level == start.level else venue.level_name(level),
        distance=distance,
        duration=duration,
    )
    contact = sum(leg.contact for leg in legs)
    return Step(manoeuvre, text, start, level, stretch.partition, distance, duration, contact)


def _arrival(stage: Stage, is_last: bool, venue: Venue) -> Step:
    manoeuvre, end = Manoeuvre.ARRIVE if is_last else Manoeuvre.STOP, stage.end
    name = venue.doors[end.door].name if end.door >= 0 else venue.partitions[end.partition].name
    text = arrival_text(manoeuvre, name or ("the exit" if end.arc >= 0 else None))
    return Step(manoeuvre, text, end.point, end.point.level, end.partition)
