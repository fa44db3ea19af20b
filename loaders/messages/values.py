"""The numbers, times and names within messages. No error quotes a value: it might be a login."""

import re
from datetime import UTC, datetime
from typing import Any

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import EARLIEST, LATEST, to_millis
from loaders.files.json_files import JsonObject, as_list, as_object, as_text

FIRST_SET_CLOCK = datetime(2001, 1, 1, tzinfo=UTC)
"""A clock that was never set starts in 1970 or 2000."""

_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")
_NO_VALUE = ("", "unavailable", "unknown", "none", "null", "nan")
_MOST_EPOCH_SECONDS = 1e11
"""A larger number is in milliseconds, or in a finer unit yet."""
_SLASHED_DATE = re.compile(r"^([0-9]{4})/([0-9]{2})/")
_SHORT_OFFSET = re.compile(r"([-+])([0-9]:[0-9]{2})$")


def number(value: object, name: str) -> float | None:
    """Also from text, as some devices quote every value. None if there is no value."""
    value = _unquoted(value)
    if value is None or (isinstance(value, str) and value.strip().lower() in _NO_VALUE):
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InvalidInputError(f'"{name}" must be a number')
    return float(value)


def numbers(fields: JsonObject, first: str, second: str) -> tuple[float | None, float | None]:
    return number(fields.get(first), first), number(fields.get(second), second)


def instant(value: object, name: str) -> datetime | None:
    """Of an interval written `start/end`, the end. With no offset if the text gives none."""
    given: Any = _unquoted(value)
    if given is None or given == "":
        return None
    try:
        if isinstance(given, str):
            text = _SLASHED_DATE.sub(r"\1-\2-", given.strip().upper()).rpartition("/")[2]
            time = datetime.fromisoformat(_SHORT_OFFSET.sub(r"\g<1>0\2", text))
        else:
            for _ in ("milliseconds", "microseconds", "nanoseconds"):
                given = given / 1000 if given >= _MOST_EPOCH_SECONDS else given
            time = datetime.fromtimestamp(given, UTC)
    except (TypeError, ValueError, OverflowError, OSError):
        raise no_time(name) from None
    if EARLIEST <= to_millis(time.replace(tzinfo=UTC)) <= LATEST:
        return time
    # Such years come from unset clocks too, and calendar arithmetic overflows on them.
    return datetime.fromtimestamp(0, UTC)


def no_time(name: str) -> InvalidInputError:
    return InvalidInputError(
        f'"{name}" must be like "2026-03-02T10:00:00Z", or seconds or milliseconds since 1970'
    )


def names(*values: object) -> tuple[str, ...]:
    """Those of the values that are text or numbers, as text."""
    return tuple(name for value in values if (name := (as_text(value) or "").strip()))


def objects(value: object) -> list[JsonObject]:
    """The objects in a list, or a lone one."""
    return [each for each in as_list(value) if isinstance(each, dict)]


def within(value: object, *keys: str) -> JsonObject:
    """The object under these keys in turn. It is empty if one is missing."""
    for key in keys:
        value = as_object(value).get(key)
    return as_object(value)


def _unquoted(value: object) -> object:
    return float(value) if isinstance(value, str) and _NUMBER.fullmatch(value.strip()) else value
