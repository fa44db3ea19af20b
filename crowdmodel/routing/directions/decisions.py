"""The points of a walk at which a stranger must be told something."""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from crowdmodel.routing.directions.leg_groups import WALK, LegGroup, Manoeuvre
from crowdmodel.routing.directions.sightlines import Sightlines
from crowdmodel.routing.directions.track import Track
from crowdmodel.routing.directions.turns import (
    AROUND,
    FULL,
    SHARP,
    SLIGHT,
    Side,
    Turn,
    angle_between,
    simplified,
)
from crowdmodel.venue import Venue
from crowdmodel.venue.geometry.clearance import CLEARANCE

_JINK = 1.5
"""Metres by which a line may stray from straight before it counts as turning."""

_BESIDE_A_DOOR = 2 * CLEARANCE
"""Metres. A corner this near to a leg's end only keeps the line off the wall."""

_RECESS = 2.0
"""Metres before a door within which the line only makes for it."""

_GLANCE = 3.0
"""Metres. Two things this near to each other are told in one step."""

_SIDEWAYS = 55.0
"""Degrees. A door that faces further than this from the walker's heading is at their side."""


@dataclass(slots=True)
class Decision:
    corner: int
    kind: Manoeuvre
    heading: complex
    """The way to go from here."""
    angle: float | None
    """From the way that the walker faces, where that is known."""
    keep: Side | None = None
    """At a fork: which of the ways that lie in that direction."""
    is_side_door: bool = False
    follows_side_door: bool = False
    main_leg: int = 0
    """For a lift, stairs or a queue: the first leg that is in it."""
    bends: list[float] = field(default_factory=list)
    """The angles that follow at which there is no other way to go."""

    @property
    def turn(self) -> Turn | None:
        if self.angle is None:
            return None
        if self.keep and abs(self.angle) < SLIGHT:
            return Turn.KEEP_LEFT if self.keep is Side.LEFT else Turn.KEEP_RIGHT
        return Turn.of(self.angle)


