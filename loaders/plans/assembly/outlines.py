"""Turns what was drawn into valid floors: one polygon a space, without what stands on it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from loaders.notes import Notes
from loaders.plans.assembly.draft import TOLERANCE, SpaceIndex, size_order
from loaders.plans.assembly.obstacles import Obstacles
from loaders.plans.assembly.sketch import LIFT, Space, label
from loaders.plans.geometry import polygons_in, repaired

PATH_WIDTH = 2.0
LIFT_WIDTH = 1.5

_THICKEST_OUTER_WALL = 1.0
_HAIR = 0.01
_SMALLEST_PIECE = 1.0
"""Square metres. Less than this, left over from a cut, is a slip of the pen."""


def valid_spaces(drawn: list[Space], notes: Notes) -> list[Space]:
    """In an order that does not depend on the file's."""
    return sorted(_valid(drawn, notes), key=lambda space: space.id)


def floors(
    whole: list[Space],
    lift_stops: list[tuple[Space, BaseGeometry]],
    index: SpaceIndex,
    obstacles: Obstacles,
    notes: Notes,
) -> list[Space]:
    spaces = [
        _furnished(piece, obstacles, notes)
        for space in whole
        for piece in _uncovered(space, index, obstacles, notes)
    ]
    for stop, point in sorted(lift_stops, key=lambda each: each[0].id):
        if not any(each.category == LIFT for each in index.near(point, stop.level, LIFT_WIDTH / 2)):
            spaces.append(replace(stop, outline=square(point, LIFT_WIDTH)))
    return spaces


def square(centre: BaseGeometry, width: float) -> Polygon:
    return centre.buffer(width / 2, cap_style="square")


def strip(line: LineString, width: float = PATH_WIDTH) -> Polygon:
    """The ground along a line."""
    if line.length > width / 2:
        parts = polygons_in(line.buffer(width / 2, cap_style="flat", quad_segs=2))
        # A sharp bend near an end can leave the end out.
        if len(parts) == 1 and parts[0].buffer(_HAIR).covers(line):
            return parts[0]
    return line.buffer(width / 2, cap_style="square", quad_segs=2)


def wider_than_a_wall(rest: BaseGeometry) -> list[Polygon]:
    """What is left between rooms, without the walls between them and the outer wall."""
    middles = polygons_in(rest.buffer(-TOLERANCE, join_style="mitre"))
    wide = shapely.union_all(shapely.buffer(middles, TOLERANCE, join_style="mitre")) & rest
    parts = polygons_in(wide)
    return parts[:1] + [part for part in parts[1:] if part.buffer(-_THICKEST_OUTER_WALL / 2).area]


def _valid(spaces: list[Space], notes: Notes) -> Iterator[Space]:
    unique = {(space.id, space.level, space.outline): space for space in spaces}.values()
    uses = Counter(space.id for space in unique)
    for space in sorted(unique, key=lambda space: (space.level, space.outline.bounds)):
        if uses[space.id] > 1:
            notes.repaired("ids used more than once, numbered from #2", space.id)
        parts = [
            part
            for drawn in shapely.get_parts(space.outline)
            for part in ([drawn] if drawn.is_valid else repaired(drawn, _HAIR))
        ]
        if len(parts) > 1:
            parts = polygons_in(shapely.union_all(parts))
        parts = [part for part in parts if part.area > _HAIR]
        if not parts:
            notes.skipped("spaces with no area", label(space))
        elif not space.outline.is_valid:
            notes.repaired("invalid polygons", label(space))
        yield from _pieces(space, parts, notes)


def _uncovered(space: Space, index: SpaceIndex, obstacles: Obstacles, notes: Notes) -> list[Space]:
    """Without the kiosks, columns and walls on it, so that routes go around them."""
    order = size_order(space)
    rooms = [
        other.outline
        for other in index.near(space.outline, space.level, 0)
        if other.walled and size_order(other) < order and share_within(other, space) > 0.5
    ]
    if solids := obstacles.near(space.outline, space.level):
        middle = space.outline.buffer(-TOLERANCE)
        solids = [solid for solid in solids if solid.intersects(middle)]
    if not rooms and not solids:
        return [space]
    floor: BaseGeometry = space.outline
    if rooms:
        floor = shapely.MultiPolygon(wider_than_a_wall(floor - shapely.union_all(rooms)))
    parts = _without(floor, solids)
    # A gate between two pieces will be a door. One with a single piece on both sides is a gap.
    gates = [gate for solid in solids for gate in obstacles.gates(solid, space.level)]
    if gaps := [gate for gate in gates if shapely.intersects(parts, gate).sum() < 2]:
        walls = shapely.union_all(solids).difference(shapely.union_all(gaps))
        parts = _without(floor, [walls])
    if not parts:
        notes.skipped("spaces that others cover entirely", label(space))
    else:
        notes.repaired("spaces with the rooms or obstacles inside them cut out", label(space))
    return _pieces(space, parts, notes)


def _furnished(space: Space, obstacles: Obstacles, notes: Notes) -> Space:
    """Without the furniture on it, but for what would leave no way from one part to another."""
    if not (furniture := obstacles.furniture_on(space.outline, space.level)):
        return space
    parts = _without(space.outline, furniture)
    if len(parts) != 1:
        notes.skipped("furniture that would block a space", label(space))
        cut_off = shapely.MultiPolygon(parts[1:]).buffer(5 * _HAIR)
        parts = _without(space.outline, [each for each in furniture if each.disjoint(cut_off)])
        if len(parts) != 1:
            return space
    notes.repaired("spaces with the rooms or obstacles inside them cut out", label(space))
    return replace(space, outline=parts[0])


def _without(outline: BaseGeometry, cuts: list[BaseGeometry]) -> list[Polygon]:
    # Shrinking and growing again drops the slivers between outlines that nearly agree.
    rest = outline.difference(shapely.union_all(cuts)).buffer(-2 * _HAIR, join_style="mitre")
    parts = polygons_in(rest.buffer(1.9 * _HAIR, join_style="mitre"))
    return [part for part in parts if part.area >= _SMALLEST_PIECE]


def share_within(inner: Space, outer: Space) -> float:
    return inner.outline.intersection(surroundings(outer, inner)).area / inner.outline.area


def surroundings(large: Space, small: Space, reach: float = 1) -> BaseGeometry:
    """The part of a large space that is near a small one, which is far quicker to work on."""
    return large.outline.intersection(small.outline.envelope.buffer(reach, join_style="mitre"))


def _pieces(space: Space, parts: list[Polygon], notes: Notes) -> list[Space]:
    if len(parts) > 1:
        notes.repaired("spaces in several pieces, numbered from #2", label(space))
    return [replace(space, outline=part) for part in parts]
