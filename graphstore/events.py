"""A venue's events, spread over pages by their ids.

A change rewrites only its own page, and a reader fetches only the pages that are new to it. So
moving one event costs little, however many there are.
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from crowdmodel.errors import LimitExceededError
from crowdmodel.instants import to_datetime, to_millis
from crowdmodel.reports.events import Event
from crowdmodel.venue import Venue
from graphstore.database import Transaction
from graphstore.errors import TornReadError, decoding
from graphstore.head import Head

MOST_EVENTS = 100_000
"""Of one venue."""

_PAGES = 256


class _Page(NamedTuple):
    key: int
    """Of its blob: the version that wrote it, times `_PAGES`, plus its number."""
    events: Mapping[str, Event]


_UNWRITTEN = _Page(0, {})


@dataclass(frozen=True, eq=False)
class EventPages:
    pages: Mapping[int, _Page] = field(default_factory=dict)

    @classmethod
    def load(cls, transaction: Transaction, head: Head, known: EventPages) -> EventPages:
        """The events under a head. Pages that are known are not read again."""
        if known.sum_of_keys == head.events:
            return known
        newest = max((page.key for page in known.pages.values()), default=0)
        blobs = transaction.blobs("events", newest, (head.version + 1) * _PAGES - 1, _PAGES)
        with decoding(head.id, "some events"):
            news = {key % _PAGES: _Page(key, _decoded(blob)) for key, blob in blobs.items()}
        loaded = cls({**known.pages, **news})
        if loaded.sum_of_keys == head.events:
            return loaded
        if known.pages:
            return cls.load(transaction, head, cls())
        raise TornReadError(head.id, "some events")

    def __len__(self) -> int:
        return sum(len(page.events) for page in self.pages.values())

    @cached_property
    def sum_of_keys(self) -> int:
        return sum(page.key for page in self.pages.values())

    @cached_property
    def in_order(self) -> tuple[Event, ...]:
        events = (event for page in self.pages.values() for event in page.events.values())
        return tuple(sorted(events, key=attrgetter("time", "id")))

    def get(self, event_id: str) -> Event | None:
        return self.pages.get(_page_number(event_id), _UNWRITTEN).events.get(event_id)

    def news_among(self, events: Iterable[Event]) -> list[Event]:
        """Those that are new or different, unless they are too many."""
        news = [event for event in events if event != self.get(event.id)]
        if len(self) + sum(self.get(event.id) is None for event in news) > MOST_EVENTS:
            raise LimitExceededError(
                f"the limit is {MOST_EVENTS:,} events a venue; `crowdpath prune` drops old ones"
            )
        return news

    def saved(
        self,
        transaction: Transaction,
        version: int,
        events: Sequence[Event],
        removed_ids: Sequence[str],
    ) -> EventPages:
        """Store a change, and give the pages after it."""
        changes: dict[int, dict[str, Event | None]] = {}
        for id_, event in (dict.fromkeys(removed_ids) | {e.id: e for e in events}).items():
            changes.setdefault(_page_number(id_), {})[id_] = event
        pages = dict(self.pages)
        for number, changed in changes.items():
            old = pages.get(number, _UNWRITTEN)
            kept = {id_: event for id_, event in {**old.events, **changed}.items() if event}
            pages[number] = _Page(version * _PAGES + number, kept)
            if old.key:
                transaction.delete_blobs("events", old.key - 1, old.key)
            transaction.put_blob("events", pages[number].key, _encoded(kept.values()))
        return EventPages(pages)


def as_stored(events: Iterable[Event], venue: Venue) -> list[Event]:
    """The last event of each id, in UTC and to the millisecond, unless one must be refused."""
    by_id = {}
    for event in events:
        event.check(venue)
        people = None if event.people is None else float(event.people)
        by_id[event.id] = replace(event, time=to_datetime(to_millis(event.time)), people=people)
    return list(by_id.values())


def _page_number(event_id: str) -> int:
    return zlib.crc32(event_id.encode(errors="replace")) % _PAGES


def _encoded(events: Iterable[Event]) -> bytes:
    rows = [[e.id, to_millis(e.time), e.partition, e.kind, e.people] for e in events]
    return zlib.compress(json.dumps(rows).encode())


def _decoded(blob: bytes) -> dict[str, Event]:
    return {
        id_: Event(id=id_, time=to_datetime(time), partition=partition, kind=kind, people=people)
        for id_, time, partition, kind, people in json.loads(zlib.decompress(blob))
    }
