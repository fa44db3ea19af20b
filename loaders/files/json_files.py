"""JSON within a limit of nesting, and the forgiving reading of its values."""

import json
from typing import Any

import numpy as np

from crowdmodel.errors import InvalidInputError, LimitExceededError

MAX_NESTING = 64

JsonObject = dict[str, Any]

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def parse_json(text: str, place: str) -> Any:
    if not text.strip():
        raise InvalidInputError(f"{place} is empty")
    if _nesting(text) > MAX_NESTING:
        raise LimitExceededError(f"{place} is nested deeper than the limit of {MAX_NESTING} levels")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InvalidInputError(
            f"{place}, line {error.lineno}, column {error.colno}: broken JSON ({error.msg})"
        ) from None
    except ValueError:
        raise InvalidInputError(f"{place} holds a number with thousands of digits") from None


def features_of(document: Any, place: str) -> list[Any]:
    features = as_object(document).get("features")
    if not isinstance(features, list):
        raise InvalidInputError(f'{place} is no GeoJSON FeatureCollection: it has no "features"')
    return features


def as_object(value: Any) -> JsonObject:
    return value if isinstance(value, dict) else {}


def as_list(value: Any) -> list[Any]:
    """A lone value stands for a list of one."""
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def as_text(value: Any) -> str | None:
    """Text or a number, as text. GIS tools turn the id "12" into 12, or 12.0."""
    if isinstance(value, str):
        return value or None
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return str(value).removesuffix(".0")


def _nesting(text: str) -> int:
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), dtype=np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(quotes) | quotes)]
    opening = (brackets == ord("[")) | (brackets == ord("{"))
    return int(np.cumsum(np.where(opening, np.int8(1), np.int8(-1)), dtype=np.int32).max(initial=0))
