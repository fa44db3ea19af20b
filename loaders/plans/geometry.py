"""GeoJSON geometry as shapes, and the repair of polygons."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from crowdmodel.arrays import Floats
from crowdmodel.venue.plan import Door, PointOfInterest
from loaders.files.json_files import as_object
from loaders.plans.reading import SkippedOpening

CENTIMETRE_IN_DEGREES = 1e-7

# As degrees this is 5 km, and as metres 5 cm: no room is the one or the other.
_LARGEST_ROOM_IN_DEGREES = 0.05

Placed = TypeVar("Placed", Door, PointOfInterest, SkippedOpening)


class GeometryError(ValueError):
    """Its message completes "the feature ..."."""


def shapes_of(geometry: Any) -> list[BaseGeometry]:
    """The points, lines and polygons in a GeoJSON geometry, without heights."""
    kind = str(as_object(geometry).get("type")).lower()
    if kind == "geometrycollection" and isinstance(geometry.get("geometries"), list):
        return [shape for part in geometry["geometries"] for shape in shapes_of(part)]
    build = _BUILDERS.get(kind.removeprefix("multi"))
    if build is None:
        raise GeometryError("has no geometry")
    coordinates = geometry.get("coordinates")
    try:
        return [build(part) for part in (coordinates if "multi" in kind else [coordinates])]
    except GeometryError:
        raise
    except (TypeError, ValueError, LookupError, OverflowError, shapely.GEOSException):
        raise GeometryError(f"has coordinates that make no {geometry['type']}") from None


def look_like_metres(outlines: Sequence[BaseGeometry]) -> bool:
    bounds = shapely.bounds(outlines)
    return bool(np.median((bounds[:, 2:] - bounds[:, :2]).max(axis=1)) > _LARGEST_ROOM_IN_DEGREES)


def polygons_in(shape: BaseGeometry) -> list[Polygon]:
    """The largest first."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    polygons = [part for part in parts if isinstance(part, Polygon) and part.area > 0]
    return sorted(polygons, key=lambda polygon: -polygon.area)


def repaired(polygon: Polygon, hair: float) -> list[Polygon]:
    """Valid polygons that cover the same ground. Lobes that touch are joined by a `hair`."""
    parts = polygons_in(shapely.make_valid(polygon, method="structure", keep_collapsed=False))
    if len(parts) < 2:
        return parts
    return polygons_in(shapely.union_all(shapely.buffer(parts, hair, join_style="mitre")))


def moved(features: Sequence[Placed], convert: Callable[[Floats], Floats]) -> list[Placed]:
    """With their positions in other coordinates."""
    points = np.array([(each.position.x, each.position.y) for each in features]).reshape(-1, 2)
    return [
        replace(each, position=replace(each.position, x=x, y=y))
        for each, (x, y) in zip(features, convert(points).tolist(), strict=True)
    ]


def _positions(positions: Any) -> Floats:
    points = np.array([position[:2] for position in positions], dtype=np.float64)
    if points.ndim != 2 or points.shape[1] != 2:
        raise ValueError
    if not np.abs(points).max() < 1e12:
        raise GeometryError("has coordinates that are not finite numbers of a plausible size")
    return points


def _point(position: Any) -> Point:
    return Point(_positions([position])[0])


def _line(positions: Any) -> LineString:
    return LineString(_positions(positions))


def _polygon(rings: Any) -> Polygon:
    shell, *holes = map(_positions, rings)
    return Polygon(shell, holes)


_BUILDERS = {"point": _point, "linestring": _line, "polygon": _polygon}
