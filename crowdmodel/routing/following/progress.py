"""Where along a route a position lies."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crowdmodel.routing.directions.leg_groups import Manoeuvre
from crowdmodel.routing.directions.steps import Step
from crowdmodel.routing.route import Route
from crowdmodel.venue.geometry.interiors import Interiors
from crowdmodel.venue.plan import Point

_REACHED = 1.5
"""Metres. This near to a step's end, the walker is at the next step."""

_AS_NEAR = 1.0
"""Metres. Of two steps that are equally near within this, the earlier is taken."""


@dataclass(frozen=True, slots=True)
class Progress:
    """In metres and seconds. Steps are indices into the route's."""

    position: Point
    """The point of the route that is nearest to the walker."""
    off_route: float
    step: int
    has_arrived: bool
    to_next_step: float
    distance_left: float
    duration_left: float | None
    """With the crowd as it is now. `None` if the rest of the route is closed."""


class Match(NamedTuple):
    off_route: float
    point: Point
    part: float
    """Of the line that lies before `point`, from 0 to 1."""
    to_end: float


def match_step(
    steps: Sequence[Step], position: Point, from_step: int, interiors: Interiors
) -> tuple[int, Match] | None:
    """The step that a position lies at. `None` if no step from `from_step` on is on its level."""
    matches = {
        number: match
        for number in range(from_step, len(steps))
        if (match := _match(steps[number].points, position, interiors))
    }
    least = min((match.off_route for match in matches.values()), default=0.0)
    near = [number for number, match in matches.items() if match.off_route <= least + _AS_NEAR]
    if not near:
        return None
    number, following = near[0], matches.get(near[0] + 1)
    is_done = matches[number].to_end <= _REACHED and steps[number].to_level == position.level
    if following and is_done and not _is_stop_on_the_way(steps, number):
        start = steps[number + 1].position
        at_start = Match(matches[number].off_route, start, 0.0, steps[number + 1].distance)
        return number + 1, following if number + 1 in near else at_start
    return number, matches[number]


def _is_stop_on_the_way(steps: Sequence[Step], number: int) -> bool:
    """A walker is at such a step until they walk off, however many positions they send."""
    walks_on = any(step.distance for step in steps[number:])
    return steps[number].manoeuvre is Manoeuvre.STOP and walks_on


def match_leg(route: Route, step: Step, point: Point, interiors: Interiors) -> tuple[int, float]:
    """The one of a step's legs in which a point of its line lies, and the part of it behind."""
    matches = ((_match(route.paths[leg].points, point, interiors), leg) for leg in step.legs)
    _, leg, part = min((match.off_route, leg, match.part) for match, leg in matches if match)
    return leg, part


def _match(points: Sequence[Point], position: Point, interiors: Interiors) -> Match | None:
    line = [*points, points[-1]]
    *corners, at = interiors.in_metres(*line, position) @ [1, 1j]
    starts, runs = np.array(corners[:-1]), np.diff(corners)
    lengths, levels = np.abs(runs), np.array([point.level for point in line])
    on_level = (levels[:-1] - position.level) * (levels[1:] - position.level) <= 0
    if not on_level.any():
        return None
    parts = ((at - starts) / np.where(lengths, runs, 1)).real.clip(0, 1)
    nearest = starts + parts * runs
    best = np.where(on_level, np.abs(nearest - at), np.inf).argmin()
    walked, whole = float(lengths[:best].sum() + parts[best] * lengths[best]), float(lengths.sum())
    xy = np.array([[nearest[best].real, nearest[best].imag]])
    (point,) = interiors.from_metres(xy, position.level)
    part = walked / whole if whole else 0.0
    return Match(float(abs(nearest[best] - at)), point, part, whole - walked)
