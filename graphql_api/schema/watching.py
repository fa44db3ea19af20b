"""The loop behind every subscription: look, send what is new, and wait to look again."""

import asyncio
import time
from collections.abc import AsyncGenerator, Callable
from contextlib import nullcontext, suppress
from functools import partial
from typing import Protocol, Self, TypeVar

from graphql_api.context import Context, NeedsThread
from graphql_api.live.venues import Venues


class _Comparable(Protocol):
    def says_the_same(self, other: Self) -> bool: ...


_Update = TypeVar("_Update")
_Item = TypeVar("_Item", bound=_Comparable)

_SHORTEST_GAP = 0.2
"""Seconds from one update to the next."""

# Seconds after which time alone may have changed the answer.
_LOOK_AGAIN = 2.0
_LOOK_AGAIN_IF_COSTLY = 5.0


async def watch(
    client: Context,
    venue_id: str,
    look: Callable[[Context], _Update | None],
    *,
    costly: bool = False,
) -> AsyncGenerator[_Update]:
    """What `look` finds: at once, after each new snapshot, and as time goes by.

    `look` may be started again, in a thread, so it must change nothing before it has its answer.
    `costly` looks take turns, as a thousand at once would hold up every request.
    """
    venues, is_first = client.venues, True
    while True:
        async with venues.turns.turn() if costly and not is_first else nullcontext():
            update, version = await _looked(client, venue_id, look)
        is_first = False
        if update is not None:
            found_at = time.monotonic()
            yield update
            await asyncio.sleep(found_at + _SHORTEST_GAP - time.monotonic())
        await venues.changes.wait(
            venue_id,
            partial(_has_changed, venues, venue_id, version),
            _LOOK_AGAIN_IF_COSTLY if costly else _LOOK_AGAIN,
        )


def if_changed(
    look: Callable[[Context], _Update], are_alike: Callable[[_Update, _Update], bool]
) -> Callable[[Context], _Update | None]:
    """Compares with what was last sent, so that a slow drift is sent in the end."""
    sent: _Update | None = None

    def look_for_news(context: Context) -> _Update | None:
        nonlocal sent
        found = look(context)
        if sent is not None and are_alike(found, sent):
            return None
        sent = found
        return found

    return look_for_news


def if_any_changed(
    look: Callable[[Context], list[_Item]],
) -> Callable[[Context], list[_Item] | None]:
    def are_alike(found: list[_Item], sent: list[_Item]) -> bool:
        return len(found) == len(sent) and all(
            new.says_the_same(old) for new, old in zip(found, sent, strict=True)
        )

    return if_changed(look, are_alike)


async def _looked(
    client: Context, venue_id: str, look: Callable[[Context], _Update | None]
) -> tuple[_Update | None, int]:
    """What it finds, and the version of the venue that it saw."""

    def looked(context: Context) -> tuple[_Update | None, int]:
        return look(context), context.snapshot(venue_id).state.version

    with suppress(NeedsThread):
        return looked(client.renewed(on_loop=True))
    return await asyncio.to_thread(looked, client.renewed())


def _has_changed(venues: Venues, venue_id: str, version: int) -> bool:
    snapshot = venues.current(venue_id)
    return snapshot is None or snapshot.state.version != version
