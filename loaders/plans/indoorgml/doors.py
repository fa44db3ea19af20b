"""Doors and ways between levels, be they cells, boundaries or not drawn at all."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

import shapely
from shapely.geometry.base import BaseGeometry

from loaders.notes import Notes
from loaders.plans.assembly.sketch import LEVEL_LINKS, LIFT, Opening, Passage, Sketch
from loaders.plans.guessing.categories import any_of, words_of
from loaders.plans.guessing.layer_roles import DOOR_WORDS
from loaders.plans.indoorgml.cells import Cell
from loaders.plans.walls.doorways import axes_of
from loaders.plans.walls.gaps import WIDEST_DOORWAY

_DOOR = any_of(DOOR_WORDS)
_THICKEST_WALL = 0.6
_LARGEST_DOOR = 6.0
"""Square metres, of a cell that says it is a door. A larger one is a porch."""
_HIGHEST_SILL = 0.5
_FARTHEST_CELLS = 3.0
_SAME_DOOR = 0.3
_MOST_COMPARED = 50
_MOST_SIDES = 4


@dataclass(frozen=True)
class CellLink:
    """A link of the graph, in metres."""

    id: str
    cells: tuple[Cell, ...]
    doorway: BaseGeometry | None = None
    hint: BaseGeometry | None = None
    """The line that its transition takes."""
    is_entrance: bool = False


def fold_door_cells(
    cells: list[Cell], ways: list[CellLink], notes: Notes
) -> tuple[list[Cell], list[CellLink]]:
    """Each cell that is a door becomes a way between its neighbours."""
    neighbours: dict[Cell, dict[Cell, None]] = defaultdict(dict)
    for one, other in (way.cells for way in ways if len(way.cells) == 2):
        neighbours[one][other] = neighbours[other][one] = None
    thin = {cell for cell in cells if _is_door(cell) and len(neighbours[cell]) <= _MOST_SIDES}
    # Two in a row stay small rooms.
    doors = {cell for cell in thin if thin.isdisjoint(neighbours[cell])}
    folded = [way for way in ways if doors.isdisjoint(way.cells)]
    for door in (cell for cell in cells if cell in doors):
        sides, line = tuple(neighbours[door]), axes_of(door.outline)[0]
        if not sides:
            notes.skipped("doors and windows that no transition leads to", door.id)
        elif door.bottom > max(side.bottom for side in sides) + _HIGHEST_SILL and (
            sides[0].category not in LEVEL_LINKS
        ):
            notes.skipped("windows", door.id)
        else:
            pairs = combinations(sides, min(len(sides), 2))
            folded += [
                CellLink(door.id, pair, line, None, door.kind == "AnchorSpace") for pair in pairs
            ]
    return [cell for cell in cells if cell not in doors], folded


def add_ways(sketch: Sketch, ways: list[CellLink], notes: Notes) -> None:
    between = defaultdict(list)
    for way in sorted(ways, key=lambda way: (way.doorway is None, way.id)):
        between[tuple(sorted(way.cells, key=lambda cell: (cell.level, cell.id)))].append(way)
    for cells, alike in between.items():
        lower, upper = cells[0], cells[-1]
        # A stairwell or a lift shaft may be one tall cell, with doors on each level.
        is_beside = lower.category in LEVEL_LINKS and lower.top > upper.bottom + _HIGHEST_SILL
        if lower.level != upper.level and not is_beside:
            kinds = [cell.category for cell in cells if cell.category in LEVEL_LINKS]
            passage = Passage(
                id=alike[0].id,
                through=(lower.id, upper.id),
                category=LIFT if LIFT in kinds else next(iter(kinds), "stairs"),
                oneway=False,
            )
            sketch.passages.append(passage)
            continue
        placed: list[BaseGeometry] = []
        for way in alike:
            if way.doorway is None and placed and not _bend_between(way, cells):
                continue
            shape = way.doorway or _likeliest_place(way, cells)
            if shape is None:
                notes.skipped("transitions between cells that lie apart", way.id)
            elif all(shape.distance(other) > _SAME_DOOR for other in placed[-_MOST_COMPARED:]):
                placed.append(shape)
                sketch.openings.append(_opening(way, shape, cells))
                if way.doorway is None:
                    notes.inferred("places of doors that have no shape", way.id)


def _opening(way: CellLink, shape: BaseGeometry, cells: tuple[Cell, ...]) -> Opening:
    return Opening(
        id=way.id,
        shape=shape,
        level=cells[-1].level,
        sides=(cells[0].id if len(cells) == 2 else None, cells[-1].id),
        entrance=way.is_entrance,
    )


def _is_door(cell: Cell) -> bool:
    is_called_so = _DOOR.search(words_of(" ".join([cell.name or "", *cell.codes])[:200]))
    if cell.kind in ("ConnectionSpace", "AnchorSpace") or is_called_so:
        return cell.outline.area <= _LARGEST_DOOR
    width, depth = (axis.length for axis in axes_of(cell.outline))
    return depth <= _THICKEST_WALL and width <= WIDEST_DOORWAY and cell.category == "room"


def _bend_between(way: CellLink, cells: tuple[Cell, ...]) -> BaseGeometry | None:
    """A transition's line often has a corner in the doorway."""
    bends = map(shapely.Point, shapely.get_coordinates(way.hint)[1:-1])
    at_both = (
        bend
        for bend in bends
        if all(cell.outline.boundary.distance(bend) <= _THICKEST_WALL for cell in cells)
    )
    return min(
        at_both, key=lambda b: sum(c.outline.boundary.distance(b) for c in cells), default=None
    )


def _likeliest_place(way: CellLink, cells: tuple[Cell, ...]) -> BaseGeometry | None:
    """On the wall that the cells share: where the transition crosses it, or else in its middle."""
    if bend := _bend_between(way, cells):
        return bend
    one, other = cells[0].outline, cells[-1].outline
    if len(cells) == 1:
        crossing = way.hint and way.hint.intersection(one.boundary)
        return crossing.representative_point() if crossing else None
    if (apart := one.distance(other)) > _FARTHEST_CELLS:
        return None
    wall = one.buffer(apart + 0.05).intersection(other.buffer(apart + 0.05))
    crossing = way.hint and way.hint.intersection(wall)
    parts = shapely.get_parts(crossing or wall)
    longest: BaseGeometry = max(parts, key=lambda part: part.length)
    return longest.centroid if wall.contains(longest.centroid) else longest.point_on_surface()
