"""Finds the two sides of each opening, by geometry unless the source states them."""

from collections.abc import Iterable
from dataclasses import replace

import shapely
from shapely import LineString

from loaders.plans.assembly.draft import TOLERANCE, Draft, SpaceIndex, Spot, on_level, spot
from loaders.plans.assembly.edges import open_along
from loaders.plans.assembly.sketch import Opening, Sketch, Space, label

_SAME_DISTANCE = 0.05


def open_between_spaces(draft: Draft, sketch: Sketch) -> list[Opening]:
    """Makes doors of the openings with a space on each side, and gives back the others."""
    path_levels = {
        spot(point): path.levels[0]
        for path in sketch.paths
        for point in (path.line.coords if len(path.levels) == 1 else ())
    }
    loose = []
    for drawn in sorted(sketch.openings, key=lambda opening: (opening.id, opening.shape.bounds)):
        opening = drawn if drawn.level is not None else _levelled(draft, drawn, path_levels)
        point, level = midpoint(opening), opening.level or 0.0
        if opening.is_checkpoint:
            loose.append(opening)
        elif opening.sides:
            _open_as_stated(draft, opening, opening.sides)
        elif len(sides := _sides(opening, draft.index.near(point, level), draft.index)) == 2:
            _open(draft, opening, sides, point)
        else:
            loose.append(opening)
    return loose


def open_one_sided(draft: Draft, openings: Iterable[Opening]) -> None:
    """Each leads through a thick wall, or else perhaps outside."""
    index = draft.index
    for opening in openings:
        point, level = midpoint(opening), opening.level or 0.0
        spaces = index.near(point, level)
        edged = [space for space in spaces if _edge_distance(space, point) <= index.tolerance]
        if opening.is_checkpoint:
            if opening.staff_only or opening.closed or not opening.step_free:
                draft.skip(opening, on_level(point, level), "barriers that bar no footway")
        elif not edged:
            reason = "in the middle of a space" if spaces else "with no space within {:g} m"
            reason = f"openings {reason.format(index.tolerance)}"
            draft.skip(opening, on_level(point, level), reason)
        elif behind := _behind_the_wall(edged[0], point, index):
            draft.notes.inferred("far sides of openings in thick walls", label(opening))
            _open(draft, opening, [edged[0], behind[0]], behind[1])
        else:
            open_entrance(draft, opening, edged[0].id, level)


def open_entrance(draft: Draft, opening: Opening, space_id: str, level: float) -> None:
    """Its forward direction is inwards, unless it is an exit only."""
    sides = (None, space_id) if opening.lets_in else (space_id, None)
    at = on_level(midpoint(opening), level)
    door = draft.open_door(opening, sides, at, oneway=opening.lets_in != opening.lets_out)
    if not opening.entrance:
        draft.presumed_exits.add(door.id)


def midpoint(opening: Opening) -> shapely.Point:
    if isinstance(opening.shape, LineString) and not opening.shape.is_closed:
        return opening.shape.interpolate(0.5, normalized=True)
    return opening.shape.centroid


def _open(draft: Draft, opening: Opening, sides: list[Space], at: shapely.Point) -> None:
    if opening.is_open_edge and isinstance(opening.shape, LineString):
        for door in open_along(draft, opening.shape, *sides):
            draft.change_door(replace(door, step_free=opening.step_free))
            draft.notes.inferred("passages between spaces with no wall between them", door.id)
        return
    oneway = opening.oneway and opening.sides is not None
    first, second = (side.id for side in (sides if oneway else sorted(sides, key=lambda s: s.id)))
    draft.open_door(opening, (first, second), on_level(at, opening.level or 0.0), oneway=oneway)


def _open_as_stated(draft: Draft, opening: Opening, ids: tuple[str | None, str | None]) -> None:
    point, level = midpoint(opening), opening.level or 0.0
    stated = [draft.pieces.get(id_) for id_ in ids if id_ is not None]
    sides = [
        min(pieces, key=lambda piece: (piece.level != level, piece.outline.distance(point)))
        for pieces in stated
        if pieces
    ]
    if not sides or len({side.id for side in sides}) < len(stated):
        draft.skip(opening, on_level(point, level), "openings to a space that was skipped")
    elif len(sides) == 2:
        _open(draft, opening, sides, point)
    else:
        if opening.oneway:
            opening = replace(opening, lets_in=ids[0] is None, lets_out=ids[1] is None)
        open_entrance(draft, opening, sides[0].id, level)


def _behind_the_wall(
    space: Space, point: shapely.Point, index: SpaceIndex
) -> tuple[Space, shapely.Point] | None:
    """The space that faces this one across the wall at a door, and the middle of that wall."""
    on_edge = shapely.get_point(shapely.shortest_line(space.outline.boundary, point), 0)
    others = [s for s in index.near(on_edge, space.level, index.thickest_wall) if s is not space]
    for other in sorted(others, key=lambda other: other.outline.distance(on_edge)):
        across = shapely.shortest_line(on_edge, other.outline)
        # The line to a neighbour along the same wall stays close to this space.
        if space.outline.distance(across.centroid) > 0.45 * across.length:
            return other, across.centroid
    return None


def _levelled(draft: Draft, opening: Opening, path_levels: dict[Spot, float]) -> Opening:
    """On the level with the most outlines through it, and of those the nearest to the ground."""
    point = midpoint(opening)

    def outlines_through(level: float) -> int:
        spaces = draft.index.near(point, level)
        return min(
            2, sum(_edge_distance(space, point) <= draft.index.tolerance for space in spaces)
        )

    level = max(sorted(draft.index.levels, key=abs), key=outlines_through, default=0.0)
    if opening.is_checkpoint or not outlines_through(level):
        return replace(opening, level=path_levels.get(spot(point.coords[0]), 0.0))
    draft.notes.inferred("levels of openings, from the spaces that they meet", label(opening))
    # An entrance that states no level is at the street, though it may lie above a cellar's wall.
    return replace(opening, level=level, entrance=opening.entrance and level == 0)


def _sides(opening: Opening, spaces: list[Space], index: SpaceIndex) -> list[Space]:
    point = midpoint(opening)
    if all(_edge_distance(space, point) > index.tolerance for space in spaces):
        return []
    if len(spaces) <= 2:
        return spaces
    if across := _across(opening, spaces):
        return across
    # At a corner of several spaces, a door most likely leads from a room to the corridor.
    first, *others = sorted(
        spaces, key=lambda space: (_edge_distance(space, point) // _SAME_DISTANCE, not space.walled)
    )
    return [first, min(others, key=lambda space: space.walled == first.walled)]


def _across(opening: Opening, spaces: list[Space]) -> list[Space]:
    """The spaces that someone passing at right angles to the opening steps from and into."""
    (x0, y0), *_, (x1, y1) = shapely.get_coordinates([opening.shape] * 2).tolist()
    width = abs(complex(x1 - x0, y1 - y0))
    if not width:
        return []
    point = midpoint(opening)
    steps = [
        shapely.Point(point.x - (y1 - y0) * reach, point.y + (x1 - x0) * reach)
        for reach in (TOLERANCE / width, -TOLERANCE / width)
    ]
    one, other = (
        spaces[shapely.distance([s.outline for s in spaces], at).argmin()] for at in steps
    )
    return [] if one is other else [one, other]


def _edge_distance(space: Space, point: shapely.Point) -> float:
    return space.outline.boundary.distance(point)
