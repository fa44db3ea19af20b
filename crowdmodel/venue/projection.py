"""Between a venue's own coordinates and flat metres."""

from typing import Protocol

import numpy as np
from pyproj import Proj

from crowdmodel.arrays import Floats


class Projection(Protocol):
    """The first two methods map an (n, 2) array, and so suit `shapely.transform`."""

    def to_metres(self, points: Floats) -> Floats: ...

    def from_metres(self, points: Floats) -> Floats: ...

    def one_to_metres(self, x: float, y: float) -> tuple[float, float]: ...


class AlreadyMetres:
    def to_metres(self, points: Floats) -> Floats:
        return points

    def from_metres(self, points: Floats) -> Floats:
        return points

    def one_to_metres(self, x: float, y: float) -> tuple[float, float]:
        return float(x), float(y)


class TangentPlane:
    """Metres east and north of a WGS84 position, true to a millimetre per kilometre nearby."""

    def __init__(self, longitude: float, latitude: float) -> None:
        self._proj = Proj(proj="tmerc", lon_0=longitude, lat_0=latitude, ellps="WGS84")

    def to_metres(self, points: Floats) -> Floats:
        return self._map(points, inverse=False)

    def from_metres(self, points: Floats) -> Floats:
        return self._map(points, inverse=True)

    def one_to_metres(self, x: float, y: float) -> tuple[float, float]:
        east, north = self._proj(float(x), float(y))
        return east, north

    def _map(self, points: Floats, *, inverse: bool) -> Floats:
        # pyproj would take an array of one element for a scalar; a list stays a list.
        xs, ys = points.T.tolist()
        return np.column_stack(self._proj(xs, ys, inverse=inverse))
