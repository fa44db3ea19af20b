"""Ids for features that have none."""

import hashlib

import shapely
from shapely.geometry.base import BaseGeometry


def id_by_shape(prefix: str, shape: BaseGeometry, level: float) -> str:
    """The same in every export, in whatever order, until a corner moves."""
    corners = shapely.to_wkt(shapely.normalize(shape), rounding_precision=7)
    return f"{prefix}-{hashlib.sha256(f'{level:g} {corners}'.encode()).hexdigest()[:12]}"
