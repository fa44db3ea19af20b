"""The driver, with a deadline on every exchange.

The driver's own timeouts do not cover a server that has frozen with a connection open. Its
asynchronous form can be cancelled at any point, so that one runs here, on a thread of its own.
"""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import CancelledError
from pathlib import Path
from threading import Lock, Thread
from typing import Any, Protocol

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from graphstore.database import T
from graphstore.errors import StoreUnavailableError
from graphstore.neo4j.address import driver_options, shown_address
from graphstore.neo4j.failures import explained, is_worth_retrying

_CONNECT_SECONDS = 20.0
_RETRY_PAUSES = (0.0, 0.1, 0.4)
_TIMEOUTS_A_TRANSACTION = 60
"""The server then ends it, which frees the lock of a client that has vanished."""

# Its warnings repeat what our errors say, and some quote the query.
logging.getLogger("neo4j").setLevel(logging.CRITICAL)


class Query(Protocol):
    def __call__(self, cypher: str, /, **parameters: object) -> list[list[Any]]: ...


class Connection:
    def __init__(
        self,
        uri: str,
        credentials: tuple[str, str] | None,
        database: str | None,
        trusted_certificate: Path | None,
        timeout: float,
    ) -> None:
        self.description = f"Neo4j at {shown_address(uri)}"
        self._timeout = timeout
        self._driver = neo4j.AsyncGraphDatabase.driver(
            auth=credentials,
            notifications_min_severity="OFF",
            telemetry_disabled=True,
            **driver_options(uri, trusted_certificate),
        )
        # With bookmarks, a cluster's reader is never behind what this process has seen.
        bookmarks = neo4j.AsyncGraphDatabase.bookmark_manager()
        self._session_options: dict[str, Any] = {
            "database": database,
            "bookmark_manager": bookmarks,
        }
        self._closed = False
        self._closing = Lock()
        self._loop = asyncio.new_event_loop()
        self._thread = Thread(target=self._loop.run_forever, name="neo4j", daemon=True)
        self._thread.start()

    def transact(self, work: Callable[[Query], T], *, write: bool, patience: float = 0) -> T:
        """Runs `work` again after a stale connection, a deadlock or a change of leader."""
        timeout = max(self._timeout, patience)
        started, pauses = time.monotonic(), list(_RETRY_PAUSES)
        while True:
            try:
                return self._attempt(work, write, timeout)
            except (Neo4jError, DriverError, OSError) as error:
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

    async def _shut_down(self) -> None:
        pending = asyncio.all_tasks() - {asyncio.current_task()}
        for task in pending:
            task.cancel()
        await asyncio.gather(*pending, return_exceptions=True)
        await self._driver.close()

    def _attempt(self, work: Callable[[Query], T], write: bool, timeout: float) -> T:
        async def begin() -> tuple[neo4j.AsyncSession, neo4j.AsyncTransaction]:
            mode = neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS
            session = self._driver.session(default_access_mode=mode, **self._session_options)
            try:
                limit = _TIMEOUTS_A_TRANSACTION * timeout
                return session, await session.begin_transaction(timeout=limit)
            except BaseException:
                session.cancel()
                raise

        def query(cypher: str, /, **parameters: object) -> list[list[Any]]:
            async def run() -> list[list[Any]]:
                return await (await transaction.run(cypher, parameters)).values()

            return self._await(run, timeout)

        async def commit() -> None:
            await transaction.commit()
            await session.close()

        session, transaction = self._await(begin, min(timeout, _CONNECT_SECONDS))
        try:
            result = work(query)
            self._await(commit, timeout)
        except BaseException:
            self._abandon(session)
            raise
        return result

    def _abandon(self, session: neo4j.AsyncSession) -> None:
        """Roll back without waiting for it. If that fails, dropping the connection does it too."""

        async def roll_back() -> None:
            try:
                await asyncio.wait_for(session.close(), self._timeout)
            except (Neo4jError, DriverError, OSError):
                session.cancel()

        with self._closing:
            if not self._closed:
                asyncio.run_coroutine_threadsafe(roll_back(), self._loop)

    def _await(self, step: Callable[[], Awaitable[T]], seconds: float) -> T:
        async def run() -> T:
            return await step()

        with self._closing:
            if self._closed:
                raise StoreUnavailableError(f"the connection to {self.description} is closed")
            future = asyncio.run_coroutine_threadsafe(run(), self._loop)
        try:
            return future.result(seconds)
        except (TimeoutError, CancelledError):
            raise StoreUnavailableError(
                f"{self.description} gave no answer within {seconds:g} s; "
                "it may be down, or busy with a long write to this venue"
            ) from None
        finally:
            future.cancel()
