"""Connections to the file, and its format."""

import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from threading import Lock

from graphstore.database import FORMAT, T, Transaction
from graphstore.errors import StoreFormatError, StoreUnavailableError, unknown_format
from graphstore.head import Head
from graphstore.sqlite.transaction import SqliteTransaction

_APPLICATION_ID = int.from_bytes(b"crwd")
_CACHE_KIB = 16_000
_WAL_BYTES_KEPT = 2**26


class SqliteDatabase:
    """In write-ahead mode, so that readers never wait, even for another process's load."""

    def __init__(self, path: Path, timeout: float) -> None:
        self.description = f"the SQLite file {path}"
        self._path = path.absolute()
        self._timeout = timeout
        self._idle: list[sqlite3.Connection] = []
        self._closed = False
        self._pooling = Lock()
        # SQLite's own wait polls, and so lets one thread starve another.
        self._writing = Lock()

    def heads(self) -> list[Head]:
        with self._transaction("BEGIN") as connection:
            rows = connection.execute("SELECT venue, head FROM venues").fetchall()
        return [Head.from_json(*row) for row in rows]

    def run(self, venue_id: str, work: Callable[[Transaction], T], *, write: bool) -> T:
        with self._write() if write else self._transaction("BEGIN") as connection:
            return work(SqliteTransaction(connection, venue_id))

    def most_reports(self) -> int:
        return sys.maxsize

    def close(self) -> None:
        with self._pooling:
            self._closed = True
            while self._idle:
                self._idle.pop().close()

    @contextmanager
    def _write(self) -> Iterator[sqlite3.Connection]:
        give_up = time.monotonic() + self._timeout
        if not self._writing.acquire(timeout=self._timeout):
            raise self._busy()
        try:
            with self._transaction("BEGIN IMMEDIATE", give_up - time.monotonic()) as connection:
                yield connection
        finally:
            self._writing.release()

    @contextmanager
    def _transaction(self, begin: str, wait: float | None = None) -> Iterator[sqlite3.Connection]:
        try:
            with self._connection() as connection:
                connection.execute(f"PRAGMA busy_timeout = {(wait or self._timeout) * 1000:.0f}")
                connection.execute(begin)
                with connection:
                    yield connection
        except sqlite3.DatabaseError as error:
            raise self._explained(error) from None

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with self._pooling:
            idle = self._idle.pop() if self._idle else None
        connection = idle or self._connect()
        try:
            yield connection
        finally:
            with self._pooling:
                if self._closed:
                    connection.close()
                else:
                    self._idle.append(connection)

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            self._path, self._timeout, isolation_level=None, check_same_thread=False
        )
        try:
            found = self._format(connection)
            # A copy that `VACUUM INTO` made is not in this mode.
            self._switch_to_wal(connection)
            if found < FORMAT:
                self._upgrade(connection)
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
            connection.execute(f"PRAGMA journal_size_limit = {_WAL_BYTES_KEPT}")
        except BaseException:
            connection.close()
            raise
        return connection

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

    def _upgrade(self, connection: sqlite3.Connection) -> None:
        connection.execute("BEGIN IMMEDIATE")
        with connection:
            for number in range(self._format(connection) + 1, FORMAT + 1):
                script = files(__package__).joinpath(f"format_{number}.sql").read_text()
                for statement in script.split(";"):
                    connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {FORMAT}")

    def _switch_to_wal(self, connection: sqlite3.Connection) -> None:
        # When two processes create the file at once, this fails without the usual wait.
        give_up = time.monotonic() + self._timeout
        while True:
            try:
                connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if not _is(error, "SQLITE_BUSY") or time.monotonic() > give_up:
                    raise
                time.sleep(0.01)

    def _explained(self, error: sqlite3.DatabaseError) -> Exception:
        if _is(error, "SQLITE_BUSY"):
            return self._busy()
        if _is(error, "SQLITE_NOTADB"):
            return self._foreign()
        return StoreUnavailableError(f"cannot use {self.description}: {error}")

    def _busy(self) -> Exception:
        return StoreUnavailableError(
            f"{self.description} stayed busy with another write for {self._timeout:g} s"
        )

    def _foreign(self) -> Exception:
        return StoreFormatError(f"{self._path} is not a crowdpath store; it was left as it is")


def _is(error: sqlite3.Error, name: str) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(name)
