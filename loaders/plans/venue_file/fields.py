"""The optional properties of the venue file, in one table each for the reader and the writer."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime, time
from enum import Enum
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import shapely
from shapely.geometry.base import BaseGeometry

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Coordinates, CrowdType, Model
from loaders.files.json_files import JsonObject, as_list, as_text, parse_json
from loaders.plans.geometry import shapes_of

FORMAT = 1

E = TypeVar("E", bound=Enum)

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Field(NamedTuple):
    key: str
    """In the file."""
    attribute: str
    """In the model."""
    parse: Callable[[Any], Any]
    """Raises a `ValueError` that says what the value must be."""


def _text(value: Any) -> str:
    if (text := as_text(value)) is None:
        raise ValueError("text")
    return text


def _number(value: Any) -> float:
    try:
        return float(_text(value))
    except ValueError:
        raise ValueError("a number") from None


def _flag(value: Any) -> bool:
    if (flag := _FLAGS.get(str(value).strip().lower().removesuffix(".0"))) is None:
        raise ValueError("true or false")
    return flag


def _one_of(choices: type[E]) -> Callable[[Any], E]:
    def parse(value: Any) -> E:
        try:
            return choices(str(value).strip().lower())
        except ValueError:
            raise ValueError(" or ".join(repr(choice.value) for choice in choices)) from None

    return parse


def _structure(value: Any) -> Any:
    """A GIS tool may save a list or an object as JSON text."""
    if isinstance(value, str) and value.lstrip().startswith(("[", "{")):
        with suppress(InvalidInputError, LimitExceededError):
            return parse_json(value, "")
    return value


def _texts(value: Any) -> tuple[str, ...]:
    value = _structure(value)
    if isinstance(value, str):
        return tuple(filter(None, map(str.strip, value.split(";"))))
    try:
        return tuple(each if each == "" else _text(each) for each in as_list(value))
    except ValueError:
        raise ValueError("a list of texts") from None


def _texts_by_key(value: Any) -> dict[str, str]:
    try:
        items = _structure(value).items()
        return {key: text if text == "" else _text(text) for key, text in items if text is not None}
    except (AttributeError, ValueError):
        raise ValueError('texts by key, such as {"de": "Halle"}') from None


def _line(value: Any) -> BaseGeometry:
    try:
        return shapes_of({"type": "LineString", "coordinates": _structure(value)})[0]
    except ValueError:
        raise ValueError("a line, such as [[0, 0], [0, 8]]") from None


def _hours(value: Any) -> OpeningHours:
    try:
        return OpeningHours(_text(value))
    except ValueError:
        raise ValueError("of the form 'Mo-Fr 08:00-18:00; Sa off'") from None


def _clock(value: Any) -> time:
    match = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", str(value).strip())
    if match is None:
        raise ValueError("a time of day such as '03:00'")
    return time(int(match[1]), int(match[2]), int(match[3] or 0))


def _instant(value: Any) -> datetime:
    try:
        return datetime.fromisoformat(_text(value).strip().upper())
    except ValueError:
        raise ValueError("a time such as '2026-03-02T18:00:00+01:00'") from None


def _level_names(value: Any) -> dict[float, str]:
    try:
        return {_number(level): _text(name) for level, name in value.items()}
    except (AttributeError, ValueError):
        raise ValueError('names by level, such as {"0": "Arrivals"}') from None


def _level_names_by_language(value: Any) -> dict[float, dict[str, str]]:
    try:
        return {_number(level): _texts_by_key(names) for level, names in value.items()}
    except (AttributeError, ValueError):
        raise ValueError('names by level and language, such as {"0": {"de": "Ankunft"}}') from None


LEVEL = Field("level", "level", _number)
SIDES = (Field("from", "from_side", _text), Field("to", "to_side", _text))

_NAMING = (
    Field("name", "name", _text),
    Field("names", "names", _texts_by_key),
    Field("otherNames", "other_names", _texts),
    Field("ref", "ref", _text),
    Field("keywords", "keywords", _texts),
    Field("properties", "properties", _texts_by_key),
)
_ACCESS = (
    Field("stepFree", "step_free", _flag),
    Field("staffOnly", "staff_only", _flag),
    Field("openingHours", "opening_hours", _hours),
    Field("inferred", "inferred", _flag),
)
PARTITION = (
    *_NAMING,
    Field("category", "category", _text),
    Field("crowd", "crowd", _one_of(CrowdType)),
    Field("area", "area", _number),
    Field("capacity", "capacity", _number),
    Field("length", "length", _number),
    Field("lengthPerLevel", "length_per_level", _number),
    Field("speed", "speed", _number),
    Field("wait", "wait", _number),
    Field("secondsPerLevel", "seconds_per_level", _number),
    Field("longestStay", "longest_stay", _number),
    Field("passThrough", "pass_through", _flag),
    *_ACCESS,
)
DOOR = (
    *_NAMING,
    Field("oneway", "oneway", _flag),
    Field("reportInterval", "report_interval", _number),
    Field("width", "width", _number),
    Field("serviceRate", "service_rate", _number),
    Field("sign", "sign", _text),
    Field("reverseSign", "reverse_sign", _text),
    Field("span", "span", _line),
    *_ACCESS,
)
POINT_OF_INTEREST = (
    *_NAMING,
    Field("category", "category", _text),
    Field("staffOnly", "staff_only", _flag),
)
CLOSURE = (
    Field("id", "id", _text),
    Field("door", "door", _text),
    Field("partition", "partition", _text),
    Field("from", "start", _instant),
    Field("until", "end", _instant),
    Field("reason", "reason", _text),
)
VENUE = (
    Field("id", "id", _text),
    Field("name", "name", _text),
    Field("names", "names", _texts_by_key),
    Field("coordinates", "coordinates", _one_of(Coordinates)),
    Field("timezone", "timezone", _text),
    Field("maxDensity", "max_density", _number),
    Field("levels", "level_names", _level_names),
    Field("levelNames", "level_names_by_language", _level_names_by_language),
    Field("emptyAt", "empty_at", _clock),
    Field("model", "model", _one_of(Model)),
)


@lru_cache(maxsize=1024)
def plain_key(key: str) -> str:
    """`stepFree`, `STEPFREE` and `step_free` are one key: tools change the spelling."""
    return re.sub(r"[\s_-]", "", key).lower()


def stated(properties: JsonObject) -> JsonObject:
    """By plain key, without the blanks that a GIS tool gives every unused column."""
    return {plain_key(key): value for key, value in properties.items() if value not in (None, "")}


def take(fields: tuple[Field, ...], values: JsonObject, faults: list[str]) -> dict[str, Any]:
    """Removes the fields from `values`, and gives them as the model's keyword arguments."""
    taken = {}
    for key, attribute, parse in fields:
        if (value := values.pop(plain_key(key), None)) is not None:
            try:
                taken[attribute] = parse(value)
            except ValueError as wanted:
                faults.append(f"{key} must be {wanted}, not {shown(value)}")
    return taken


def shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=not str(value).isprintable(), default=str)
    return text if len(text) <= 60 else f"{text[:57]}..."


def to_json(value: Any) -> Any:
    match value:
        case Enum():
            return value.value
        case OpeningHours():
            return value.text
        case datetime():
            return value.isoformat()
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case Mapping():
            return {str(to_json(key)): to_json(each) for key, each in sorted(value.items())}
        case BaseGeometry():
            return shapely.get_coordinates(value).tolist()
        case float() if value.is_integer():
            return int(value)
    return value
