"""What became of a message."""

from concurrent.futures import Future
from enum import StrEnum
from typing import NamedTuple, TypeAlias


class Status(StrEnum):
    """The values label the metrics."""

    STORED = "stored"
    REJECTED = "rejected"
    """Something is wrong with the message."""
    IGNORED = "ignored"
    """It holds no count for us."""
    UNKNOWN = "unknown"
    """Its device is not in the devices file."""
    WRONG_TOKEN = "wrong_token"
    """It came with a login, but not with ours."""
    SET_ASIDE = "set_aside"
    """The store works but cannot take its reports, so they are kept in a file."""
    UNAVAILABLE = "unavailable"
    """The store is away. The message must be given again."""


class MessageOutcome(NamedTuple):
    status: Status
    error: Exception | None = None

    @property
    def cause(self) -> str:
        """On one line."""
        return " ".join(str(self.error or self.status).split())[:500]


Result: TypeAlias = MessageOutcome | Future[MessageOutcome]
"""A future if the message is safe in the backlog, and will be stored from there."""
