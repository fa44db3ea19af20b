"""A model's place on the globe. Only a map conversion tells it: IfcSite may say anything."""

import numpy as np
import shapely
from pyproj import CRS

from crowdmodel.arrays import Floats
from crowdmodel.errors import InvalidInputError
from loaders.notes import Notes
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.guessing.reference_systems import on_the_globe, reference_system, to_degrees
from loaders.plans.ifc.model import MapConversion

_MARGIN = 3.0
"""Degrees. Countries use a zone some way past its edge."""


def placed(sketch: Sketch, conversion: MapConversion, notes: Notes) -> Sketch:
    try:
        system = reference_system(conversion.system, "")
    except InvalidInputError:
        system = None
    if system and system.is_projected and sketch.spaces:
        map_unit = system.axis_info[0].unit_conversion_factor
        # The scale should turn the model's unit into the map's, but is often left at 1. Only
        # what is near 1, the projection's own scale, is believed.
        scale = conversion.scale if abs(conversion.scale - 1) < 0.01 else 1.0
        turn = scale * conversion.x_axis / abs(conversion.x_axis)
        for unit in (*conversion.units[:-1], map_unit, conversion.units[-1]):
            origin = complex(*conversion.origin) * unit

            def convert(points: Floats, origin: complex = origin) -> Floats:
                mapped = (origin + turn * (points[:, 0] + 1j * points[:, 1])) / map_unit
                return to_degrees(system)(np.column_stack([mapped.real, mapped.imag]))

            corner = shapely.get_coordinates(sketch.spaces[0].outline)[:1]
            if _is_within(system, *convert(corner)[0]):
                return on_the_globe(sketch, convert)
    notes.warn(
        "the map conversion names no known projection or lies outside it, "
        "so the venue has no place on the globe",
        conversion.system[:100],
    )
    return sketch


def _is_within(system: CRS, longitude: float, latitude: float) -> bool:
    west, south, east, north = (
        system.area_of_use.bounds if system.area_of_use else (-180, -90, 180, 90)
    )
    if not south - _MARGIN <= latitude <= north + _MARGIN:
        return False
    return (longitude - west + _MARGIN) % 360 <= ((east - west) % 360 or 360) + 2 * _MARGIN
