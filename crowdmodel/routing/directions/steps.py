"""From legs to the steps that one would tell a stranger."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from crowdmodel.routing.directions.phrases import Manoeuvre, arrival_text, step_text
from crowdmodel.routing.directions.stretches import GLANCE, TURN, WALK, Stretch, stretches_of
from crowdmodel.routing.legs import Leg
from crowdmodel.routing.search.graph import NOWHERE
from crowdmodel.routing.ways import Stage
from crowdmodel.venue import Venue
from crowdmodel.venue.geometry.interiors import Interiors
from crowdmodel.venue.plan import Point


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
        own = list(islice(remaining, len(stage.legs)))
        if not stage.legs["stays_put"][0]:
            for manoeuvre, stretch in _merged(stretches_of(own, interiors)):
                steps.append(_step(manoeuvre, stretch, venue))
        steps.append(_arrival(stage, stage is stages[-1], venue))
    return steps


def _merged(stretches: Sequence[Stretch]) -> list[tuple[Manoeuvre, Stretch]]:
    """Joins stretches wherever there is nothing new to say."""
    first, *rest = stretches
    steps = [(Manoeuvre.DEPART if first.kind is WALK else first.kind, first)]
    for stretch in rest:
        said, current = steps[-1]
        if news := _news(said, current, stretch):
            steps.append((news, stretch))
        else:
            steps[-1] = said, current.then(stretch)
    return steps


def _news(said: Manoeuvre, current: Stretch, stretch: Stretch) -> Manoeuvre | None:
    """What to say at the start of `stretch`, having `said` something at that of `current`."""
    if stretch.kind is not current.kind:
        return stretch.kind
    if stretch.kind is Manoeuvre.QUEUE and stretch.name not in (None, current.name):
        return Manoeuvre.QUEUE
    if stretch.kind is not WALK:
        return None
    renamed = stretch.name != current.name
    side = Manoeuvre.TURN_LEFT if stretch.turn > 0 else Manoeuvre.TURN_RIGHT
    # Soon after a turn to the same side, it is the same turn seen again.
    if abs(stretch.turn) >= TURN and (current.distance >= GLANCE or (renamed and side is not said)):
        return side
    return WALK if renamed else None


def _step(manoeuvre: Manoeuvre, stretch: Stretch, venue: Venue) -> Step:
    start, level = stretch.start, stretch.end.level
    text = step_text(
        manoeuvre,
        name=stretch.name,
        new_level=None if level == start.level else venue.level_name(level),
        distance=stretch.distance,
        duration=stretch.duration,
    )
    figures = stretch.distance, stretch.duration, stretch.contact
    return Step(manoeuvre, text, start, level, stretch.partition, *figures)


def _arrival(stage: Stage, is_last: bool, venue: Venue) -> Step:
    manoeuvre, end = Manoeuvre.ARRIVE if is_last else Manoeuvre.STOP, stage.end
    place = venue.partitions[end.partition] if end.door == NOWHERE else venue.doors[end.door]
    text = arrival_text(manoeuvre, place.name or (None if end.arc == NOWHERE else "the exit"))
    return Step(manoeuvre, text, end.point, end.point.level, end.partition)