class Decisions:
    """For one stage of a route. `facing` follows the walker, and is `None` where it is unknown."""

    def __init__(self, track: Track, sightlines: Sightlines, facing: complex | None) -> None:
        self.facing = facing
        self._track, self._venue, self._sightlines = track, sightlines.venue, sightlines

    def along(self, groups: Sequence[LegGroup]) -> Iterator[Decision]:
        for group, following in zip(groups, [*groups[1:], None], strict=False):
            if group.kind is WALK:
                yield from self._on_foot(group)
            else:
                yield self._boarding(group, following)

    def _boarding(self, group: LegGroup, following: LegGroup | None) -> Decision:
        track = self._track
        start = track.starts[group.first]
        heading = self._door_heading(group.main) or track.heading(start, start + 1)
        decision = Decision(
            start, group.kind, heading, self._angle_to(heading), main_leg=group.main
        )
        longest = max(range(group.first, group.end), key=lambda leg: track.legs[leg].distance)
        run = track.heading(track.starts[longest], track.starts[longest + 1])
        runs_on = abs(run) > _JINK and group.kind is not Manoeuvre.LIFT
        # Where more of the same follows, the next door is that one's, and not a way off this.
        goes_on = following is not None and following.kind is group.kind
        way_off = None if goes_on else self._door_heading(group.end)
        self.facing = way_off or (run if runs_on else None)
        return decision

    def _on_foot(self, group: LegGroup) -> list[Decision]:
        track, corners = self._track, self._corners(group)
        side_doors = dict(self._side_doors(group, corners))
        for door in side_doors:
            # The turn is told at the door, and not at a corner of its recess.
            place = bisect_left(corners, door)
            while place > 1 and self._is_in_recess(corners[place - 1], door, side_doors):
                del corners[(place := place - 1)]
        fixed = [0, *(bisect_left(corners, corner) for corner in side_doors), len(corners) - 1]
        line = corners[:1]
        for first, last in pairwise(fixed):
            line += simplified(track.metres, corners[first : last + 1], _JINK)[1:]
        heading = track.heading(line[0], line[1])
        found = [Decision(line[0], WALK, heading, self._angle_to(heading))]
        for before, corner, after in zip(line, line[1:], line[2:], strict=False):
            facing, heading = track.heading(before, corner), track.heading(corner, after)
            turns = self._turns(corner, facing, side_doors.get(corner), heading)
            if turns and self._is_a_choice(corner, facing, heading):
                found += turns
            elif abs(angle := angle_between(facing, heading)) >= FULL:
                found[-1].bends.append(angle)
        self.facing = track.heading(line[-2], line[-1]) or self.facing
        for number in range(group.first, group.end):
            self._add_news(number, found, line)
            self._add_fork(number, corners, found, line)
        return found

    def _corners(self, group: LegGroup) -> list[int]:
        """Those at which a turn could be told."""
        starts, along = self._track.starts[group.first : group.end + 1], self._track.along
        corners = []
        for first, last in pairwise(starts):
            corners.append(first)
            for corner in range(first + 1, last):
                if along[first] + _BESIDE_A_DOOR < along[corner] < along[last] - _BESIDE_A_DOOR:
                    corners.append(corner)
        return [*corners, starts[-1]]

    def _side_doors(self, group: LegGroup, corners: list[int]) -> Iterator[tuple[int, complex]]:
        """The corner and heading of each door that the walker must turn to pass."""
        track = self._track
        for number in range(group.first + 1, group.end):
            corner, through = track.starts[number], self._door_heading(number)
            place = bisect_left(corners, corner) - 1
            while place and self._is_in_recess(corners[place], corner, ()):
                place -= 1
            approach = track.heading(corners[place], corner)
            if (
                through
                and abs(approach) > _JINK
                and abs(angle_between(approach, through)) >= _SIDEWAYS
            ):
                yield corner, through

    def _is_in_recess(self, corner: int, door: int, side_doors: Container[int]) -> bool:
        along = self._track.along
        return corner not in side_doors and along[door] - along[corner] < _RECESS

    def _turns(
        self, corner: int, facing: complex, side_door: complex | None, heading: complex
    ) -> list[Decision]:
        """One turn or none, or two where the way turns to a door and turns again behind it."""
        if side_door and abs(angle := _with_a_side(facing, side_door)) >= SLIGHT:
            beyond = _with_a_side(side_door, heading)
            steps_in = abs(self._track.heading(corner, corner + 1)) <= _BESIDE_A_DOOR
            has_room = self._track.leg_at[corner + 1] == self._track.leg_at[corner]
            if steps_in and has_room and abs(beyond) >= SLIGHT and abs(heading) > _GLANCE:
                first = Decision(corner, WALK, side_door, angle, is_side_door=True)
                return [first, Decision(corner + 1, WALK, heading, beyond, follows_side_door=True)]
            return [Decision(corner, WALK, heading, angle, is_side_door=True)]
        angle = _with_a_side(facing, heading)
        return [Decision(corner, WALK, heading, angle)] if abs(angle) >= SLIGHT else []

    def _is_a_choice(self, corner: int, facing: complex, heading: complex) -> bool:
        track, number = self._track, self._track.leg_at[corner]
        places = [(track.legs[number], track.metres[corner])]
        if corner == track.starts[number]:
            through = self._door_heading(number)
            if through is None or number == len(track.legs) - 1:
                return True
            inside = through * CLEARANCE / 2
            places = [(track.legs[number - n], places[0][1] + inside * (1 - 2 * n)) for n in (0, 1)]
        # Coarse headings, so that routes share what is remembered.
        back, onward = _coarse(-facing), _coarse(heading)
        return any(
            self._sightlines.has_other_way(
                leg.partition, at, back, onward, frozenset({leg.entry, leg.exit})
            )
            for leg, at in places
        )

    def _add_news(self, number: int, found: list[Decision], line: list[int]) -> None:
        """A step where the walker goes straight on: for a sign, or into a named hall."""
        track, venue = self._track, self._venue
        leg, corner = track.legs[number], track.starts[number]
        if leg.entry is None or corner == line[0]:
            return
        name = venue.partitions[leg.partition].name
        is_named_hall = (
            name
            and len(venue.partition_doors[leg.partition]) > 2
            and all(name != venue.partitions[each.partition].name for each in track.legs[:number])
        )
        sign = sign_into(venue, leg.entry, leg.partition)
        is_new_sign = sign and all(
            sign != sign_into(venue, each.entry, each.partition) for each in track.legs[:number]
        )
        if not (is_new_sign or is_named_hall):
            return
        place = bisect_right(found, corner, key=lambda decision: decision.corner)
        following = found[place].corner if place < len(found) else line[-1]
        since = track.along[corner] - track.along[found[place - 1].corner]
        has_room = since > _GLANCE and (
            is_new_sign or track.along[following] - track.along[corner] > _GLANCE
        )
        if has_room:
            found.insert(place, Decision(corner, WALK, self._heading_on(line, corner), 0.0))

    def _add_fork(
        self, number: int, corners: list[int], found: list[Decision], line: list[int]
    ) -> None:
        """Says which side to keep to, where the same turn would lead to another door."""
        track, leg = self._track, self._track.legs[number]
        if leg.exit is None or len(self._venue.partition_doors[leg.partition]) < 2:
            return
        door = track.starts[number + 1]
        corner = corners[bisect_left(corners, door) - 1]
        others = self._sightlines.doors_ahead(leg.partition, track.metres[corner], leg.exit)
        if not others or abs(towards := track.heading(corner, door)) < _GLANCE:
            return
        place = bisect_right(found, corner, key=lambda decision: decision.corner)
        told = found[place - 1]
        is_told_here = track.along[corner] - track.along[told.corner] <= _GLANCE
        decision = told if is_told_here else Decision(corner, WALK, towards, 0.0)
        if is_told_here and told.angle is not None:
            facing = told.heading * _rotation(-told.angle)
        else:
            facing = towards if is_told_here else self._heading_on(line, corner - 1, until=corner)
        turn = Turn.of(angle_between(facing, towards))
        sides = {
            Side.of(angle_between(other, towards))
            for other in others
            if Turn.of(angle_between(facing, other)) is turn
        }
        if len(sides) == 1:
            decision.keep = sides.pop()
            if not is_told_here:
                found.insert(place, decision)

    def _heading_on(self, line: list[int], corner: int, until: int | None = None) -> complex:
        place = bisect_right(line, corner)
        return self._track.heading(line[place - 1], line[place] if until is None else until)

    def _door_heading(self, number: int) -> complex | None:
        """Through the door by which a leg starts."""
        legs = self._track.legs
        if number == len(legs) or (door := legs[number].entry) is None:
            return None
        return self._sightlines.door_heading(door, legs[number].partition)

    def _angle_to(self, heading: complex) -> float | None:
        return angle_between(self.facing, heading) if self.facing and heading else None


def sign_into(venue: Venue, door: int | None, partition: int) -> str | None:
    """What the sign says that one follows through a door into a partition."""
    if door is None:
        return None
    stated = venue.doors[door]
    return stated.sign if stated.to_side == venue.partitions[partition].id else stated.reverse_sign


def _with_a_side(facing: complex, heading: complex) -> float:
    """A hairpin in mid walk goes round something, so it is a sharp turn and not turning round."""
    angle = angle_between(facing, heading)
    return angle if abs(angle) < AROUND else SHARP * angle / abs(angle)


def _rotation(angle: float) -> complex:
    return complex(1j ** (angle / 90))


def _coarse(heading: complex) -> complex:
    return _rotation(5 * round(angle_between(1, heading) / 5))
