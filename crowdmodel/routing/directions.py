"""From legs to the steps that one would tell a stranger."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.geometry.interiors import Interiors
from crowdmodel.plan import CrowdType, Point
from crowdmodel.routing.legs import Leg
from crowdmodel.routing.phrases import Manoeuvre, arrival_text, step_text
from crowdmodel.routing.planner import Stage
from crowdmodel.venue import Venue

_BY_CATEGORY = {
    "stairs": Manoeuvre.STAIRS,
    "escalator": Manoeuvre.ESCALATOR,
    "elevator": Manoeuvre.LIFT,
    "ramp": Manoeuvre.RAMP,
}
_TURN = math.radians(50)
_GLANCE = 8.0
"""Metres before and after a door over which a turn is judged, so that a jink is not one."""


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


def steps_of(stages: Sequence[Stage], legs: Sequence[Leg], interiors: Interiors) -> list[Step]:
    venue, steps, remaining = interiors.venue, [], iter(legs)
    for stage in stages:
        if not stage.legs["stays_put"][0]:
            steps += [_step(*group, venue) for group in _groups(stage, remaining, interiors)]
        else:
            next(remaining)
        manoeuvre = Manoeuvre.ARRIVE if stage is stages[-1] else Manoeuvre.STOP
        end = stage.end
        name = venue.doors[end.door].name if end.door >= 0 else venue.partitions[end.partition].name
        text = arrival_text(manoeuvre, name or ("the exit" if end.arc >= 0 else None))
        steps.append(Step(manoeuvre, text, end.point, end.point.level, end.partition))
    return steps


def _groups(
    stage: Stage, remaining: Iterator[Leg], interiors: Interiors
) -> list[tuple[Manoeuvre, list[Leg]]]:
    """The stage's legs, merged wherever there is nothing new to say."""
    venue, legs = interiors.venue, list(islice(remaining, len(stage.legs)))
    groups: list[tuple[Manoeuvre, list[Leg]]] = []
    was_walking = False
    for leg, turn in zip(legs, _turns(legs, interiors), strict=True):
        special, name = _special(leg, venue), venue.partitions[leg.partition].name
        manoeuvre, group = groups[-1] if groups else (None, [])
        if special:
            goes_on = special is manoeuvre and (special is not Manoeuvre.QUEUE or not name)
        else:
            renamed = name and name != _name_of(group, venue)
            just_begun = sum(each.distance for each in group) < _GLANCE
            goes_on = was_walking and not renamed and (just_begun or abs(turn) < _TURN)
        if goes_on or (special and special is manoeuvre and name == _name_of(group, venue)):
            group.append(leg)
        elif special or not groups:
            groups.append((special or Manoeuvre.DEPART, [leg]))
        else:
            groups.append((_heading(turn if was_walking else 0.0), [leg]))
        was_walking = not special
    return groups


def _special(leg: Leg, venue: Venue) -> Manoeuvre | None:
    partition = venue.partitions[leg.partition]
    if partition.category in _BY_CATEGORY:
        return _BY_CATEGORY[partition.category]
    return Manoeuvre.QUEUE if partition.crowd is CrowdType.QUEUE else None


def _heading(turn: float) -> Manoeuvre:
    if abs(turn) < _TURN:
        return Manoeuvre.CONTINUE
    return Manoeuvre.TURN_LEFT if turn > 0 else Manoeuvre.TURN_RIGHT


def _turns(legs: Sequence[Leg], interiors: Interiors) -> list[float]:
    """The angle to the left at the start of each leg."""
    lines = [leg.points() for leg in legs]
    east, north = interiors.in_metres(*(point for line in lines for point in line)).T
    points = east + 1j * north
    along: Floats = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(points)))])
    starts = along[np.cumsum([0, *map(len, lines[:-1])])]
    behind, here, ahead = (np.interp(starts + by, along, points) for by in (-_GLANCE, 0, _GLANCE))
    turns: list[float] = np.angle((ahead - here) * np.conj(here - behind) + 0.0).tolist()
    return turns


def _name_of(legs: Sequence[Leg], venue: Venue) -> str | None:
    return venue.partitions[legs[0].partition].name if legs else None


def _step(manoeuvre: Manoeuvre, legs: Sequence[Leg], venue: Venue) -> Step:
    start, level = legs[0].start, legs[-1].end.level
    distance, duration = sum(leg.distance for leg in legs), sum(leg.duration for leg in legs)
    text = step_text(
        manoeuvre,
        name=_name_of(legs, venue),
        new_level=None if level == start.level else venue.level_name(level),
        distance=distance,
        duration=duration,
    )
    contact = sum(leg.contact for leg in legs)
    return Step(manoeuvre, text, start, level, legs[0].partition, distance, duration, contact)
