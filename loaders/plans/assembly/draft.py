"""The partitions and doors found so far, in metres."""

import hashlib
from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import replace

import shapely
from shapely import LineString, STRtree
from shapely.geometry.base import BaseGeometry

from crowdmodel.errors import LimitExceededError
from crowdmodel.venue.plan import Door, Feature, Point
from crowdmodel.venue.validation import MAX_ID_LENGTH
from loaders.notes import Notes
from loaders.plans.assembly.sketch import Opening, Space, label
from loaders.plans.naming import naming_of
from loaders.plans.reading import SkippedOpening

TOLERANCE = 0.3
"""Metres within which a door meets a space. In real plans a metre finds spaces behind walls."""

MAX_MEAN_NEIGHBOURS = 100
"""Real spaces touch about five others. A heap of them would take quadratic time."""


NARROWEST_PASSAGE = 0.5
"""Metres. A shorter line only marks a door, and does not measure it."""
_WIDEST_DOORWAY = 3.0
"""Metres. A route may cross a wider opening anywhere, and not just in the middle."""

Spot = tuple[float, float]
"""A position to the centimetre: where paths share one, they meet."""


class SpaceIndex:
    """Finds spaces by level and position."""

    def __init__(self, spaces: Iterable[Space], tolerance: float = TOLERANCE) -> None:
        self.tolerance = tolerance
        self.thickest_wall = 2 * tolerance
        """A door in the middle of it still meets both sides."""
        self._spaces: dict[float, list[Space]] = defaultdict(list)
        for space in sorted(spaces, key=size_order):
            self._spaces[space.level].append(space)
        self._trees = {
            level: STRtree([space.outline for space in on_level])
            for level, on_level in self._spaces.items()
        }
        self.levels = sorted(self._trees)

    def near(self, shape: BaseGeometry, level: float, distance: float | None = None) -> list[Space]:
        """The smallest first."""
        if level not in self._trees:
            return []
        found = self._trees[level].query(
            shape, "dwithin", self.tolerance if distance is None else distance
        )
        return [self._spaces[level][index] for index in sorted(found)]

    def refuse_heaps(self) -> None:
        for level, spaces in self._spaces.items():
            allowance = MAX_MEAN_NEIGHBOURS * len(spaces)
            for space in spaces:
                allowance -= len(self._trees[level].query(space.outline))
                if allowance < 0:
                    raise LimitExceededError(
                        f"the spaces of level {level:g} lie on top of each other: on average "
                        f"each overlaps more than the limit of {MAX_MEAN_NEIGHBOURS} others"
                    )


class Draft:
    def __init__(self, drawn: Iterable[Space], notes: Notes, tolerance: float = TOLERANCE) -> None:
        self.notes = notes
        self.spaces: dict[str, Space] = {}
        self.doors: dict[str, Door] = {}
        self.presumed_exits: set[str] = set()
        """The doors that were found with one side only, and that the source calls no entrance."""
        self.closed_doors: dict[str, str] = {}
        """With the reason."""
        self.sealed: set[str] = set()
        """The spaces that are known to have no door, so that none is guessed."""
        self.skipped: list[SkippedOpening] = []
        self.pieces: dict[str, list[Space]] = defaultdict(list)
        """What became of each id in the source."""
        self._space_ids, self._door_ids = Ids(self.spaces), Ids(self.doors)
        self._doors_of: dict[str | None, list[str]] = defaultdict(list)
        self.drawn = [self.add_space(space) for space in drawn]
        """The spaces that the source draws, without those made up since."""
        self.index = SpaceIndex(self.drawn, tolerance)

    def index_of_all(self) -> SpaceIndex:
        return SpaceIndex(self.spaces.values(), self.index.tolerance)

    def add_space(self, space: Space) -> Space:
        """Gives it back, with another id if its own was taken."""
        pieces = self.pieces[space.id]
        if (id_ := self._space_ids.unused(space.id)) != space.id:
            space = replace(space, id=id_)
        self.spaces[id_] = space
        pieces.append(space)
        return space

    def add_door(self, door: Door) -> Door:
        if (id_ := self._door_ids.unused(door.id)) != door.id:
            door = replace(door, id=id_)
        self.doors[id_] = door
        self._doors_of[door.from_side].append(id_)
        self._doors_of[door.to_side].append(id_)
        return door

    def change_door(self, door: Door) -> Door:
        """Its id stays, and its sides stay or swap."""
        self.doors[door.id] = door
        return door

    def skip(self, opening: Feature, at: Point, reason: str, *, warn: bool = False) -> None:
        (self.notes.warn if warn else self.notes.skipped)(reason, label(opening))
        self.skipped.append(SkippedOpening(label(opening), reason, at))

    def remove_door(self, door: Door) -> None:
        del self.doors[door.id]
        self._doors_of[door.from_side].remove(door.id)
        self._doors_of[door.to_side].remove(door.id)

    def open_door(
        self, opening: Opening, sides: tuple[str | None, str | None], at: Point, *, oneway: bool
    ) -> Door:
        line = opening.shape if isinstance(opening.shape, LineString) else None
        length = line.length if line and not line.is_closed else 0
        door = Door(
            id=opening.id,
            position=at,
            from_side=sides[0],
            to_side=sides[1],
            oneway=oneway,
            step_free=opening.step_free,
            staff_only=opening.staff_only,
            opening_hours=opening.opening_hours,
            inferred=opening.inferred,
            width=opening.width or (length if length >= NARROWEST_PASSAGE else None),
            span=line if length > _WIDEST_DOORWAY else None,
            **naming_of(opening),
        )
        door = self.add_door(door)
        if opening.closed:
            self.closed_doors[door.id] = opening.closed
        return door

    def infer_door(self, start: str, end: str, at: Point, *, oneway: bool = False) -> Door:
        """Its id is made of its sides' ids, so that it keeps it from load to load."""
        first, second = sorted((start, end))
        if not oneway:
            start, end = first, second
        door = Door(
            id=f"{first}~{second}",
            position=at,
            from_side=start,
            to_side=end,
            oneway=oneway,
            inferred=True,
        )
        return self.add_door(door)

    def doors_of(self, space_id: str) -> list[Door]:
        return [self.doors[id_] for id_ in self._doors_of[space_id]]

    def doors_between(self, one: str, other: str) -> list[Door]:
        if len(self._doors_of[one]) > len(self._doors_of[other]):
            one, other = other, one
        return [door for door in self.doors_of(one) if other in (door.from_side, door.to_side)]


class Ids:
    def __init__(self, taken: Container[str]) -> None:
        self._taken = taken
        self._last_number: dict[str, int] = defaultdict(lambda: 1)

    def unused(self, wanted: str) -> str:
        """`a`, or else `a#2`, `a#3` and so on."""
        if len(wanted) > MAX_ID_LENGTH - 8:
            digest = hashlib.sha256(wanted.encode(errors="replace")).hexdigest()
            wanted = f"{wanted[:100]}-{digest[:16]}"
        id_ = wanted
        while id_ in self._taken:
            self._last_number[wanted] += 1
            id_ = f"{wanted}#{self._last_number[wanted]}"
        return id_


def size_order(space: Space) -> tuple[float, str]:
    # Rounded, so that noise from the projection does not decide between twins.
    return round(space.outline.area, 2), space.id


def spot(point: tuple[float, ...]) -> Spot:
    return round(point[0], 2), round(point[1], 2)


def on_level(point: shapely.Point, level: float) -> Point:
    return Point(point.x, point.y, level)
