"""The reference system that a GeoJSON document names."""

from collections.abc import Callable
from typing import Any

from crowdmodel.arrays import Floats
from loaders.files.json_files import as_object, as_text
from loaders.plans.guessing.reference_systems import reference_system, to_degrees


def to_wgs84(document: Any, place: str) -> Callable[[Floats], Floats] | None:
    """The conversion that its `crs` member asks for, if any."""
    crs = as_object(as_object(document).get("crs"))
    name = as_text(as_object(crs.get("properties")).get("name"))
    system = reference_system(name, place) if name else None
    if system is None or system.equals("EPSG:4326", ignore_axis_order=True):
        return None
    return to_degrees(system)
