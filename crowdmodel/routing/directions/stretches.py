"""What there is to tell about each stretch of a stage, in no language yet."""

from collections.abc import Iterator
from operator import sub
from typing import NamedTuple

from crowdmodel.routing.directions.decisions import Decision, Decisions, sign_into
from crowdmodel.routing.directions.leg_groups import WALK, leg_groups
from crowdmodel.routing.directions.sightlines import Sightlines
from crowdmodel.routing.directions.track import Track
from crowdmodel.routing.directions.turns import FULL, Side, Turn, angle_between
from crowdmodel.routing.search.graph import NOWHERE
from crowdmodel.routing.ways import Stage
from crowdmodel.venue.plan import Feature


class Stretch(NamedTuple):
    """From one decision to the next. Corners and legs count from the stage's first."""

    decision: Decision
    turn: Turn | None
    end: int
    legs: range
    distance: float
    duration: float
    contact: float
    first_wait: float
    later_wait: float
    """Seconds at a closed door at its very start, and at those further on."""
    delay: float
    sign: str | None
    landmark: Feature | None


class StageOutline:
    """`facing` is the way that the walker faces: at the stage's start, and then at its end."""

    def __init__(
        self, stage: Stage, track: Track, sightlines: Sightlines, facing: complex | None
    ) -> None:
        self.stage, self.track, self._sightlines = stage, track, sightlines
        self._own_partitions = {leg.partition for leg in track.legs}
        self._landmark_names: set[str | None] = set()
        if facing is None and stage.start.door != NOWHERE:
            facing = sightlines.door_heading(stage.start.door, stage.start.partition)
        decisions = Decisions(track, sightlines, facing)
        groups = [] if stage.legs["stays_put"][0] else leg_groups(track.legs, sightlines.venue)
        self.stretches = list(self._stretches(list(decisions.along(groups))))
        self.facing = decisions.facing

    def side_of_the_end(self) -> Side | None:
        end, track, into = self.stage.end, self.track, None
        if end.door != NOWHERE:
            into = self._sightlines.door_heading(end.door, end.partition)
        elif end.point_of_interest != NOWHERE:
            into = self._sightlines.away_from_wall(end.partition, track.metres[-1])
        if into and self.facing:
            angle = angle_between(self.facing, -into)
            return Side.of(angle) if abs(angle) >= FULL else None
        last = self.stretches[-1].decision if self.stretches else None
        if last and last.is_side_door and last.angle and last.corner == track.starts[-2]:
            return Side.of(last.angle)
        return None

    def _stretches(self, decisions: list[Decision]) -> Iterator[Stretch]:
        track, after, was_walking = self.track, (0.0, 0.0, 0.0), False
        ends = [*(each.corner for each in decisions[1:]), track.starts[-1]]
        for decision, end in zip(decisions, ends, strict=False):
            start, turn = decision.corner, decision.turn
            legs = range(track.leg_at[start], track.leg_at[end - 1] + 1)
            before, after = after, track.totals_at(end)
            distance, duration, contact = map(sub, after, before)
            ending = track.legs_ending(start, end)
            turns_on_foot = was_walking and decision.kind is WALK and turn is not Turn.STRAIGHT
            yield Stretch(
                decision,
                turn,
                end,
                legs,
                distance,
                duration,
                contact,
                first_wait=0.0 if start else track.legs[0].entry_wait,
                later_wait=sum(leg.exit_wait for leg in ending),
                delay=sum(leg.delay for leg in ending),
                sign=self._last_sign(start, legs),
                landmark=self._landmark_at(decision) if turns_on_foot else None,
            )
            was_walking = decision.kind is WALK

    def _last_sign(self, start: int, legs: range) -> str | None:
        track, venue, first, sign = self.track, self._sightlines.venue, self.stage.start, None
        if not start and first.door != NOWHERE:
            sign = sign_into(venue, first.door, first.partition)
        for number in legs:
            if track.starts[number] >= start:
                leg = track.legs[number]
                sign = sign_into(venue, leg.entry, leg.partition) or sign
        return sign

    def _landmark_at(self, decision: Decision) -> Feature | None:
        if decision.is_side_door or decision.follows_side_door:
            return None
        track, corner = self.track, decision.corner
        partition = track.legs[track.leg_at[corner - 1]].partition
        at, level = track.metres[corner], track.points[corner].level
        for index, place in self._sightlines.landmarks(partition, at, level):
            # A large place stands at several corners, and marks only the first.
            if index not in self._own_partitions and place.name not in self._landmark_names:
                self._landmark_names.add(place.name)
                return place
        return None
