"""The driver, with a deadline on every exchange.

The driver's own timeouts do not cover a server that has frozen with a connection open. Its
asynchronous form can be cancelled at any point, so that one runs here, on a thread of its own.
"""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from queue import Empty
from threading import Lock, Thread
from typing import Protocol

import neo4j
from neo4j.exceptions import ConfigurationError, DriverError, Neo4jError

from graphstore.database import T
from graphstore.errors import StoreUnavailableError
from graphstore.neo4j.address import driver_options, faulty_uri, shown_address
from graphstore.neo4j.driver_transaction import DriverTransaction, Rows
from graphstore.neo4j.failures import explained, is_worth_retrying, ran_out_of_time

_RETRY_PAUSES = (0.0, 0.1, 0.4)
_CLOSE_SECONDS = 2
_TIMEOUTS_A_TRANSACTION = 60
_LOCK_SECONDS = 5.0
"""The server ends a write after so long, which frees the lock of a client that has stopped. A
client that is merely slow tries again, with twice as long each time."""

# Its warnings repeat what our errors say, and some quote the query.
logging.getLogger("neo4j").setLevel(logging.CRITICAL)


class RunCypher(Protocol):
    def __call__(self, cypher: str, /, **parameters: object) -> Rows: ...


class Neo4jConnection:
    def __init__(
        self,
        uri: str,
        credentials: tuple[str, str] | None,
        database: str | None,
        trusted_certificate: Path | None,
        timeout: float,
    ) -> None:
        self.description = f"Neo4j at {shown_address(uri)}"
        self._database, self._timeout = database, timeout
        options = driver_options(uri, trusted_certificate)
        try:
            self._driver = neo4j.AsyncGraphDatabase.driver(
                auth=credentials,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
                **options,
            )
        except ConfigurationError:
            raise faulty_uri() from None
        # With bookmarks, a cluster's reader is never behind what this process has seen.
        self._bookmarks = neo4j.AsyncGraphDatabase.bookmark_manager()
        self.interruptions = 0
        self._closed = False
        self._closing = Lock()
        self._loop = asyncio.new_event_loop()
        self._thread = Thread(target=self._loop.run_forever, name="neo4j", daemon=True)
        self._thread.start()

    def transact(
        self,
        work: Callable[[RunCypher], T],
        *,
        write: bool,
        patience: float = 0,
        takes_lock: bool = False,
    ) -> T:
        """Runs `work` again after a stale connection, a deadlock or a change of leader."""
        timeout = max(self._timeout, patience)
        longest = _TIMEOUTS_A_TRANSACTION * timeout
        limit = min(_LOCK_SECONDS, longest) if takes_lock else longest
        started, pauses = time.monotonic(), list(_RETRY_PAUSES)
        while True:
            try:
                with self._begin(write, timeout, limit) as transaction:
                    return work(transaction.query)
            except (Empty, CancelledError):
                self._note_interruption()
                raise StoreUnavailableError(
                    f"{self.description} gave no answer in time; "
                    "it may be down, or busy with a write to this venue"
                ) from None
            except (Neo4jError, DriverError, OSError) as error:
                if ran_out_of_time(error) and limit < longest:
                    limit *= 2
                    continue
                self._note_interruption()
                in_time = time.monotonic() - started < timeout / 8
                if not (pauses and in_time and is_worth_retrying(error)):
                    raise explained(error, self.description) from None
                time.sleep(pauses.pop(0))

    def close(self) -> None:
        with self._closing:
            if self._closed:
                return
            self._closed = True
        asyncio.run_coroutine_threadsafe(self._shut_down(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def _note_interruption(self) -> None:
        # A database that was restored meanwhile would wait for ever to reach our bookmarks.
        self._bookmarks = neo4j.AsyncGraphDatabase.bookmark_manager()
        self.interruptions += 1

    def _begin(self, write: bool, timeout: float, limit: float) -> DriverTransaction:
        def open_session() -> neo4j.AsyncSession:
            return self._driver.session(
                default_access_mode=neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS,
                database=self._database,
                bookmark_manager=self._bookmarks,
            )

        with self._closing:
            if self._closed:
                raise StoreUnavailableError(f"the connection to {self.description} is closed")
            return DriverTransaction(self._loop, open_session, timeout, limit)

    async def _shut_down(self) -> None:
        pending = asyncio.all_tasks() - {asyncio.current_task()}
        for task in pending:
            task.cancel()
        await asyncio.gather(*pending, return_exceptions=True)
        with suppress(TimeoutError):
            await asyncio.wait_for(self._driver.close(), _CLOSE_SECONDS)
