"""Which sentences each step of a stage gets."""

from collections.abc import Iterator, Sequence

from crowdmodel.routing.directions.leg_groups import WALK, Manoeuvre
from crowdmodel.routing.directions.phrases import Phrases
from crowdmodel.routing.directions.stretches import StageOutline, Stretch
from crowdmodel.routing.directions.turns import FULL, Side, Turn, bearing_of
from crowdmodel.routing.search.graph import NOWHERE
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.plan import Feature

_NAMED_SHARE = 0.25
"""A step names a place in which at least this much of its walk lies."""

_SHORTEST_TOLD_JAM = 60.0
"""Seconds."""

_STRIDE = 1.5
"""Metres. A step through a door that is no longer than this is told with no distance."""


class Narration:
    def __init__(self, outline: StageOutline, venue: Venue, phrases: Phrases) -> None:
        self._stage, self._track, self._stretches = outline.stage, outline.track, outline.stretches
        self._venue, self._phrases = venue, phrases
        self._names = [phrases.name(venue.partitions[leg.partition]) for leg in self._track.legs]

    def texts(self, *, is_first_stage: bool) -> Iterator[str]:
        """One for each stretch."""
        phrases, last_sign = self._phrases, None
        for stretch, following in zip(self._stretches, [*self._stretches[1:], None], strict=False):
            sentences = [phrases.wait(stretch.first_wait)] if stretch.first_wait else []
            sentences += self._door(stretch.decision.corner, is_first_stage)
            sentences += self._travel(stretch, following)
            if stretch.sign and stretch.sign != last_sign:
                sentences.append(phrases.follow(last_sign := stretch.sign))
            if stretch.delay >= _SHORTEST_TOLD_JAM and stretch.decision.kind is not Manoeuvre.QUEUE:
                sentences.append(phrases.hold_up(stretch.delay))
            if stretch.later_wait:
                sentences.append(phrases.wait(stretch.later_wait))
            if following and following.decision.kind is not WALK:
                angle = following.decision.angle or 0.0
                if abs(angle) >= FULL:
                    sentences.append(phrases.look_for(self._subject(following), Side.of(angle)))
            yield phrases.text(sentences)

    def arrival(self, side: Side | None, wait: float, *, is_last_stage: bool) -> str:
        end, venue, phrases = self._stage.end, self._venue, self._phrases
        place: Feature = venue.partitions[end.partition]
        if end.door != NOWHERE:
            place = venue.doors[end.door]
        elif end.point_of_interest != NOWHERE:
            place = venue.points_of_interest[end.point_of_interest]
        if is_last_stage:
            sentences = [phrases.arrive(phrases.name(place), side, is_exit=end.arc != NOWHERE)]
        else:
            sentences = [phrases.stop(phrases.name(place), side)]
        sentences += [phrases.wait(wait)] if wait else []
        sentences += [phrases.stay(self._stage.stay)] if self._stage.stay else []
        return phrases.text(sentences)

    def _door(self, corner: int, is_first_stage: bool) -> Iterator[str]:
        """The name of a door at which a step starts."""
        number = self._track.leg_at[corner]
        door = self._track.legs[number].entry if corner == self._track.starts[number] else None
        if not corner and is_first_stage and self._stage.start.door != NOWHERE:
            door = self._stage.start.door
        if door is not None and (name := self._phrases.name(self._venue.doors[door])):
            from_outside = OUTSIDE in self._venue.door_sides[door]
            if from_outside or name != self._names[number]:
                yield self._phrases.pass_door(name, from_outside=from_outside)

    def _travel(self, stretch: Stretch, following: Stretch | None) -> Iterator[str]:
        decision, points, phrases = stretch.decision, self._track.points, self._phrases
        level, new_level = points[decision.corner].level, points[stretch.end].level
        if decision.kind is Manoeuvre.QUEUE:
            seconds = stretch.duration - stretch.first_wait - stretch.later_wait
            yield phrases.queue(self._own_name(stretch), seconds)
        elif decision.kind is not WALK:
            yield phrases.take(self._subject(stretch), level, new_level)
        else:
            yield self._walk(stretch, following)
            if decision.keep and stretch.turn not in (Turn.KEEP_LEFT, Turn.KEEP_RIGHT):
                yield phrases.keep(decision.keep)
            if decision.bends:
                yield phrases.bends(decision.bends)
            if new_level != level:
                yield phrases.reach_level(new_level)

    def _walk(self, stretch: Stretch, following: Stretch | None) -> str:
        decision, phrases, places = stretch.decision, self._phrases, self._places(stretch)
        if stretch.turn is None:
            towards = self._what_lies_ahead(stretch, following, places)
            turn = phrases.heading(bearing_of(decision.heading), towards)
        elif stretch.turn is Turn.STRAIGHT and decision.corner:
            turn = None
        else:
            turn = phrases.turn(stretch.turn, stretch.landmark)
        if turn and decision.is_side_door and stretch.distance <= _STRIDE:
            is_new = places and places[0] != self._names[stretch.legs.start - 1]
            return phrases.step_in(turn, places[0] if is_new else None)
        last = len(self._track.legs) - 1
        enters_the_last = last in stretch.legs and decision.corner <= self._track.starts[last] > 0
        enters = (
            enters_the_last and self._stage.end.door == NOWHERE and places == self._names[last:]
        )
        return phrases.walk(turn, stretch.distance, places, enters=enters)

    def _what_lies_ahead(
        self, stretch: Stretch, following: Stretch | None, places: Sequence[str]
    ) -> str | None:
        """For a walker who faces no known way. It must be in a straight line from them."""
        if following is None or stretch.decision.bends:
            return None
        if following.decision.kind is not WALK:
            return self._subject(following)
        leg = following.legs.start
        name = self._names[leg] if stretch.end == self._track.starts[leg] else None
        if name is None and following.landmark:
            name = self._phrases.name(following.landmark)
        return None if name in places else name

    def _places(self, stretch: Stretch) -> list[str]:
        """The names of the one or two places in which most of a stretch lies, in walking order."""
        track, start, end = self._track, stretch.decision.corner, stretch.end
        metres: dict[str, float] = {}
        for leg in stretch.legs:
            if name := self._names[leg]:
                first, last = max(track.starts[leg], start), min(track.starts[leg + 1], end)
                metres[name] = metres.get(name, 0) + track.along[last] - track.along[first]
        least = _NAMED_SHARE * (track.along[end] - track.along[start])
        longest = sorted(metres, key=metres.__getitem__)[-2:]
        return [name for name, length in metres.items() if name in longest and length >= least]

    def _subject(self, stretch: Stretch) -> str:
        """The lift, stairs or queue that a stretch is about."""
        kind, name = stretch.decision.kind, self._own_name(stretch)
        if kind is Manoeuvre.QUEUE:
            return name or self._phrases.the_queue()
        return self._phrases.conveyance(kind, name)

    def _own_name(self, stretch: Stretch) -> str | None:
        """Of its lift, stairs or queue, and not that of a landing on the way."""

        def kind_of(leg: int) -> object:
            partition = self._venue.partitions[self._track.legs[leg].partition]
            return partition.category, partition.crowd

        kind = kind_of(stretch.decision.main_leg)
        names = (self._names[leg] for leg in stretch.legs if kind_of(leg) == kind)
        return next(filter(None, names), None)
