"""Which doors with one side mapped lead outside, and which only to a space that nobody drew."""

from functools import cache

import shapely
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue.plan import Door
from loaders.plans.assembly.draft import TOLERANCE, Draft
from loaders.plans.assembly.level_outlines import OUTER_WALL, is_outer_wall, valid_outlines
from loaders.plans.assembly.sketch import Sketch, label


def settle_exits(draft: Draft, sketch: Sketch) -> None:
    """A door within the building's outline is no exit, whatever the source calls it.

    Of the others, one that the source calls an entrance is an exit on any level, and any other
    only on the ground floor.
    """
    doors = [door for door in draft.doors.values() if None in (door.from_side, door.to_side)]
    if not doors:
        return
    ground, notes = sketch.ground, draft.notes
    if ground is None:
        ground = min({each.level for each in draft.spaces.values()}, key=lambda at: (abs(at), -at))
    building = _Building(draft, sketch, doors, ground)
    for door in doors:
        level = door.position.level
        if building.encloses(door):
            draft.remove_door(door)
            message = "doors inside the building with nothing mapped behind them, left out"
            draft.skip(door, door.position, message, warn=True)
        elif door.id not in draft.presumed_exits:
            if abs(level - ground) > 1:
                notes.warn("entrances two or more levels from the ground", label(door))
        elif level != ground or building.has_ground_floor_around(door):
            draft.remove_door(door)
            draft.skip(door, door.position, "doors to a space that is not mapped")
        elif level in sketch.incomplete_levels and building.indoors(level).is_empty:
            notes.warn("exits that may lead to a skipped space instead", label(door))
        else:
            notes.inferred("doors with one side mapped, taken to lead outside", label(door))


class _Building:
    def __init__(self, draft: Draft, sketch: Sketch, doors: list[Door], ground: float) -> None:
        self._index, self._ground = draft.index, ground
        self._outlines = valid_outlines(sketch)
        self._doors = STRtree([_point(door) for door in doors])
        self._ground_floor = _footprint(draft, ground).buffer(-OUTER_WALL)
        self.indoors = cache(self._indoors)

    def encloses(self, door: Door) -> bool:
        """An upper floor with no outline of its own is taken to cover the ground floor."""
        level = door.position.level
        if level > self._ground and self.indoors(level).is_empty:
            below = self.indoors(self._ground).contains(_point(door))
            return below or self.has_ground_floor_around(door)
        return self.indoors(level).contains(_point(door))

    def has_ground_floor_around(self, door: Door) -> bool:
        return self._ground_floor.contains(_point(door))

    def _indoors(self, level: float) -> BaseGeometry:
        """By the level's own outlines, or else by the building's."""
        walls = [
            outline
            for outline in self._outlines
            if outline.level in (level, None)
            and is_outer_wall(outline.shape, level, self._index, self._doors)
        ]
        own = [outline.shape for outline in walls if outline.level is not None]
        shapes = own or [outline.shape for outline in walls]
        return _without_holes(shapely.union_all(shapes)).buffer(-OUTER_WALL)


def _footprint(draft: Draft, level: float) -> BaseGeometry:
    """The level's spaces with the walls between them, and all that they enclose."""
    outlines = [space.outline for space in draft.drawn if space.level == level]
    floors = shapely.union_all(shapely.buffer(outlines, TOLERANCE, join_style="mitre"))
    return _without_holes(floors)


def _without_holes(ground: BaseGeometry) -> BaseGeometry:
    """A door on a courtyard or an atrium is no way out."""
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(ground))))


def _point(door: Door) -> shapely.Point:
    return shapely.Point(door.position.x, door.position.y)
