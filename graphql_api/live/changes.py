"""Wakes subscriptions when their venue changes, without letting them crowd out requests."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Hashable
from contextlib import asynccontextmanager, suppress
from weakref import WeakValueDictionary

_SHORTEST_PAUSE = 0.002
"""Seconds between turns: enough for a request to be read and answered."""


class Changes:
    """All but `announce` belongs to the event loop."""

    def __init__(self) -> None:
        self._loop: asyncio.AbstractEventLoop | None = None
        self._next: WeakValueDictionary[str, asyncio.Event] = WeakValueDictionary()
        self._lines: WeakValueDictionary[Hashable, asyncio.Lock] = WeakValueDictionary()

    def announce(self, venue_id: str) -> None:
        """From any thread, once the venue has a new snapshot or has gone."""
        if self._loop:
            with suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon_threadsafe(self._wake, venue_id)

    async def wait(self, venue_id: str, has_changed: Callable[[], bool], seconds: float) -> None:
        """Until the venue has changed, but no longer than `seconds`.

        Those who wait equally long stand in line, and only the first listens. So a change lets
        them go one in each round of the event loop, and requests are served in between.
        """
        self._loop = asyncio.get_running_loop()
        deadline = self._loop.time() + seconds
        if has_changed():
            return
        async with self._lines.setdefault((venue_id, seconds), asyncio.Lock()):
            with suppress(TimeoutError):
                async with asyncio.timeout_at(deadline):
                    while not has_changed():
                        await self._next.setdefault(venue_id, asyncio.Event()).wait()

    def _wake(self, venue_id: str) -> None:
        if event := self._next.pop(venue_id, None):
            event.set()


class Turns:
    """Lets background work run one piece at a time, and for at most half of the time."""

    def __init__(self) -> None:
        self._lock = asyncio.Lock()
        self._next_at = 0.0

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        async with self._lock:
            await asyncio.sleep(self._next_at - time.monotonic())
            start = time.monotonic()
            try:
                yield
            finally:
                end = time.monotonic()
                self._next_at = end + max(end - start, _SHORTEST_PAUSE)
