"""Whether a file's numbers are degrees or metres, so that neither is taken for the other."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely.geometry.base import BaseGeometry

from crowdmodel.arrays import Floats
from crowdmodel.errors import InvalidInputError
from loaders.files.json_files import as_object, as_text

# As degrees this is 5 km, and as metres 5 cm: no room is the one or the other.
_LARGEST_ROOM_IN_DEGREES = 0.05


def look_like_metres(outlines: Sequence[BaseGeometry]) -> bool:
    bounds = shapely.bounds(outlines)
    return bool(np.median((bounds[:, 2:] - bounds[:, :2]).max(axis=1)) > _LARGEST_ROOM_IN_DEGREES)


def to_wgs84(document: Any, place: str) -> Callable[[Floats], Floats] | None:
    """The conversion that a GeoJSON document's `crs` member asks for, if any."""
    crs = as_object(as_object(document).get("crs"))
    name = as_text(as_object(crs.get("properties")).get("name"))
    if name is None:
        return None
    try:
        source = CRS.from_user_input(name).to_2d()
        if source.is_engineering or source.equals("EPSG:4326", ignore_axis_order=True):
            return None
        transformer = Transformer.from_crs(source, "EPSG:4326", always_xy=True)
    except ProjError:
        raise InvalidInputError(f"{place}: its crs {name[:100]!r} is not known") from None
    return lambda points: np.column_stack(transformer.transform(*points.T.tolist()))
