"""The store, and whether it answers."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from graphstore import Store, StoreUnavailableError, VenueSummary

_log = logging.getLogger("crowdpath")

_SILENT_SECONDS = 3.0
"""A poll that takes this long shows a frozen store before its deadline does."""

_PAUSE_SECONDS = 0.3
"""After a failure, so that calls queued behind it do not each wait out a deadline."""


class StoreAccess:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._is_down = False
        self._polling_since = math.inf
        self._failed_at = -math.inf

    @property
    def answers(self) -> bool:
        return not self._is_down and time.monotonic() - self._polling_since < _SILENT_SECONDS

    @contextmanager
    def store(self) -> Iterator[Store]:
        """Fails at once while the store is known to be down."""
        if self._is_down or time.monotonic() - self._failed_at < _PAUSE_SECONDS:
            raise StoreUnavailableError("the store did not answer just now")
        try:
            yield self._store
        except StoreUnavailableError:
            self._failed_at = time.monotonic()
            raise

    def poll(self) -> list[VenueSummary] | None:
        """The stored venues, or None. It is how an outage, and its end, are noticed."""
        self._polling_since = time.monotonic()
        try:
            venues = self._store.venues()
        except Exception as error:
            if not self._is_down:
                _log.error("answering from memory, as the store fails", exc_info=error)
            self._is_down = True
            return None
        finally:
            self._polling_since = math.inf
        if self._is_down:
            _log.info("the store answers again")
        self._is_down = False
        return venues
