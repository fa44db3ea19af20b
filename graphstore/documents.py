"""Plans and closures as stored: compressed JSON, named after the model's own fields."""

import dataclasses
import json
import zlib
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, time
from enum import Enum
from typing import Any

import shapely

from crowdmodel.venue import Venue
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import (
    Closure,
    Coordinates,
    CrowdType,
    Door,
    Model,
    Partition,
    Point,
    PointOfInterest,
)

_BY_LEVEL = ("level_names", "level_names_by_language")
_OMITTED_IF_EMPTY = frozenset({"names", "other_names", "keywords", "properties"})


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
            # JSON would turn the levels, as keys, into text.
            by_level = {name: list(getattr(value, name).items()) for name in _BY_LEVEL}
            return _stated(value) | by_level
        case Partition() | Door() | PointOfInterest() | Point() | Closure():
            return _stated(value)
        case shapely.Polygon() | shapely.LineString():
            return value.wkb_hex
        case OpeningHours():
            return value.text
        case Enum():
            return value.value
        case datetime() | time():
            return value.isoformat()
        case Mapping():
            return dict(value)
        case _:
            return value.item()  # NumPy's scalars


def _stated(part: Any) -> dict[str, object]:
    fields = ((field.name, getattr(part, field.name)) for field in dataclasses.fields(part))
    return {name: value for name, value in fields if _is_stated(name, value)}


def _is_stated(name: str, value: object) -> bool:
    if name in _OMITTED_IF_EMPTY:
        return bool(value)
    return value is not None or name.endswith("_side")


def _parsed(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {name: _PARSERS[name](fields[name]) for name in fields.keys() & _PARSERS}


def _each(kind: Callable[..., object]) -> Callable[[Any], object]:
    return lambda parts: tuple(kind(**_parsed(fields)) for fields in parts)


_PARSERS: dict[str, Callable[[Any], object]] = {
    "partitions": _each(Partition),
    "doors": _each(Door),
    "points_of_interest": _each(PointOfInterest),
    "closures": _each(Closure),
    "coordinates": Coordinates,
    "model": Model,
    **dict.fromkeys(_BY_LEVEL, dict),
    "other_names": tuple,
    "keywords": tuple,
    "span": shapely.from_wkb,
    "empty_at": time.fromisoformat,
    "outline": shapely.from_wkb,
    "crowd": CrowdType,
    "opening_hours": OpeningHours,
    "position": lambda fields: Point(**fields),
    "start": datetime.fromisoformat,
    "end": datetime.fromisoformat,
}
