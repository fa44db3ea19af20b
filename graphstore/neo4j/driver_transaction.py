"""One transaction: a task on the driver's loop, which an ordinary thread talks to."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, Literal, Self, TypeAlias

import neo4j

Rows: TypeAlias = list[list[Any]]
_Request: TypeAlias = tuple[str, dict[str, object]] | Literal["commit", "rollback"]

_CONNECT_SECONDS = 20.0


class DriverTransaction:
    """A context manager that commits. Each wait raises `queue.Empty` after `timeout` seconds.

    The server ends the transaction after `limit` seconds, even if this process has stopped.
    """

    def __init__(
        self,
        loop: asyncio.AbstractEventLoop,
        open_session: Callable[[], neo4j.AsyncSession],
        timeout: float,
        limit: float,
    ) -> None:
        self._loop, self._timeout, self._limit = loop, timeout, limit
        self._requests: asyncio.Queue[_Request] = asyncio.Queue()
        self._answers: SimpleQueue[Rows | Future[Rows]] = SimpleQueue()
        self._task = asyncio.run_coroutine_threadsafe(self._run(open_session), loop)
        self._task.add_done_callback(self._answers.put)

    def __enter__(self) -> Self:
        self._answer(min(self._timeout, _CONNECT_SECONDS))
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        self._send("rollback" if failure else "commit")
        if not failure:
            self._answer(self._timeout)

    def query(self, cypher: str, /, **parameters: object) -> Rows:
        self._send((cypher, parameters))
        return self._answer(self._timeout)

    def _send(self, request: _Request) -> None:
        # A loop that has closed has cancelled the task first, and that is the answer.
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._requests.put_nowait, request)

    def _answer(self, seconds: float) -> Rows:
        try:
            answer = self._answers.get(timeout=seconds)
        except BaseException:
            self._task.cancel()
            raise
        return answer.result() if isinstance(answer, Future) else answer

    async def _run(self, open_session: Callable[[], neo4j.AsyncSession]) -> Rows:
        session = open_session()
        try:
            transaction = await session.begin_transaction(timeout=self._limit)
            self._answers.put([])
            while isinstance(request := await self._requests.get(), tuple):
                self._answers.put(await (await transaction.run(*request)).values())
            if request == "commit":
                await transaction.commit()
            else:
                await asyncio.wait_for(transaction.rollback(), self._timeout)
            return []
        finally:
            # Drops the connection if the transaction is still open, so the server rolls it back.
            session.cancel()
            await session.close()
