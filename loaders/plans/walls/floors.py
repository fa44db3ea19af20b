"""The floor of each space: its outline without the walls and the smaller spaces on it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely
from shapely import Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from crowdmodel.errors import LimitExceededError
from loaders.notes import Notes
from loaders.plans.assembly.draft import SpaceIndex, size_order
from loaders.plans.assembly.sketch import Opening, Space, label
from loaders.plans.geometry import polygons_in

NARROWEST_WAY = 0.5
"""Metres. Nobody walks through less."""

MAX_MEAN_OVERLAPS = 500

_HAIR = 0.005


def clear_floors(spaces: Sequence[Space], solids: Sequence[Polygon], notes: Notes) -> list[Space]:
    """No two of them overlap. Of a space in pieces, the largest keeps its id."""
    index, tree = SpaceIndex(spaces), STRtree(solids)
    index.refuse_heaps()
    refuse_heap(solids, "walls")
    floors = []
    for space in sorted(spaces, key=size_order):
        near = index.near(space.outline, space.level, 0)
        cuts = [other.outline for other in near if size_order(other) < size_order(space)]
        # An outline around other spaces, such as a gross area, leaves their walls as thin strips.
        surrounds = (
            sum(cut.intersection(space.outline).area for cut in cuts) > space.outline.area / 4
        )
        cuts += list(tree.geometries[tree.query(space.outline, "intersects")])
        rest = space.outline.difference(shapely.union_all(cuts))
        pieces = walkable(rest, NARROWEST_WAY if surrounds else 4 * _HAIR)
        if not pieces:
            notes.skipped("spaces with no floor left by walls and other spaces", label(space))
        floors += in_pieces(space, pieces)
    return floors


def refuse_heap(shapes: Sequence[BaseGeometry], what: str) -> None:
    """The work on shapes that overlap grows with the square of their number."""
    tree, sample = STRtree(shapes), shapes[:: 1 + len(shapes) // 200]
    if sum(len(tree.query(shape)) for shape in sample) > MAX_MEAN_OVERLAPS * len(sample):
        raise LimitExceededError(
            f"the {what} lie on top of each other: on average each overlaps more than the limit "
            f"of {MAX_MEAN_OVERLAPS} others"
        )


def walkable(ground: BaseGeometry, narrowest: float) -> list[Polygon]:
    """Its pieces with room to stand in, the largest first, without what is narrower than this."""
    core = ground.buffer(-narrowest / 2, join_style="mitre")
    wide = core.buffer(narrowest / 2, join_style="mitre").intersection(ground).simplify(_HAIR)
    return [piece for piece in polygons_in(wide) if not piece.buffer(-NARROWEST_WAY / 2).is_empty]


def in_pieces(space: Space, pieces: Iterable[Polygon]) -> list[Space]:
    return [
        replace(space, id=space.id if number == 1 else f"{space.id}#{number}", outline=piece)
        for number, piece in enumerate(pieces, 1)
    ]


def without_closed_offcuts(
    floors: Iterable[Space], drawn: Iterable[Space], openings: Iterable[Opening], notes: Notes
) -> list[Space]:
    """What a wall cuts off from a space, with no way in, is a duct or the inside of the wall."""
    wanted = {space.id for space in drawn}
    wanted |= {side for opening in openings for side in opening.sides or () if side}
    kept = []
    for floor in floors:
        if floor.id in wanted:
            kept.append(floor)
        else:
            notes.skipped("pieces of floor that walls close in", floor.id)
    return kept
