"""The spaces on the two sides of a door in a wall."""

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from loaders.plans.assembly.draft import SpaceIndex
from loaders.plans.assembly.sketch import Space

_STEP = 0.05


def sides_of(doorway: LineString, level: float, floors: SpaceIndex, reach: float) -> list[Space]:
    """The first space that someone steps into at right angles to the doorway, either way."""
    start, end = shapely.get_coordinates(doorway)[[0, -1]]
    across = (end - start)[::-1] * (1, -1) / max(float(np.hypot(*(end - start))), 1e-9)
    near = floors.near(doorway, level, reach)
    sides = []
    for way in (across, -across):
        x, y = ((start + end) / 2 + way * np.arange(_STEP, reach, _STEP)[:, None]).T
        inside = np.array([shapely.contains_xy(space.outline, x, y) for space in near])
        if inside.any():
            sides.append(near[inside[:, inside.any(axis=0).argmax()].argmax()])
    return sides


def axes_of(shape: BaseGeometry) -> list[LineString]:
    """The two middle lines of the smallest rectangle around a shape, the longer first."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    if len(corners) < 4:
        return [LineString(corners)] if len(corners) == 2 else []
    middles = (corners[:4] + corners[1:]) / 2
    axes = [LineString(middles[::2]), LineString(middles[1::2])]
    return sorted(axes, key=lambda axis: -axis.length)
