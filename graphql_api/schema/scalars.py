"""Times that must carry an offset, and GeoJSON."""

import math
import re
from datetime import UTC, datetime
from typing import Any, NewType

import strawberry
from graphql import GraphQLError
from strawberry.types.scalar import ScalarDefinition

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import DAY, NEVER, SECOND, Millis, to_datetime

GeoJSON = NewType("GeoJSON", dict[str, Any])

_RFC_3339 = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:[0-5]\d)", re.ASCII)


def time_if_any(time: Millis) -> datetime | None:
    return None if time == NEVER else to_datetime(time)


def figure_if_any(figure: float) -> float | None:
    return None if math.isnan(figure) else figure


def check_order(first: Millis, last: Millis, names: tuple[str, str]) -> None:
    """It states both times, as either may be a default."""
    if last < first:
        start, end = (_format_time(to_datetime(time)) for time in (first, last))
        raise InvalidInputError(f"{names[1]} ({end}) must not be before {names[0]} ({start})")


def times_between(
    first: Millis, last: Millis, step_seconds: float, names: tuple[str, str]
) -> range:
    if not SECOND <= step_seconds * SECOND <= 366 * DAY:
        raise InvalidInputError(f"step must be from a second to a year, not {step_seconds:g} s")
    check_order(first, last, names)
    return range(first, last + 1, round(step_seconds * SECOND))


def _parse_time(text: object) -> datetime:
    if not isinstance(text, str) or not _RFC_3339.fullmatch(text.upper()):
        raise GraphQLError("a DateTime needs a date, a time and an offset: 2026-03-02T10:00:00Z")
    try:
        return datetime.fromisoformat(text.upper()).astimezone(UTC)
    except (ValueError, OverflowError) as error:
        raise GraphQLError(f"there is no such DateTime: {error}") from None


def _format_time(time: datetime) -> str:
    return time.astimezone(UTC).isoformat().replace("+00:00", "Z")


SCALARS: dict[object, ScalarDefinition] = {
    datetime: strawberry.scalar(
        name="DateTime",
        description="An RFC 3339 time, which must carry an offset. Answers are in UTC.",
        parse_value=_parse_time,
        serialize=_format_time,
    ),
    GeoJSON: strawberry.scalar(
        name="GeoJSON",
        description="A GeoJSON object (RFC 7946), in the venue's own coordinates.",
    ),
}
