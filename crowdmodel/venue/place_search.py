"""Finding partitions, doors and points of interest by what people type."""

import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from crowdmodel.arrays import Flags, Floats, Ints, starts_of
from crowdmodel.errors import LimitExceededError
from crowdmodel.venue.category_words import words_for
from crowdmodel.venue.plan import Door, Feature, Partition, PointOfInterest

LONGEST_SEARCH = 200

# A match costs what the text is to the place, plus how the typed word matches one of its words.
_NAME, _OTHER_NAME, _CATEGORY, _KEYWORD, _ID = 0.0, 0.5, 2.5, 3.0, 4.0
_WHOLE, _START, _INSIDE, _EACH_MISTAKE = 0.0, 1.5, 3.5, 4.0
_SAME_NAME, _NAME_STARTS_SO = -3.0, -0.75

_LETTERS_FOR_MISTAKES = (4, 8)
"""A word needs this many letters to be forgiven one mistake, and two."""

# Letters that Unicode does not take apart into a base and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ħ": "h"}
    | {"\N{LATIN SMALL LETTER DOTLESS I}": "i", "'": "", "’": ""}
)
# These marks are no accents: with one, ケ (ke) is another letter, ゲ (ge).
_VOICED_KANA = re.compile(".[\u3099\u309a]")
_OPAQUE_ID = re.compile(r"(?=[a-f]*\d)[\da-f]{5,}|/\d", re.IGNORECASE)
_LAST_CHARACTER = "\U0010ffff"


