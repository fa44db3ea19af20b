"""Which doors with one side mapped lead outside, and which only to a space that nobody drew."""

import shapely
from shapely.geometry.base import BaseGeometry

from loaders.plans.assembly.draft import TOLERANCE, Draft
from loaders.plans.assembly.sketch import label

_OUTER_WALL = 1.0
"""Metres. A door further inside the floor's outline opens on a gap in the plan."""


def settle_exits(draft: Draft, ground: float | None) -> None:
    """Unless the source calls it an entrance, only a door in the ground floor's outer wall does."""
    doors = [draft.doors[id_] for id_ in draft.presumed_exits]
    doors = [door for door in doors if None in (door.from_side, door.to_side)]
    if not doors:
        return
    if ground is None:
        ground = min({each.level for each in draft.spaces.values()}, key=lambda at: (abs(at), -at))
    indoors = _footprint(draft, ground).buffer(-_OUTER_WALL)
    for door in doors:
        at = door.position
        if at.level == ground and not indoors.contains(shapely.Point(at.x, at.y)):
            draft.notes.inferred("doors with one side mapped, taken to lead outside", label(door))
        else:
            draft.remove_door(door)
            draft.notes.skipped("doors to a space that is not mapped", label(door))


def _footprint(draft: Draft, level: float) -> BaseGeometry:
    """The level's spaces with the walls between them, and all that they enclose."""
    outlines = [space.outline for space in draft.drawn if space.level == level]
    floors = shapely.union_all(shapely.buffer(outlines, TOLERANCE, join_style="mitre"))
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(floors))))
