"""From the coordinate reference system that a file names to longitudes and latitudes."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from crowdmodel.arrays import Floats
from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Coordinates
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.geometry import moved

_EPSG_CODE = re.compile(r"(?:^|\bEPSG[:/ ]*(?:[\d.]*[:/])?|epsg\.xml#)(\d{4,6})\b", re.I)
_WKT = re.compile(r"\s*[A-Z_]+\s*\[", re.I)
# Free PROJ text inside WKT can name files and addresses, which PROJ would open.
_PROJ_EXTENSION = re.compile(r',\s*(?:EXTENSION|REMARK)\s*\[(?:"[^"]*"|[^]"])*]', re.I)
_NAMES_A_FILE = re.compile(
    r"PARAMETERFILE|EXTENSION|GEOIDMODEL|PROJ[ -]|grids|init\s*=|file\s*=", re.I
)
_LONGEST_DEFINITION = 20_000


def reference_system(definition: str, place: str) -> CRS | None:
    """From WKT or an EPSG code in any spelling. `None` is one with no place on the globe."""
    try:
        system = _parsed(_harmless(definition, place))
    except ProjError:
        raise _unknown(definition, place) from None
    return system if system.is_geographic or system.is_projected else None


@lru_cache(maxsize=16)
def to_degrees(system: CRS) -> Callable[[Floats], Floats]:
    """It maps an (n, 2) array of eastings and northings, and so suits `shapely.transform`."""
    try:
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except ProjError:
        raise InvalidInputError(f"{system.name[:100]!r} cannot be converted to WGS84") from None
    return lambda points: np.column_stack(transformer.transform(*points.T.tolist()))


@lru_cache(maxsize=16)
def _parsed(definition: str) -> CRS:
    return CRS.from_user_input(definition).to_2d()


def _harmless(definition: str, place: str) -> str:
    if len(definition) > _LONGEST_DEFINITION:
        raise _unknown(definition, place)
    if _WKT.match(definition):
        if "PROJCS" in definition and "+nadgrids=@null" in definition and "6378137" in definition:
            return "EPSG:3857"  # Old WKT can state Web Mercator only in its extension.
        wkt = _PROJ_EXTENSION.sub("", definition)
        if _NAMES_A_FILE.search(wkt):
            raise InvalidInputError(f"{place}: its reference system names a file, which is refused")
        return wkt
    if "CRS84" in definition.upper():
        return "OGC:CRS84"
    if code := _EPSG_CODE.search(definition.strip()):
        return f"EPSG:{code[1]}"
    raise _unknown(definition, place)


def _unknown(definition: str, place: str) -> InvalidInputError:
    return InvalidInputError(f"{place}: the reference system {definition[:100]!r} is not known")


def on_the_globe(sketch: Sketch, convert: Callable[[Floats], Floats]) -> Sketch:
    """A sketch that was drawn in metres, in longitudes and latitudes."""

    def converted(parts: list[Any], field: str) -> list[Any]:
        shapes = shapely.transform([getattr(part, field) for part in parts], convert)
        return [replace(part, **{field: shape}) for part, shape in zip(parts, shapes, strict=True)]

    return replace(
        sketch,
        coordinates=Coordinates.WGS84,
        spaces=converted(sketch.spaces, "outline"),
        openings=converted(sketch.openings, "shape"),
        paths=converted(sketch.paths, "line"),
        barriers=converted(sketch.barriers, "shape"),
        level_outlines=converted(sketch.level_outlines, "shape"),
        points=moved(sketch.points, convert) if sketch.points else [],
        lift_stops=[(stop, shapely.transform(at, convert)) for stop, at in sketch.lift_stops],
    )
