"""A message as it came, by webhook or MQTT, and its body within the limits of size and nesting."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import orjson

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.instants import Millis, now
from loaders.files.json_files import MAX_NESTING

MOST_BYTES = 1_000_000
MOST_REPORTS = 10_000


@dataclass(frozen=True)
class Message:
    topic: str
    """For a webhook, the part of the path after the format."""
    payload: bytes
    format: str | None = None
    """Named by a webhook's path. Over MQTT, each format tells its own messages."""
    is_retained: bool = False
    """A broker's copy of an old message, given to whoever subscribes."""
    arrival: Millis = field(default_factory=now)

    @property
    def address(self) -> str:
        """For the log."""
        return self.topic if self.format is None else f"/{self.format}/{self.topic}".rstrip("/")

    @cached_property
    def text(self) -> str:
        if len(self.payload) > MOST_BYTES:
            raise too_large()
        try:
            return self.payload.decode(json.detect_encoding(self.payload)).strip()
        except UnicodeDecodeError:
            return self.payload.decode("cp1252", errors="replace").strip()

    @cached_property
    def body(self) -> Any:
        """A JSON object or list, or else the bare text."""
        text = self.text
        if not text.startswith(("{", "[")):
            return text
        try:
            document = orjson.loads(text)
        except orjson.JSONDecodeError as error:
            raise InvalidInputError(f"the payload is not JSON ({error})") from None
        if text.count("{") + text.count("[") > MAX_NESTING and _is_too_deep(document):
            raise too_deep()
        return document


def too_large() -> LimitExceededError:
    return LimitExceededError(f"the limit is {MOST_BYTES:,} bytes in a message")


def too_deep() -> LimitExceededError:
    return LimitExceededError(f"the limit is {MAX_NESTING} levels of nesting in a message")


def too_many() -> LimitExceededError:
    return LimitExceededError(f"the limit is {MOST_REPORTS:,} reports in a message")


def _is_too_deep(document: Any) -> bool:
    level = [document]
    for _ in range(MAX_NESTING):
        inner = (each.values() if isinstance(each, dict) else each for each in level)
        level = [value for values in inner for value in values if isinstance(value, dict | list)]
    return bool(level)
