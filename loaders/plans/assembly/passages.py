"""Applies the ways through that a source states outright: one-way doors, escalators, lifts."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import shapely

from crowdmodel.venue.plan import Door
from loaders.plans.assembly.draft import TOLERANCE, Draft, on_level
from loaders.plans.assembly.level_links import Pair, are_lift_stops, link_levels
from loaders.plans.assembly.sketch import CONNECTORS, LEVEL_LINKS, Passage, Space

_Step = Space | Door
_Crossing = tuple[str, bool]
"""A door's id, and whether it is passed in its forward direction."""


def follow_passages(draft: Draft, passages: Iterable[Passage]) -> list[Pair]:
    """Gives the pairs of spaces on different levels that they link, the lower first."""
    follower = _Follower(draft)
    directions: dict[str, set[bool]] = defaultdict(set)
    for passage in sorted(passages, key=lambda passage: passage.id):
        for door_id, forward in follower.crossings(passage):
            directions[door_id] |= {forward} if passage.oneway else {True, False}
            if passage.opening_hours:
                draft.change_door(
                    replace(draft.doors[door_id], opening_hours=passage.opening_hours)
                )
    for door_id, (forward, *other_way) in directions.items():
        if not other_way:
            door = draft.doors[door_id]
            start, end = (door.from_side, door.to_side)[:: 1 if forward else -1]
            draft.change_door(replace(door, from_side=start, to_side=end, oneway=True))
    return follower.linked


class _Follower:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._links: dict[tuple[str, str, str], list[Door]] = {}
        self.linked: list[Pair] = []

    def crossings(self, passage: Passage) -> list[_Crossing]:
        draft = self._draft
        known = [draft.spaces.get(id_) or draft.doors.get(id_) for id_ in passage.through]
        steps = [step for step in known if step is not None]
        if len(steps) < 2:
            draft.notes.skipped("relationships between missing features", passage.id)
            return []
        crossings = []
        for before, after in pairwise(self._completed(steps, passage)):
            if isinstance(before, Space) and isinstance(after, Space):
                crossings += self._between(before, after, passage)
            elif isinstance(before, Space) and isinstance(after, Door):
                crossings += self._through(after, before, leaving=True)
            elif isinstance(before, Door) and isinstance(after, Space):
                crossings += self._through(before, after, leaving=False)
        if not crossings and not any(are_lift_stops(*pair) for pair in self.linked[-1:]):
            draft.notes.skipped("relationships between features that do not meet", passage.id)
        return crossings

    def _completed(self, steps: list[_Step], passage: Passage) -> list[_Step]:
        """With the spaces that go without saying, such as the escalator behind an opening."""
        completed = steps[:1]
        for before, after in pairwise(steps):
            behind, ahead = self._side(before, after, passage), self._side(after, before, passage)
            completed += [step for step in (behind, ahead, after) if step is not None]
        return [
            step for step, last in zip(completed, [None, *completed], strict=False) if step != last
        ]

    def _side(self, door: _Step, towards: _Step, passage: Passage) -> Space | None:
        """The side of a door that faces another step, unless that step is itself the side."""
        if not isinstance(door, Door):
            return None
        sides = [self._draft.spaces[side] for side in (door.from_side, door.to_side) if side]
        if isinstance(towards, Door):
            shared = [side for side in sides if side.id in (towards.from_side, towards.to_side)]
            sides = shared or sides
        elif towards in sides or (len(sides) == 1 and sides[0].category not in CONNECTORS):
            return None
        return min(
            sides, key=lambda s: (s.category != passage.category, s.category not in CONNECTORS)
        )

    def _through(self, stated: Door, space: Space, *, leaving: bool) -> list[_Crossing]:
        door = self._draft.doors[stated.id]
        if space.id not in (door.from_side, door.to_side):
            if None not in (door.from_side, door.to_side):
                return []
            # Geometry found one side only, and the source names the other.
            self._draft.remove_door(door)
            sides = {"from_side": door.from_side or space.id, "to_side": door.to_side or space.id}
            door = self._draft.add_door(replace(door, **sides))  # type: ignore[arg-type]
        return [(door.id, (door.from_side == space.id) == leaving)]

    def _between(self, start: Space, end: Space, passage: Passage) -> list[_Crossing]:
        if start.level == end.level:
            doors = self._draft.doors_between(start.id, end.id) or self._meeting(start, end)
        else:
            doors = self._climb(start, end, passage)
        return [(door.id, start.id == door.from_side or end.id == door.to_side) for door in doors]

    def _meeting(self, start: Space, end: Space) -> list[Door]:
        shared = start.outline.intersection(end.outline.buffer(TOLERANCE))
        if shared.is_empty:
            return []
        at = on_level(shapely.point_on_surface(shared), start.level)
        return [self._draft.infer_door(start.id, end.id, at)]

    def _climb(self, start: Space, end: Space, passage: Passage) -> list[Door]:
        lower, upper = sorted((start, end), key=lambda space: space.level)
        self.linked.append((lower, upper))
        if are_lift_stops(lower, upper):
            return []
        kinds = (passage.category, lower.category, upper.category)
        category = next((kind for kind in kinds if kind in LEVEL_LINKS), None) or "stairs"
        key = (lower.id, upper.id, category)
        if key not in self._links:
            self._links[key] = link_levels(self._draft, lower, upper, category)
        return self._links[key]
