"""What a message says, in its device's own terms."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from loaders.messages.message import Message

Values: TypeAlias = tuple[float | None, float | None]
"""People in and out; or, of a head count, people and their wait in seconds. None if not given."""


class Kind(StrEnum):
    """Of the kinds of flow that one message holds, the earliest here is counted."""

    PERIOD = "period"
    """People since the last message."""
    TOTAL = "total"
    """A running total."""
    PERSON = "person"
    """One message for each person."""
    HEAD_COUNT = "head-count"


class Measurement(NamedTuple):
    device: tuple[str, ...]
    """Each name that the message gives its device, the best first."""
    channel: tuple[str, ...]
    """Likewise for the line, zone or scenario."""
    kind: Kind
    time: datetime | None
    values: Values
    id: str = ""
    """Tells a second delivery from a second person."""


@dataclass(frozen=True)
class Format:
    read: Callable[[Message], list[Measurement] | None]
    """It gives None for a message of another format, and nothing for one with no count."""
    shape: str
    """What tells its messages, for the error about one that does not fit."""
    ways: tuple[bool, bool] = (True, True)
    """Whether a channel counts in, and whether it counts out."""
    counts_persons: bool = False
    """Whether messages for single people count unasked. Vendors repeat them in other reports."""
