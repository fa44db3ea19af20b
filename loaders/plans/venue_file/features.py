"""The features of a venue file as partitions, doors and points of interest.

A faulty feature still yields a stand-in, so that its neighbours are not blamed for it.
"""

from dataclasses import dataclass, field
from typing import Any, TypeVar

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue.plan import Door, Partition, Point, PointOfInterest
from loaders.files.json_files import JsonObject, as_object, as_text
from loaders.plans.geometry import GeometryError, polygons_in, shapes_of
from loaders.plans.reading import Reading
from loaders.plans.venue_file import fields

Shape = TypeVar("Shape", bound=BaseGeometry)

STAND_IN = shapely.box(0, 0, 1e-4, 1e-4)


@dataclass
class Features:
    partitions: list[Partition] = field(default_factory=list)
    doors: list[Door] = field(default_factory=list)
    points: list[PointOfInterest] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def read_features(entries: list[Any], reading: Reading) -> Features:
    features = Features()
    ids = _ids(entries)
    for number, entry in enumerate(map(as_object, reading.tracked(entries, "features")), 1):
        values = fields.stated(as_object(entry.get("properties")))
        values.pop("id", None)
        kind = str(values.pop("feature", None)).strip().lower()
        id_ = ids[number - 1]
        faults = [] if id_ else ["it has no id"]
        id_ = id_ or f"#{number}"
        if kind == "partition":
            features.partitions.append(_partition(id_, values, entry.get("geometry"), faults))
        elif kind == "door":
            features.doors.append(_door(id_, values, entry.get("geometry"), faults))
        elif kind == "poi":
            features.points.append(_point_of_interest(id_, values, entry.get("geometry"), faults))
        else:
            kind = "feature"
            faults.append('its property "feature" must be "partition", "door" or "poi"')
        features.faults += [f"{kind} {id_[:100]!r}: {fault}" for fault in faults]
        if values:
            reading.notes.skipped(f"{kind} properties that mean nothing here", *values)
    return features


def _ids(entries: list[Any]) -> list[str | None]:
    """A GIS tool moves ids into the properties, and may put row numbers in their place."""
    own, moved, sides = [], [], set()
    for entry in map(as_object, entries):
        values = fields.stated(as_object(entry.get("properties")))
        own.append(as_text(entry.get("id")))
        moved.append(as_text(values.get("id")))
        sides |= {as_text(values.get("from")), as_text(values.get("to"))}
    sides.discard(None)
    if len(sides.intersection(own)) > len(sides.intersection(moved)):
        own, moved = moved, own
    return [best or other for best, other in zip(moved, own, strict=True)]


def _partition(id_: str, values: JsonObject, geometry: Any, faults: list[str]) -> Partition:
    return Partition(
        id=id_,
        level=_level(values, faults),
        outline=_only_shape(geometry, Polygon, faults) or STAND_IN,
        **fields.take(fields.PARTITION, values, faults),
    )


def _door(id_: str, values: JsonObject, geometry: Any, faults: list[str]) -> Door:
    sides = fields.take(fields.SIDES, values, faults)
    return Door(
        id=id_,
        position=_position(values, geometry, faults),
        from_side=sides.get("from_side"),
        to_side=sides.get("to_side"),
        **fields.take(fields.DOOR, values, faults),
    )


def _point_of_interest(
    id_: str, values: JsonObject, geometry: Any, faults: list[str]
) -> PointOfInterest:
    return PointOfInterest(
        id=id_,
        position=_position(values, geometry, faults),
        **fields.take(fields.POINT_OF_INTEREST, values, faults),
    )


def _position(values: JsonObject, geometry: Any, faults: list[str]) -> Point:
    point = _only_shape(geometry, shapely.Point, faults) or shapely.Point(0, 0)
    x, y = shapely.get_coordinates(point)[0].tolist()
    return Point(x, y, _level(values, faults))


def _level(values: JsonObject, faults: list[str]) -> float:
    if "level" not in values:
        faults.append("it has no level")
    level: float = fields.take((fields.LEVEL,), values, faults).get("level", 0.0)
    return level


def _only_shape(geometry: Any, kind: type[Shape], faults: list[str]) -> Shape | None:
    try:
        shapes = shapes_of(geometry)
    except GeometryError as error:
        faults.append(f"it {error}")
        return None
    if len(shapes) > 1 and all(isinstance(shape, Polygon) and shape.is_valid for shape in shapes):
        shapes = list(polygons_in(shapely.union_all(shapes)))
    if len(shapes) == 1 and isinstance(shapes[0], kind):
        return shapes[0]
    found = f"a {shapes[0].geom_type}" if len(shapes) == 1 else f"{len(shapes)} separate parts"
    faults.append(f"its geometry must be one {kind.__name__}, not {found}")
    return None
