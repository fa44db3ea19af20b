"""Which points of a polygon see each other."""

import numpy as np
import shapely

from crowdmodel.arrays import Flags, Floats, Records
from crowdmodel.kernels import inlined, kernel

_GRAZE = 1e-4
"""Metres by which a line may cut a wall, so that rounding cannot block one that runs along it."""

SPOT = np.dtype([(name, "f8") for name in ("x", "y", "before_x", "before_y", "after_x", "after_y")])
"""A point. A corner also has the directions of its two walls; for other points they are 0."""


def walls_of(shape: shapely.Polygon) -> Floats:
    """(n, 4): the ends of each wall, moved just out of the way."""
    rings = shapely.get_rings(shape.buffer(_GRAZE, join_style="mitre"))
    return np.concatenate([np.hstack([xy[:-1], xy[1:]]) for xy in map(_corners, rings)])


def jutting_corners(shape: shapely.Polygon) -> Records:
    """The corners that point into the room: the only places where a shortest line bends."""
    rings = shapely.get_rings(shapely.orient_polygons(shapely.remove_repeated_points(shape)))
    spots = []
    for xy in map(_corners, rings):
        after = np.diff(xy, axis=0)
        after /= np.hypot(*after.T)[:, None]
        before = -np.roll(after, 1, axis=0)
        juts = before[:, 0] * after[:, 1] > before[:, 1] * after[:, 0]
        spots.append(np.hstack([xy[:-1], before, after])[juts])
    return np.concatenate(spots).view(SPOT).ravel()


def spots_inside(shape: shapely.Polygon, points: Floats) -> Records:
    """Each point, or for one off the outline, like many a door, the nearest point on it."""
    spots = np.zeros((len(points), len(SPOT.names or ())))
    spots[:, :2] = points
    outside = ~shapely.intersects_xy(shape, points)
    if outside.any():
        lines = shapely.shortest_line(shape, shapely.points(points[outside]))
        spots[outside, :2] = shapely.get_coordinates(lines)[::2]
    return spots.view(SPOT).ravel()


def in_sight(walls: Floats, spots: Records, others: Records) -> Flags:
    """(spots, others): whether a shortest line could run straight from one to the other."""
    seen = np.empty((len(spots), len(others)), dtype=np.bool_)
    _look(walls, spots, others, seen)
    return seen


def _corners(ring: shapely.Geometry) -> Floats:
    return shapely.get_coordinates(ring)


@kernel
def _look(walls: Floats, spots: Records, others: Records, seen: Flags) -> None:
    wall = 0
    for row in range(len(spots)):
        for column in range(len(others)):
            x, y = spots[row].x, spots[row].y
            dx, dy = others[column].x - x, others[column].y - y
            clear = _grazes(spots, row, dx, dy) and _grazes(others, column, dx, dy)
            # Neighbouring lines tend to hit the same wall, so go on from the last one hit.
            for _ in range(len(walls) if clear else 0):
                if _crosses(walls, wall, x, y, dx, dy):
                    clear = False
                    break
                wall = wall + 1 if wall + 1 < len(walls) else 0
            seen[row, column] = clear


@inlined
def _grazes(spots: Records, row: int, dx: float, dy: float) -> bool:
    """A shortest line wraps around a corner, so both of its walls lie to one side."""
    before = dx * spots[row].before_y - dy * spots[row].before_x
    after = dx * spots[row].after_y - dy * spots[row].after_x
    return bool(min(before, after) > -_GRAZE or max(before, after) < _GRAZE)


@inlined
def _crosses(walls: Floats, wall: int, x: float, y: float, dx: float, dy: float) -> bool:
    ax, ay, bx, by = walls[wall, 0] - x, walls[wall, 1] - y, walls[wall, 2] - x, walls[wall, 3] - y
    if (dx * ay > dy * ax) == (dx * by > dy * bx):
        return False
    return bool((ax * by > ay * bx) != ((ax - dx) * (by - dy) > (ay - dy) * (bx - dx)))
