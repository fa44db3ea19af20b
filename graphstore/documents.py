"""Plans and closures as stored: compressed JSON, named after the model's own fields."""

import dataclasses
import json
import zlib
from collections.abc import Callable, Iterable
from datetime import datetime, time
from enum import Enum
from typing import Any

import shapely

from crowdmodel.venue import Venue
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Closure, Coordinates, CrowdType, Door, Model, Partition, Point


def plan_to_bytes(venue: Venue) -> bytes:
    return _dump(venue)


def plan_from_bytes(blob: bytes) -> Venue:
    return Venue(**_parsed(json.loads(zlib.decompress(blob))))


def closures_to_bytes(closures: Iterable[Closure]) -> bytes:
    return _dump(list(closures))


def closures_from_bytes(blob: bytes) -> tuple[Closure, ...]:
    return tuple(Closure(**_parsed(fields)) for fields in json.loads(zlib.decompress(blob)))


def _dump(value: object) -> bytes:
    return zlib.compress(json.dumps(value, default=_plain, separators=(",", ":")).encode())


def _plain(value: Any) -> object:
    match value:
        case Venue():
            return {**_stated(value), "level_names": list(value.level_names.items())}
        case Partition() | Door() | Point() | Closure():
            return _stated(value)
        case shapely.Polygon():
            return value.wkb_hex
        case OpeningHours():
            return value.text
        case Enum():
            return value.value
        case datetime() | time():
            return value.isoformat()
        case _:
            return value.item()  # NumPy's scalars


def _stated(part: Any) -> dict[str, object]:
    fields = ((field.name, getattr(part, field.name)) for field in dataclasses.fields(part))
    return {name: value for name, value in fields if value is not None or name.endswith("_side")}


def _parsed(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {name: _PARSERS[name](fields[name]) for name in fields.keys() & _PARSERS}


def _each(kind: Callable[..., object]) -> Callable[[Any], object]:
    return lambda parts: tuple(kind(**_parsed(fields)) for fields in parts)


_PARSERS: dict[str, Callable[[Any], object]] = {
    "partitions": _each(Partition),
    "doors": _each(Door),
    "closures": _each(Closure),
    "coordinates": Coordinates,
    "model": Model,
    "level_names": dict,
    "empty_at": time.fromisoformat,
    "outline": shapely.from_wkb,
    "crowd": CrowdType,
    "opening_hours": OpeningHours,
    "position": lambda fields: Point(**fields),
    "start": datetime.fromisoformat,
    "end": datetime.fromisoformat,
}
