"""Writes a venue file that reads back as an equal venue."""

import dataclasses
import json
from collections.abc import Iterator
from pathlib import Path

import shapely

from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure, Door, Partition, PointOfInterest
from loaders.files.json_files import JsonObject
from loaders.plans.venue_file import fields
from loaders.plans.writing import whole_file

_DEFAULTS: dict[type, JsonObject] = {
    kind: {
        field.name: {} if field.default_factory is dict else field.default
        for field in dataclasses.fields(kind)
    }
    for kind in (Partition, Door, PointOfInterest, Closure)
}


def write_venue(venue: Venue, path: Path, *, with_model: bool = True) -> None:
    """One feature a line, so that files diff well. The file appears whole or not at all.

    Without its model, loading the file leaves a stored venue on the model that it has.
    """
    header = {key: value for key, value in _header(venue).items() if with_model or key != "model"}
    with whole_file(path) as file:
        file.write(f'{{"type": "FeatureCollection", "venue": {_dumps(header)}, "features": [')
        for index, feature in enumerate(_features(venue)):
            file.write(f"{',' if index else ''}\n{_dumps(feature)}")
        file.write("\n]}\n")


def _header(venue: Venue) -> JsonObject:
    header: JsonObject = {"format": fields.FORMAT}
    for key, attribute, _ in fields.VENUE:
        if value := getattr(venue, attribute):
            header[key] = fields.to_json(value)
    if venue.closures:
        header["closures"] = [_stated(closure, fields.CLOSURE) for closure in venue.closures]
    return header


def _features(venue: Venue) -> Iterator[JsonObject]:
    yield from map(_partition, venue.partitions)
    yield from map(_door, venue.doors)
    yield from map(_point_of_interest, venue.points_of_interest)


def _partition(partition: Partition) -> JsonObject:
    properties = {"feature": "partition", **_stated(partition, (fields.LEVEL, *fields.PARTITION))}
    rings = [
        shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(partition.outline)
    ]
    return _feature(partition.id, properties, {"type": "Polygon", "coordinates": rings})


def _door(door: Door) -> JsonObject:
    sides = {"from": door.from_side, "to": door.to_side}
    return _point("door", door, sides | _stated(door, fields.DOOR))


def _point_of_interest(point: PointOfInterest) -> JsonObject:
    return _point("poi", point, _stated(point, fields.POINT_OF_INTEREST))


def _point(kind: str, feature: Door | PointOfInterest, stated: JsonObject) -> JsonObject:
    at = feature.position
    properties = {"feature": kind, "level": fields.to_json(at.level), **stated}
    return _feature(feature.id, properties, {"type": "Point", "coordinates": [at.x, at.y]})


def _feature(id_: str, properties: JsonObject, geometry: JsonObject) -> JsonObject:
    return {"type": "Feature", "id": id_, "properties": properties, "geometry": geometry}


def _stated(part: object, table: tuple[fields.Field, ...]) -> JsonObject:
    defaults = _DEFAULTS[type(part)]
    return {
        key: fields.to_json(value)
        for key, attribute, _ in table
        if (value := getattr(part, attribute)) != defaults[attribute]
    }


def _dumps(value: JsonObject) -> str:
    # `float` turns numpy's numbers into plain ones.
    return json.dumps(value, ensure_ascii=False, allow_nan=False, default=float)
