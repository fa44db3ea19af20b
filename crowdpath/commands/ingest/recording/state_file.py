"""An SQLite file in the state folder."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import monotonic, sleep
from typing import Any

from graphstore import StoreUnavailableError

_PATIENCE = 30.0
"""Seconds. Another process holds the journal for as long as it waits for the store."""


class StateFile:
    """A commit is on the disk when it returns. A failure counts as the store being away."""

    def __init__(self, path: Path, schema: str) -> None:
        self._path = path
        with self._failing_as_store():
            self._connection = sqlite3.connect(
                path, _PATIENCE, isolation_level=None, check_same_thread=False
            )
            self._use_write_ahead_log()
            self._connection.executescript(f"PRAGMA synchronous = FULL; {schema}")

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """It begins with its first statement, so one that has none holds up nobody."""
        with self._failing_as_store(), self._connection:
            yield

    def execute(self, statement: str, values: Sequence[Any] = ()) -> sqlite3.Cursor:
        if not self._connection.in_transaction:
            self._connection.execute("BEGIN IMMEDIATE")
        return self._connection.execute(statement, values)

    def _use_write_ahead_log(self) -> None:
        """SQLite does not wait here by itself, if another process is making the same file."""
        give_up = monotonic() + _PATIENCE
        while True:
            try:
                self._connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorname != "SQLITE_BUSY" or monotonic() > give_up:
                    raise
                sleep(0.01)

    @contextmanager
    def _failing_as_store(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            raise StoreUnavailableError(f"cannot use {self._path} ({error})") from None
