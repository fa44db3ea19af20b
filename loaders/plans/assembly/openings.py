"""Finds the two sides of each opening, by geometry alone."""

from collections.abc import Iterable
from dataclasses import replace

import shapely
from shapely import LineString

from loaders.plans.assembly.draft import TOLERANCE, Draft, on_level
from loaders.plans.assembly.sketch import Opening, Space, label

_SAME_DISTANCE = 0.05


def open_between_spaces(draft: Draft, openings: Iterable[Opening]) -> list[Opening]:
    """Makes doors of the openings with a space on each side, and gives back the others."""
    loose = []
    for drawn in sorted(openings, key=lambda opening: (opening.id, opening.shape.bounds)):
        opening = drawn if drawn.level is not None else _levelled(draft, drawn)
        point, level = midpoint(opening), opening.level or 0.0
        sides = _sides(opening, draft.index.near(point, level))
        if len(sides) == 2:
            first, second = sorted(side.id for side in sides)
            draft.open_door(opening, (first, second), on_level(point, level), oneway=False)
        else:
            loose.append(opening)
    return loose


def open_to_outside(draft: Draft, openings: Iterable[Opening]) -> None:
    for opening in openings:
        point, level = midpoint(opening), opening.level or 0.0
        spaces = draft.index.near(point, level)
        edged = [space for space in spaces if _edge_distance(space, point) <= TOLERANCE]
        if edged:
            open_entrance(draft, opening, edged[0].id, level)
        elif spaces:
            draft.notes.skipped("openings in the middle of a space", label(opening))
        else:
            draft.notes.skipped(f"openings with no space within {TOLERANCE} m", label(opening))


def open_entrance(draft: Draft, opening: Opening, space_id: str, level: float) -> None:
    """Its forward direction is inwards, unless it is an exit only."""
    sides = (None, space_id) if opening.lets_in else (space_id, None)
    at = on_level(midpoint(opening), level)
    door = draft.open_door(opening, sides, at, oneway=opening.lets_in != opening.lets_out)
    if not opening.entrance:
        draft.presumed_exits.append(door.id)


def midpoint(opening: Opening) -> shapely.Point:
    if isinstance(opening.shape, LineString) and not opening.shape.is_closed:
        return opening.shape.interpolate(0.5, normalized=True)
    return opening.shape.centroid


def _levelled(draft: Draft, opening: Opening) -> Opening:
    """On the level with the most outlines through it, and of those the nearest to the ground."""
    point = midpoint(opening)

    def outlines_through(level: float) -> int:
        spaces = draft.index.near(point, level)
        return min(2, sum(_edge_distance(space, point) <= TOLERANCE for space in spaces))

    level = max(sorted(draft.index.levels, key=abs), key=outlines_through, default=0.0)
    if not outlines_through(level):
        return replace(opening, level=0.0)
    draft.notes.inferred("levels of openings, from the spaces that they meet", label(opening))
    return replace(opening, level=level)


def _sides(opening: Opening, spaces: list[Space]) -> list[Space]:
    point = midpoint(opening)
    if all(_edge_distance(space, point) > TOLERANCE for space in spaces):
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
