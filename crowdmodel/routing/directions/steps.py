"""From a route's legs to the steps that one would tell a stranger."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from crowdmodel.routing.directions.leg_groups import WALK, Manoeuvre
from crowdmodel.routing.directions.narration import Narration
from crowdmodel.routing.directions.phrases import Phrases
from crowdmodel.routing.directions.sightlines import Sightlines
from crowdmodel.routing.directions.stretches import StageOutline, Stretch
from crowdmodel.routing.directions.track import Track
from crowdmodel.routing.directions.turns import Side, Turn, bearing_of
from crowdmodel.routing.legs import Leg, Line, lines_through
from crowdmodel.routing.ways import Stage
from crowdmodel.venue.geometry.clearance import ClearPath
from crowdmodel.venue.plan import Point


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    """One instruction, and the walk until the next."""

    manoeuvre: Manoeuvre
    text: str
    points: tuple[Point, ...]
    """Its part of the route's line."""
    partition: int
    legs: range
    """Those of the route's that it lies in."""
    distance: float = 0.0
    duration: float = 0.0
    contact: float = 0.0
    turn: Turn | None = None
    """From the way that the walker faces, where that is known."""
    bearing: float | None = None
    """The way to set off, in degrees clockwise from north, or from y on a plan in metres."""
    side: Side | None = None
    """On which the place lies that a stop or an arrival is at."""
    sign: str | None = None
    wait: float = 0.0
    """Seconds of `duration` that are spent waiting for closed doors to open."""
    delay: float = 0.0
    """Seconds of `duration` that a queue or a jam adds."""

    @property
    def position(self) -> Point:
        """Where it begins."""
        return self.points[0]

    @property
    def to_level(self) -> float:
        return self.points[-1].level

    def lines(self) -> list[Line]:
        return lines_through(self.points)


def steps_of(
    stages: Sequence[Stage],
    legs: Sequence[Leg],
    paths: Sequence[ClearPath],
    sightlines: Sightlines,
    language: str | None,
) -> list[Step]:
    steps: list[Step] = []
    phrases, facing, first = Phrases(sightlines.venue, language), None, 0
    for stage in stages:
        own = slice(first, first + len(stage.legs))
        outline = StageOutline(stage, Track(legs[own], paths[own]), sightlines, facing)
        narration = Narration(outline, sightlines.venue, phrases)
        steps += _on_the_way(outline, narration, first)
        steps.append(_arrival(outline, narration, own.stop - 1, stage is stages[-1]))
        facing, first = outline.facing, own.stop
    return steps


def _on_the_way(outline: StageOutline, narration: Narration, first_leg: int) -> Iterator[Step]:
    track, texts = outline.track, narration.texts(is_first_stage=not first_leg)
    for stretch, text in zip(outline.stretches, texts, strict=True):
        decision, legs = stretch.decision, stretch.legs
        yield Step(
            manoeuvre=_manoeuvre(stretch, is_first_stage=not first_leg),
            text=text,
            points=tuple(track.points[decision.corner : stretch.end + 1]),
            partition=track.legs[legs.start].partition,
            legs=range(first_leg + legs.start, first_leg + legs.stop),
            distance=stretch.distance,
            duration=stretch.duration,
            contact=stretch.contact,
            turn=stretch.turn,
            bearing=bearing_of(decision.heading) if decision.heading else None,
            sign=stretch.sign,
            wait=stretch.first_wait + stretch.later_wait,
            delay=stretch.delay,
        )


def _arrival(outline: StageOutline, narration: Narration, last_leg: int, is_last: bool) -> Step:
    end, leg, side = outline.stage.end, outline.track.legs[-1], outline.side_of_the_end()
    # A stage that goes nowhere has no other step to hold its time.
    duration = leg.stay if outline.stretches else leg.duration
    wait = 0.0 if outline.stretches else leg.entry_wait + leg.exit_wait
    return Step(
        manoeuvre=Manoeuvre.ARRIVE if is_last else Manoeuvre.STOP,
        text=narration.arrival(side, wait, is_last_stage=is_last),
        points=(end.point,),
        partition=end.partition,
        legs=range(last_leg, last_leg + 1),
        duration=duration,
        side=side,
        wait=wait,
    )


def _manoeuvre(stretch: Stretch, *, is_first_stage: bool) -> Manoeuvre:
    decision, sets_off = stretch.decision, not stretch.decision.corner
    if decision.kind is not WALK:
        return decision.kind
    if stretch.turn in (None, Turn.STRAIGHT) or (sets_off and is_first_stage):
        return Manoeuvre.DEPART if sets_off else WALK
    keeps = stretch.turn in (Turn.KEEP_LEFT, Turn.KEEP_RIGHT)
    side = decision.keep if keeps else Side.of(decision.angle or 0.0)
    return Manoeuvre.TURN_LEFT if side is Side.LEFT else Manoeuvre.TURN_RIGHT
