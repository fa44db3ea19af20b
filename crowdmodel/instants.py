"""Report times are whole milliseconds since the epoch, so that they compare exactly."""

from datetime import UTC, datetime, timedelta
from time import time_ns
from typing import TypeAlias

from crowdmodel.errors import InvalidInputError

Millis: TypeAlias = int

NEVER: Millis = -(2**62)
"""Earlier than any report: the time of something that has not happened."""

SECOND: Millis = 1000
MINUTE: Millis = 60 * SECOND
HOUR: Millis = 60 * MINUTE
DAY: Millis = 24 * HOUR

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)

# Calendar arithmetic overflows near the years 1 and 9999, which unset clocks like to give.
EARLIEST: Millis = (_EPOCH.replace(year=1000) - _EPOCH) // _MILLISECOND
LATEST: Millis = (_EPOCH.replace(year=9000) - _EPOCH) // _MILLISECOND
OUT_OF_RANGE = "a time must lie between the years 1000 and 9000"


def now() -> Millis:
    return time_ns() // 1_000_000


def to_millis(time: datetime) -> Millis:
    if time.tzinfo is None:
        raise InvalidInputError(f"the time {time.isoformat()} needs an offset from UTC")
    return (time - _EPOCH) // _MILLISECOND


def to_datetime(time: Millis) -> datetime:
    return _EPOCH + int(time) * _MILLISECOND
