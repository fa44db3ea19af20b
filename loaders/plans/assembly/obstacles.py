"""The ground that walls, fences and columns take up, and the gates through them."""

from collections import defaultdict
from collections.abc import Iterable

import shapely
from shapely import Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from loaders.plans.assembly.draft import TOLERANCE
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.geometry import polygons_in

WALL_THICKNESS = 0.1
GATE_WIDTH = 1.0


class Obstacles:
    def __init__(self, sketch: Sketch) -> None:
        self._solids, self._furniture = (
            _by_level(
                (barrier.level, solid)
                for barrier in sketch.barriers
                if barrier.is_furniture == is_furniture
                for solid in _solids(barrier.shape)
            )
            for is_furniture in (False, True)
        )
        ways: list[tuple[float | None, BaseGeometry]] = [
            (o.level, o.shape) for o in sketch.openings
        ]
        self._ways = _by_level(ways + [(path.space.level, path.line) for path in sketch.paths])

    def near(self, shape: BaseGeometry, level: float, distance: float = 0) -> list[BaseGeometry]:
        return _near(self._solids.get(level), shape, distance)

    def furniture_on(self, floor: BaseGeometry, level: float) -> list[BaseGeometry]:
        """Except what stands in a doorway."""
        return [
            piece
            for piece in _near(self._furniture.get(level), floor, 0)
            if not piece.touches(floor) and not _near(self._ways.get(level), piece, TOLERANCE)
        ]

    def gates(self, solid: BaseGeometry, level: float) -> list[Polygon]:
        """The ground around each place where an opening or a path goes through a wall."""
        if solid.area > solid.length * WALL_THICKNESS:
            return []
        ways = [
            way for key in (level, None) for way in _near(self._ways.get(key), solid, TOLERANCE)
        ]
        crossings = shapely.intersection(ways, solid.buffer(TOLERANCE))
        return polygons_in(shapely.union_all(crossings).buffer(GATE_WIDTH / 2, quad_segs=2))


def _solids(shape: BaseGeometry) -> list[Polygon]:
    if shapely.get_dimensions(shape) == 2:
        return polygons_in(shapely.make_valid(shape))
    return polygons_in(shape.buffer(WALL_THICKNESS / 2, cap_style="square", join_style="mitre"))


def _by_level(shapes: Iterable[tuple[float | None, BaseGeometry]]) -> dict[float | None, STRtree]:
    levels = defaultdict(list)
    for level, shape in shapes:
        levels[level].append(shape)
    return {level: STRtree(on_level) for level, on_level in levels.items()}


def _near(tree: STRtree | None, shape: BaseGeometry, distance: float) -> list[BaseGeometry]:
    if tree is None:
        return []
    return list(tree.geometries[sorted(tree.query(shape, "dwithin", distance))])
