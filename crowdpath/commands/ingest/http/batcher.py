"""One thread writes for all requests, so the pushes that wait share a transaction."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Event, Thread

from crowdpath.commands.ingest.intake import Intake
from crowdpath.commands.ingest.logbook import log
from crowdpath.commands.ingest.outcomes import MessageOutcome, Result, Status
from crowdpath.commands.ingest.recording import Decoded
from graphstore import StoreUnavailableError

_MOST_AT_ONCE = 1000
_MOST_WAITING = 10_000
_BACKLOG_SECONDS = 30

_Push = tuple[Decoded, Future[Result]]


class Batcher:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._waiting: SimpleQueue[_Push] = SimpleQueue()
        self._stopping = Event()
        self._failure: Exception | None = None

    @contextmanager
    def running(self, on_failure: Callable[[], None]) -> Iterator[None]:
        """If the store proves to be the wrong one, `on_failure` is called and the end raises."""
        thread = Thread(target=self._work, args=(on_failure,), name="batcher")
        thread.start()
        try:
            yield
        finally:
            self._stopping.set()
            thread.join()
        if self._failure:
            raise self._failure

    async def store(self, message: Decoded) -> MessageOutcome:
        if self._waiting.qsize() >= _MOST_WAITING:
            return _unavailable("the store is behind")
        recorded: Future[Result] = Future()
        self._waiting.put((message, recorded))
        # The threads set these futures whether or not anyone still waits.
        result = await asyncio.shield(asyncio.wrap_future(recorded))
        if isinstance(result, MessageOutcome):
            return result
        try:
            stored = asyncio.shield(asyncio.wrap_future(result))
            return await asyncio.wait_for(stored, _BACKLOG_SECONDS)
        except TimeoutError:
            return _unavailable("the reports are so late that they are still being stored")

    def _work(self, on_failure: Callable[[], None]) -> None:
        while not self._stopping.is_set():
            pushes = self._take()
            try:
                results = self._intake.record([message for message, _ in pushes])
            except Exception as error:
                self._failure = error
                on_failure()
                results = [_unavailable("the server is stopping")] * len(pushes)
            for (_, recorded), result in zip(pushes, results, strict=True):
                recorded.set_result(result)
            if results and isinstance(last := results[-1], MessageOutcome):
                _warn_if_away(last)

    def _take(self) -> list[_Push]:
        pushes: list[_Push] = []
        with suppress(Empty):
            while len(pushes) < _MOST_AT_ONCE:
                pushes.append(self._waiting.get(block=not pushes, timeout=0.2))
        return pushes


def _warn_if_away(outcome: MessageOutcome) -> None:
    if outcome.status is Status.UNAVAILABLE:
        log.warning("%s; answering 503, so that devices send again", outcome.cause)


def _unavailable(cause: str) -> MessageOutcome:
    return MessageOutcome(Status.UNAVAILABLE, StoreUnavailableError(cause))
