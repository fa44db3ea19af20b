"""Connections to the file, and its format."""

import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from threading import Lock

from graphstore.database import FORMAT, T, Transaction
from graphstore.errors import (
    StoreFormatError,
    StoreRefusedError,
    StoreUnavailableError,
    unknown_format,
)
from graphstore.head import Head
from graphstore.sqlite.transaction import SqliteTransaction

_APPLICATION_ID = int.from_bytes(b"crwd")
_CACHE_KIB = 16_000
_WAL_BYTES_KEPT = 2**26
_POLL_SECONDS = 0.001
_REFUSALS = ("SQLITE_TOOBIG", "SQLITE_CONSTRAINT", "SQLITE_MISMATCH")


class SqliteDatabase:
    """In write-ahead mode, so that readers never wait, even for another process's load."""

    has_graph = False

    def __init__(self, path: Path, timeout: float) -> None:
        self.description = f"the SQLite file {path}"
        self._path = path.absolute()
        self._timeout = timeout
        self._idle: list[sqlite3.Connection] = []
        self._closed = False
        self._pooling = Lock()
        # So only one thread of this process polls for the file's lock.
        self._writing = Lock()

    def heads(self) -> list[Head]:
        with self._connection() as connection:
            rows = connection.execute("SELECT venue, head FROM venues").fetchall()
        return [Head.from_json(*row) for row in rows]

    def run(
        self, venue_id: str, work: Callable[[Transaction], T], *, write: bool, patience: float
    ) -> T:
        with self._connection() as connection:
            timeout = max(self._timeout, patience)
            with self._write(connection, timeout) if write else self._read(connection):
                return work(SqliteTransaction(connection, venue_id))

    def close(self) -> None:
        with self._pooling:
            self._closed = True
            while self._idle:
                self._idle.pop().close()

    @contextmanager
    def _read(self, connection: sqlite3.Connection) -> Iterator[None]:
        connection.execute("BEGIN")
        with connection:
            yield

    @contextmanager
    def _write(self, connection: sqlite3.Connection, timeout: float) -> Iterator[None]:
        give_up = time.monotonic() + timeout
        if not self._writing.acquire(timeout=timeout):
            raise self._busy()
        try:
            with connection:
                self._when_free(connection, "BEGIN IMMEDIATE", give_up)
                yield
        finally:
            self._writing.release()

    def _when_free(self, connection: sqlite3.Connection, statement: str, give_up: float) -> None:
        """SQLite's own wait looks only every 100 ms, and would miss the gaps between turns."""
        connection.execute("PRAGMA busy_timeout = 0")
        try:
            while True:
                try:
                    connection.execute(statement)
                    return
                except sqlite3.OperationalError as error:
                    if not _is(error, "SQLITE_BUSY") or time.monotonic() > give_up:
                        raise
                    time.sleep(_POLL_SECONDS)
        finally:
            connection.execute(f"PRAGMA busy_timeout = {self._timeout * 1000:.0f}")

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with self._pooling:
            idle = self._idle.pop() if self._idle else None
        try:
            connection = idle or self._connect()
            try:
                # A backup of an earlier format may have been restored since its last use.
                if idle and idle.execute("PRAGMA user_version").fetchone()[0] != FORMAT:
                    self._prepare(idle)
                yield connection
            finally:
                with self._pooling:
                    if self._closed:
                        connection.close()
                    else:
                        self._idle.append(connection)
        except sqlite3.DatabaseError as error:
            raise self._explained(error) from None

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            self._path, self._timeout, isolation_level=None, check_same_thread=False
        )
        try:
            self._prepare(connection)
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
            connection.execute(f"PRAGMA journal_size_limit = {_WAL_BYTES_KEPT}")
        except BaseException:
            connection.close()
            raise
        return connection

    def _prepare(self, connection: sqlite3.Connection) -> None:
        found = self._format(connection)
        # At every opening, as a copy that `VACUUM INTO` made is not in this mode.
        self._when_free(connection, "PRAGMA journal_mode = WAL", time.monotonic() + self._timeout)
        if found == FORMAT:
            return
        with self._write(connection, self._timeout):
            for number in range(self._format(connection) + 1, FORMAT + 1):
                script = files(__package__).joinpath(f"format_{number}.sql").read_text()
                for statement in script.split(";"):
                    connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {FORMAT}")

    def _format(self, connection: sqlite3.Connection) -> int:
        """0 while the file is empty."""
        application, version, tables = connection.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if application != _APPLICATION_ID and (application or tables):
            raise self._foreign()
        if application and not 1 <= version <= FORMAT:
            raise unknown_format(self.description, version, FORMAT)
        return int(version) if application else 0

    def _explained(self, error: sqlite3.DatabaseError) -> Exception:
        if _is(error, "SQLITE_BUSY"):
            return self._busy()
        if _is(error, "SQLITE_NOTADB"):
            return self._foreign()
        if _is(error, *_REFUSALS):
            return StoreRefusedError(f"{self.description} refuses this write: {error}")
        return StoreUnavailableError(f"cannot use {self.description}: {error}")

    def _busy(self) -> Exception:
        return StoreUnavailableError(f"{self.description} stayed busy with another write")

    def _foreign(self) -> Exception:
        return StoreFormatError(f"{self._path} is not a crowdpath store; it was left as it is")


def _is(error: sqlite3.Error, *names: str) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(names)
