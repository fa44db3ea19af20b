"""Finding partitions and doors by what people type."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from crowdmodel.errors import LimitExceededError
from crowdmodel.venue.venue import Venue

LONGEST_SEARCH = 200

# Letters that Unicode does not take apart into a base and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ħ": "h"}
    | {"\N{LATIN SMALL LETTER DOTLESS I}": "i", "'": "", "’": ""}
)


class _Entry(NamedTuple):
    name: str
    everything: str


class PlaceIndex:
    """Case, accents, punctuation and the order of words do not matter. The best come first."""

    def __init__(self, venue: Venue) -> None:
        self._venue = venue

    def partitions(self, text: str) -> list[int]:
        """Those whose name, id or category has each word."""
        return _matches(self._partitions, text)

    def doors(self, text: str) -> list[int]:
        """Those whose name or id has each word."""
        return _matches(self._doors, text)

    @cached_property
    def _partitions(self) -> list[_Entry]:
        return [_entry(each.name, each.id, each.category) for each in self._venue.partitions]

    @cached_property
    def _doors(self) -> list[_Entry]:
        return [_entry(each.name, each.id) for each in self._venue.doors]


def _entry(name: str | None, *others: str) -> _Entry:
    title = _fold(name or others[0])
    return _Entry(title, " ".join([title, *map(_fold, others)]))


def _matches(entries: Iterable[_Entry], text: str) -> list[int]:
    if len(text) > LONGEST_SEARCH:
        raise LimitExceededError(f"the limit is {LONGEST_SEARCH} characters in a search")
    phrase = _fold(text)
    words = phrase.split()
    if text.strip() and not words:
        return []
    ranked = sorted(
        (
            entry.name != phrase,
            not entry.name.startswith(phrase),
            sum(f" {word}" not in f" {entry.name}" for word in words),
            sum(word not in entry.name for word in words),
            len(entry.name) if words else 0,
            index,
        )
        for index, entry in enumerate(entries)
        if all(word in entry.everything for word in words)
    )
    return [rank[-1] for rank in ranked]


def _fold(text: str) -> str:
    apart = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    bare = "".join(letter for letter in apart if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))
