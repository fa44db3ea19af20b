"""From a route's legs to the steps that one would tell a stranger."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from crowdmodel.routing.directions.decisions import Decision, Decisions, sign_into
from crowdmodel.routing.directions.phrases import Phrases
from crowdmodel.routing.directions.sections import WALK, Manoeuvre, sections_of
from crowdmodel.routing.directions.surroundings import Surroundings
from crowdmodel.routing.directions.track import Track
from crowdmodel.routing.directions.turns import FULL, Side, Turn, angle_between, bearing_of
from crowdmodel.routing.legs import Leg, Line, lines_through
from crowdmodel.routing.search.graph import NOWHERE
from crowdmodel.routing.ways import Stage
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.geometry.clearance import Path
from crowdmodel.venue.plan import Feature, Point

_NAMED_SHARE = 0.25
"""A step names a place in which at least this much of its walk lies."""

_A_HOLD_UP = 60.0
"""Seconds. A jam that costs less is not told."""

_A_STRIDE = 1.5
"""Metres. A step no longer than this is told with no distance."""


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
    paths: Sequence[Path],
    surroundings: Surroundings,
    language: str | None,
) -> list[Step]:
    steps: list[Step] = []
    facing, first = None, 0
    for stage in stages:
        own = slice(first, first + len(stage.legs))
        teller = _Teller(stage, first, Track(legs[own], paths[own]), surroundings, language, facing)
        steps += [*teller.steps(), teller.arrival(is_last=stage is stages[-1])]
        facing, first = teller.facing, own.stop
    return steps


class _Teller:
    """Puts the decisions of one stage into words."""

    def __init__(
        self,
        stage: Stage,
        first_leg: int,
        track: Track,
        surroundings: Surroundings,
        language: str | None,
        facing: complex | None,
    ) -> None:
        self._stage, self._track, self._surroundings = stage, track, surroundings
        self._first_leg = first_leg
        self._venue: Venue = surroundings.venue
        self._phrases = Phrases(self._venue, language)
        self._own_partitions = frozenset(leg.partition for leg in track.legs)
        self._marks: dict[str | None, int] = {}
        """The step that each landmark's name was used for."""
        if facing is None and stage.start.door != NOWHERE:
            facing = surroundings.door_heading(stage.start.door, stage.start.partition)
        decisions = Decisions(track, self._venue, surroundings, facing)
        sections = [] if stage.legs["stays_put"][0] else sections_of(track.legs, self._venue)
        self._decisions = [each for section in sections for each in decisions.within(section)]
        self._ends = [*(each.corner for each in self._decisions[1:]), track.starts[-1]]
        self.facing = decisions.facing

    def steps(self) -> Iterator[Step]:
        track, last_sign, is_first = self._track, None, not self._first_leg
        for number, (decision, end) in enumerate(zip(self._decisions, self._ends, strict=False)):
            corner, legs = decision.corner, self._legs_of(number)
            before, after = track.totals_at(corner), track.totals_at(end)
            distance, duration, contact = (b - a for a, b in zip(before, after, strict=True))
            first_wait = 0.0 if corner else track.legs[0].entry_wait
            ending, sign = track.legs_ending(corner, end), self._sign_between(corner, end)
            later_wait, delay = (
                sum(leg.exit_wait for leg in ending),
                sum(leg.delay for leg in ending),
            )
            wait = first_wait + later_wait
            sentences = [self._phrases.wait(first_wait)] if first_wait else []
            sentences += self._door_at(corner, is_first)
            if decision.kind is WALK:
                sentences += self._walk(number, distance)
            elif decision.kind is Manoeuvre.QUEUE:
                sentences.append(self._phrases.queue(self._name_of(number), duration - wait))
            else:
                levels = track.points[corner].level, track.points[end].level
                sentences.append(self._phrases.take(self._subject_of(number), *levels))
            if sign and sign != last_sign:
                sentences.append(self._phrases.follow(last_sign := sign))
            if delay >= _A_HOLD_UP and decision.kind is not Manoeuvre.QUEUE:
                sentences.append(self._phrases.hold_up(delay))
            sentences += [self._phrases.wait(later_wait)] if later_wait else []
            yield Step(
                manoeuvre=_manoeuvre(decision, starts_stage=not number, is_first=is_first),
                text=self._phrases.text([*sentences, *self._what_to_look_for(number + 1)]),
                points=tuple(track.points[corner : end + 1]),
                partition=track.legs[legs.start].partition,
                legs=range(self._first_leg + legs.start, self._first_leg + legs.stop),
                distance=distance,
                duration=duration,
                contact=contact,
                turn=decision.turn,
                bearing=bearing_of(decision.heading) if decision.heading else None,
                sign=sign,
                wait=wait,
                delay=delay,
            )

    def arrival(self, *, is_last: bool) -> Step:
        end, venue, phrases, leg = self._stage.end, self._venue, self._phrases, self._track.legs[-1]
        place: Feature = venue.partitions[end.partition]
        if end.door != NOWHERE:
            place = venue.doors[end.door]
        elif end.point_of_interest != NOWHERE:
            place = venue.points_of_interest[end.point_of_interest]
        after = self._first_leg + len(self._track.legs)
        name, side = phrases.name(place), self._side_of_the_end()
        wait = 0.0 if self._decisions else leg.entry_wait + leg.exit_wait
        if is_last:
            sentences = [phrases.arrive(name, side, is_exit=end.arc != NOWHERE)]
        else:
            sentences = [phrases.stop(name, side)]
        sentences += [phrases.wait(wait)] if wait else []
        sentences += [phrases.stay(leg.stay)] if leg.stay else []
        return Step(
            manoeuvre=Manoeuvre.ARRIVE if is_last else Manoeuvre.STOP,
            text=phrases.text(sentences),
            points=(end.point,),
            partition=end.partition,
            legs=range(after - 1, after),
            duration=wait + leg.stay,
            side=side,
            wait=wait,
        )

    def _walk(self, number: int, distance: float) -> Iterator[str]:
        track, phrases, decision = self._track, self._phrases, self._decisions[number]
        legs, start = self._legs_of(number), track.points[decision.corner]
        places = self._places_between(decision.corner, self._ends[number])
        if decision.turn is None:
            towards = self._first_landmark(number, places)
            turn = phrases.heading(bearing_of(decision.heading), towards)
        elif decision.turn is Turn.STRAIGHT and number:
            turn = None
        else:
            turn = phrases.turn(decision.turn, self._landmark_at(number))
        if turn and decision.is_side_door and distance <= _A_STRIDE:
            yield phrases.step_in(turn, places[0] if places else None)
        else:
            last = len(track.legs) - 1
            enters = legs.stop > last > 0 and decision.corner <= track.starts[last]
            enters = enters and self._stage.end.door == NOWHERE and places == [self._name_in(last)]
            yield phrases.walk(turn, distance, places, enters=enters)
        if decision.keep and decision.turn not in (Turn.KEEP_LEFT, Turn.KEEP_RIGHT):
            yield phrases.keep(decision.keep)
        if decision.bends:
            yield phrases.bends(decision.bends)
        if (level := track.points[self._ends[number]].level) != start.level:
            yield phrases.reach_level(level)

    def _door_at(self, corner: int, is_first: bool) -> Iterator[str]:
        number = self._track.leg_at(corner)
        door = self._track.legs[number].entry if corner == self._track.starts[number] else None
        if not corner and is_first and self._stage.start.door != NOWHERE:
            door = self._stage.start.door
        if door is not None and (name := self._phrases.name(self._venue.doors[door])):
            from_outside = OUTSIDE in self._venue.door_sides[door]
            if from_outside or name != self._name_in(number):
                yield self._phrases.pass_door(name, from_outside=from_outside)

    def _what_to_look_for(self, number: int) -> Iterator[str]:
        """The side on which the next step's lift, stairs or queue begins, if not ahead."""
        for decision in self._decisions[number : number + 1]:
            if decision.kind is not WALK and decision.angle and abs(decision.angle) >= FULL:
                yield self._phrases.look_for(self._subject_of(number), Side.of(decision.angle))

    def _first_landmark(self, number: int, places: Sequence[str]) -> str | None:
        """What lies at the end of a step, for a walker who faces no known way."""
        if number + 1 < len(self._decisions) and self._decisions[number + 1].kind is not WALK:
            return self._subject_of(number + 1)
        track, end = self._track, self._ends[number]
        leg = track.leg_at(end)
        name = self._name_in(leg) if end == track.starts[leg] else None
        if name is None and (landmark := self._landmark_at(number + 1)):
            name = self._phrases.name(landmark)
        return None if name in places or self._decisions[number].bends else name

    def _landmark_at(self, number: int) -> Feature | None:
        if not 0 < number < len(self._decisions) or self._decisions[number - 1].kind is not WALK:
            return None
        track, decision = self._track, self._decisions[number]
        corner = decision.corner
        if decision.is_side_door or decision.follows_side_door:
            return None
        partition, level = (
            track.legs[track.leg_at(corner - 1)].partition,
            track.points[corner].level,
        )
        near = self._surroundings.landmarks(partition, track.metres[corner], level)
        # A large place stands at several corners, and marks only the first.
        fresh = (
            place
            for index, place in near
            if index not in self._own_partitions
            and self._phrases.name(place)
            and self._marks.get(place.name, number) == number
        )
        if landmark := next(fresh, None):
            self._marks[landmark.name] = number
        return landmark

    def _side_of_the_end(self) -> Side | None:
        end, track, into = self._stage.end, self._track, None
        if end.door != NOWHERE:
            into = self._surroundings.door_heading(end.door, end.partition)
        elif end.point_of_interest != NOWHERE:
            into = self._surroundings.away_from_wall(end.partition, track.metres[-1])
        if into and self.facing:
            angle = angle_between(self.facing, -into)
            return Side.of(angle) if abs(angle) >= FULL else None
        last = self._decisions[-1] if self._decisions else None
        if last and last.is_side_door and last.angle and last.corner == track.starts[-2]:
            return Side.of(last.angle)
        return None

    def _places_between(self, start: int, end: int) -> list[str]:
        """The names of the one or two places in which most of a walk lies, in walking order."""
        track, metres = self._track, defaultdict[str, float](float)
        for leg in range(track.leg_at(start), track.leg_at(end - 1) + 1):
            if name := self._name_in(leg):
                first, last = max(track.starts[leg], start), min(track.starts[leg + 1], end)
                metres[name] += track.along[last] - track.along[first]
        least = _NAMED_SHARE * (track.along[end] - track.along[start])
        longest = sorted(metres, key=metres.__getitem__)[-2:]
        return [name for name, length in metres.items() if name in longest and length >= least]

    def _sign_between(self, start: int, end: int) -> str | None:
        track, sign = self._track, None
        if not start and (door := self._stage.start.door) != NOWHERE:
            sign = sign_into(self._venue, door, self._stage.start.partition)
        for number in range(track.leg_at(start), track.leg_at(end - 1) + 1):
            if track.starts[number] >= start:
                leg = track.legs[number]
                sign = sign_into(self._venue, leg.entry, leg.partition) or sign
        return sign

    def _subject_of(self, number: int) -> str:
        """The lift, stairs or queue that a step is about."""
        kind, name = self._decisions[number].kind, self._name_of(number)
        if kind is Manoeuvre.QUEUE:
            return name or self._phrases.the_queue()
        return self._phrases.conveyance(kind, name)

    def _name_of(self, number: int) -> str | None:
        """Of a step's lift, stairs or queue: not that of a landing on the way."""
        legs, partitions = self._track.legs, self._venue.partitions
        main = partitions[legs[self._decisions[number].main_leg].partition]
        alike = (
            leg
            for leg in self._legs_of(number)
            if (partitions[legs[leg].partition].category, partitions[legs[leg].partition].crowd)
            == (main.category, main.crowd)
        )
        return next(filter(None, map(self._name_in, alike)), None)

    def _name_in(self, leg: int) -> str | None:
        return self._phrases.name(self._venue.partitions[self._track.legs[leg].partition])

    def _legs_of(self, number: int) -> range:
        leg_at = self._track.leg_at
        return range(leg_at(self._decisions[number].corner), leg_at(self._ends[number] - 1) + 1)


def _manoeuvre(decision: Decision, *, starts_stage: bool, is_first: bool) -> Manoeuvre:
    if decision.kind is not WALK:
        return decision.kind
    if decision.turn in (None, Turn.STRAIGHT) or (starts_stage and is_first):
        return Manoeuvre.DEPART if starts_stage else WALK
    keeps = decision.turn in (Turn.KEEP_LEFT, Turn.KEEP_RIGHT)
    side = decision.keep if keeps else Side.of(decision.angle or 0.0)
    return Manoeuvre.TURN_LEFT if side is Side.LEFT else Manoeuvre.TURN_RIGHT
