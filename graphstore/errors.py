"""What can go wrong with a store. No message holds a query or a password."""

import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from crowdmodel.errors import CrowdpathError, NotFoundError

T = TypeVar("T")

_MOST_ATTEMPTS = 10


class StoreUnavailableError(CrowdpathError):
    """The store did not do what was asked. Asking again is always safe."""


class StoreRefusedError(StoreUnavailableError):
    """The store works, but cannot do this very thing. Asking again will not help."""


class LongWriteError(CrowdpathError):
    """A write that was to be quick would take long. Nothing was stored."""


class OvertakenError(Exception):
    """Another write has undone what some long work had prepared, so that work starts again."""


class StoreFormatError(CrowdpathError):
    """The store holds something that this release cannot read."""


class TornReadError(StoreFormatError):
    """The parts of a venue do not fit together. Under the venue's lock, that means damage."""

    def __init__(self, venue_id: str, what: str) -> None:
        super().__init__(f"the store is damaged: venue {venue_id!r} has lost {what}")


@contextmanager
def decoding(venue_id: str, what: str) -> Iterator[None]:
    """Neither database notices a flipped bit inside a value."""
    try:
        yield
    except (zlib.error, json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError):
        raise TornReadError(venue_id, what) from None


def retrying(venue_id: str, attempt: Callable[[], T]) -> T:
    """Start long work again while other writes overtake it."""
    for _ in range(_MOST_ATTEMPTS):
        with suppress(OvertakenError):
            return attempt()
    raise StoreUnavailableError(
        f"venue {venue_id!r} kept changing under this work; "
        "try again when its other loads or its pruning are over"
    )


def no_venue(venue_id: str) -> NotFoundError:
    return NotFoundError(f"there is no venue {venue_id!r}")


def unknown_format(store: str, found: object, known: int) -> StoreFormatError:
    return StoreFormatError(
        f"{store} has store format {found}, and this release of crowdpath knows only "
        f"formats up to {known}; use the release that wrote it"
    )
