"""The optional properties of the venue file, in one table each for the reader and the writer."""

import json
import re
from collections.abc import Callable, Mapping
from datetime import datetime, time
from enum import Enum
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Coordinates, CrowdType, Model
from loaders.files.json_files import JsonObject, as_text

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


def _category(value: Any) -> str:
    """The categories that change a route count in any letter case."""
    word = _text(value).strip().lower()
    known = ("room", "corridor", "stairs", "escalator", "elevator", "ramp", "movingwalkway")
    return word if word in known else _text(value)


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


LEVEL = Field("level", "level", _number)
SIDES = (Field("from", "from_side", _text), Field("to", "to_side", _text))

_ACCESS = (
    Field("stepFree", "step_free", _flag),
    Field("staffOnly", "staff_only", _flag),
    Field("openingHours", "opening_hours", _hours),
    Field("inferred", "inferred", _flag),
)
PARTITION = (
    Field("name", "name", _text),
    Field("category", "category", _category),
    Field("crowd", "crowd", _one_of(CrowdType)),
    Field("area", "area", _number),
    Field("capacity", "capacity", _number),
    Field("length", "length", _number),
    Field("lengthPerLevel", "length_per_level", _number),
    Field("speed", "speed", _number),
    Field("wait", "wait", _number),
    Field("secondsPerLevel", "seconds_per_level", _number),
    Field("longestStay", "longest_stay", _number),
    *_ACCESS,
)
DOOR = (
    Field("name", "name", _text),
    Field("oneway", "oneway", _flag),
    Field("reportInterval", "report_interval", _number),
    Field("width", "width", _number),
    Field("serviceRate", "service_rate", _number),
    *_ACCESS,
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
    Field("coordinates", "coordinates", _one_of(Coordinates)),
    Field("timezone", "timezone", _text),
    Field("maxDensity", "max_density", _number),
    Field("levels", "level_names", _level_names),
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
    text = json.dumps(value, ensure_ascii=not str(value).isprintable())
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
            return {str(to_json(level)): name for level, name in sorted(value.items())}
        case float() if value.is_integer():
            return int(value)
    return value