class PlaceIndex:
    """Each typed word must match. Case, accents, punctuation and word order do not matter."""

    def __init__(self, places: Sequence[Partition | Door | PointOfInterest]) -> None:
        costs: defaultdict[str, dict[int, float]] = defaultdict(dict)
        self._by_id: defaultdict[str, list[int]] = defaultdict(list)
        names = []
        for index, place in enumerate(places):
            self._by_id[place.id.casefold()].append(index)
            for text, cost in _texts(place):
                folded = _fold(text)
                if cost <= _OTHER_NAME:
                    names.append((folded, index))
                for word in _words(folded):
                    costs[word].setdefault(index, cost)
        self._words = sorted(costs)
        self._text = " ".join(self._words)
        self._text_starts = starts_of(np.array([len(word) + 1 for word in self._words], np.int64))
        """Where each word starts in `_text`, which is quicker to scan than they are."""
        self._word_starts = starts_of(np.array([len(costs[w]) for w in self._words], np.int64))
        """Where each word's rows of `_places` and `_costs` start."""
        self._places = np.array([place for w in self._words for place in costs[w]], np.int64)
        self._costs = np.array([cost for w in self._words for cost in costs[w].values()])
        names.sort()
        self._names = [name for name, _ in names]
        self._named = np.array([index for _, index in names], dtype=np.int64)
        self._name_lengths = np.array([len(place.name or place.id) for place in places])

    def search(self, text: str, among: Flags) -> Ints:
        """Indices, the best first. Mistakes are forgiven only if nothing matches without any."""
        if len(text) > LONGEST_SEARCH:
            raise LimitExceededError(f"the limit is {LONGEST_SEARCH} characters in a search")
        if not text.strip():
            return np.flatnonzero(among)
        for phrase, forgiving in self._readings(_fold(text)):
            costs = self._costs_of(phrase, among, forgiving)
            with_id = self._by_id.get(text.strip().casefold(), [])
            costs[with_id] = np.minimum(costs[with_id], _NAME)
            if len(found := np.flatnonzero((costs < np.inf) & among)):
                break
        return found[np.lexsort((self._name_lengths[found], costs[found]))]

    def _readings(self, phrase: str) -> Iterator[tuple[str, bool]]:
        """What may have been meant, the likeliest first, and whether to forgive mistakes in it."""
        yield phrase, False
        yield phrase, True
        if (spaced := " ".join(map(self._taken_apart, phrase.split()))) != phrase:
            yield spaced, False

    def _taken_apart(self, typed: str) -> str:
        """With a space where two known words run together, as in `checkin` or `B4登机口`."""
        for cut in range(len(typed), 1, -1):
            head, tail = typed[:cut], typed[cut:]
            cuts_a_number = head[-1].isdigit() and tail[:1].isdigit()
            is_known = self._word_from(head) == head and self._word_from(tail).startswith(tail)
            if is_known and not cuts_a_number:
                return f"{head} {tail}".strip()
        return typed

    def _word_from(self, text: str) -> str:
        """The first known word that does not come before a text. Empty if there is none."""
        number = bisect_left(self._words, text)
        return self._words[number] if number < len(self._words) else ""

    def _costs_of(self, phrase: str, among: Flags, forgiving: bool) -> Floats:
        total: Floats = np.where(among & bool(phrase), 0.0, np.inf)
        for typed in set(phrase.split()):
            if not (total < np.inf).any():
                break
            best = np.full(len(total), np.inf)
            for first, end, cost in self._matches(typed, forgiving):
                rows = slice(self._word_starts[first], self._word_starts[end])
                np.minimum.at(best, self._places[rows], self._costs[rows] + cost)
            total += best
        for last, bonus in (
            (phrase + _LAST_CHARACTER, _NAME_STARTS_SO),
            (phrase + "\0", _SAME_NAME),
        ):
            rows = slice(bisect_left(self._names, phrase), bisect_left(self._names, last))
            total[self._named[rows]] += bonus
        return total

    def _matches(self, typed: str, forgiving: bool) -> Iterator[tuple[int, int, float]]:
        """Runs of the known words that a typed one may mean, each with its cost."""
        first = bisect_left(self._words, typed)
        yield first, bisect_left(self._words, typed + "\0"), _WHOLE
        yield first, bisect_left(self._words, typed + _LAST_CHARACTER), _START
        # Another digit makes another room, not a misspelling of this one.
        if any(map(str.isdigit, typed)):
            return
        # Chinese and Japanese have no spaces, so their words start anywhere.
        if len(typed) >= 3 or unicodedata.east_asian_width(typed[0]) == "W":
            places = [found.start() for found in re.finditer(re.escape(typed), self._text)]
            inside = (np.searchsorted(self._text_starts, places, side="right") - 1).tolist()
            yield from ((number, number + 1, _INSIDE) for number in inside)
        if most := forgiving and sum(len(typed) >= each for each in _LETTERS_FOR_MISTAKES):
            near = process.extract(
                typed, self._words, scorer=OSA.distance, score_cutoff=most, limit=None
            )
            yield from ((number, number + 1, count * _EACH_MISTAKE) for _, count, number in near)


def _texts(place: Partition | Door | PointOfInterest) -> Iterator[tuple[str, float]]:
    """All by which a place is found, the cheapest first."""
    yield from ((name, _NAME) for name in (place.name, place.ref) if name)
    yield from ((name, _OTHER_NAME) for name in (*place.names.values(), *place.other_names))
    if not isinstance(place, Door):
        yield " ".join([place.category, *words_for(place.category)]), _CATEGORY
    yield from ((keyword, _KEYWORD) for keyword in place.keywords)
    if _goes_by_its_id(place):
        yield place.id, _ID


def _goes_by_its_id(place: Feature) -> bool:
    return not place.name and not _OPAQUE_ID.search(place.id)


@lru_cache(maxsize=1024)
def _words(folded: str) -> frozenset[str]:
    """`B12` is also `B` and `12`, and the other way round."""
    parts = re.findall(r"\d+|[^\d ]+", folded)
    codes = re.findall(r"\b([^\d ]{1,2}) (\d+)\b", folded)
    return frozenset([*folded.split(), *parts, *map("".join, codes)])


@lru_cache(maxsize=1024)
def _fold(text: str) -> str:
    apart = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    apart = _VOICED_KANA.sub(lambda found: unicodedata.normalize("NFC", found[0]), apart)
    bare = "".join(letter for letter in apart if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))
