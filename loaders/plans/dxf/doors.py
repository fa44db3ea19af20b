"""The doorways that a drawing's door symbols stand in."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, STRtree
from shapely.geometry.base import BaseGeometry

from crowdmodel.reachability import label_components
from loaders.notes import Notes
from loaders.plans.assembly.draft import SpaceIndex
from loaders.plans.assembly.sketch import Opening, Space
from loaders.plans.guessing.ids import id_by_shape
from loaders.plans.walls.doorways import axes_of, sides_of
from loaders.plans.walls.floors import NARROWEST_WAY, refuse_heap

_ONE_SYMBOL = 0.03
"""Metres between the strokes of one symbol."""
_REACH = 0.7
_LARGEST_SWING = 2.0


def drawn_doors(
    strokes: Sequence[LineString],
    hinges: Sequence[LineString],
    level: float,
    floors: SpaceIndex,
    notes: Notes,
) -> Iterator[Opening]:
    """Each of the `hinges` runs from the centre of an arc to its start."""
    radii = [hinge for hinge in hinges if hinge.length <= _LARGEST_SWING]
    for ink, hull in _symbols(strokes, radii):
        crossings = [
            (line, sides)
            for line in _possible_doorways(ink, hull)
            if len(sides := sides_of(line, level, floors, _REACH)) == len(set(sides)) > 0
        ]
        id_ = id_by_shape("door", hull, level)
        if crossings:
            line, sides = min(crossings, key=lambda each: _misfit(*each))
            *first, last = sorted(side.id for side in sides)
            yield Opening(id=id_, shape=line, level=level, sides=(next(iter(first), None), last))
        elif hull.length >= 2 * NARROWEST_WAY:
            notes.skipped("door symbols that are not between two spaces", id_)


def _symbols(
    strokes: Sequence[LineString], radii: Sequence[LineString]
) -> Iterator[tuple[BaseGeometry, BaseGeometry]]:
    """The strokes of each, and the ground that it covers with the hinge that it swings on."""
    refuse_heap([*strokes, *radii], "strokes of the doors")
    parts = np.array([*strokes, *radii], dtype=object)
    touching = STRtree(parts).query(parts, "dwithin", _ONE_SYMBOL).T.astype(np.int32)
    symbols = defaultdict(list)
    for number, symbol in enumerate(label_components(len(parts), touching.copy())):
        symbols[symbol].append(number)
    for numbers in symbols.values():
        ink = shapely.MultiLineString([parts[at] for at in numbers if at < len(strokes)])
        yield ink, shapely.MultiLineString(list(parts[numbers])).convex_hull


def _possible_doorways(ink: BaseGeometry, hull: BaseGeometry) -> list[LineString]:
    """An open leaf and its swing leave the doorway blank, but for where two swings meet.

    If a threshold is drawn too, it may be any edge. A closed or sliding door lies in the doorway.
    """
    corners = shapely.get_coordinates(hull.simplify(_ONE_SYMBOL))
    edges = [LineString(ends) for ends in pairwise(corners)]
    blank = [
        edge
        for edge in edges
        if ink.distance(edge.interpolate([0.25, 0.75], normalized=True)).min() > 2 * _ONE_SYMBOL
    ]
    axes = axes_of(hull)
    is_swing = len(axes) == 2 and axes[1].length >= NARROWEST_WAY
    lines = (*(blank or (edges if is_swing else ())), *axes[:1])
    return [line for line in lines if line.length >= NARROWEST_WAY]


def _misfit(line: LineString, sides: list[Space]) -> tuple[int, float]:
    """A doorway has two sides if it can, and runs along their outlines."""
    along = line.interpolate([0.25, 0.5, 0.75], normalized=True)
    return -len(sides), max(shapely.distance(side.outline.boundary, along).max() for side in sides)
