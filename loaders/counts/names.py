"""From the names of counters and directions in a file to the venue's places."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Door, Partition
from loaders.counts.reading import CountReading, PlaceReading
from loaders.tables.formulas import unguarded
from loaders.tables.words import folded

FORWARD, BACKWARD = 0, 1
DIRECTIONS = {"forward": FORWARD, "backward": BACKWARD}
FORWARD_WORDS = (
    *("forward", "in", "ins", "inbound", "incoming", "inflow"),
    *("entry", "entries", "enter", "enters", "entered"),
)
BACKWARD_WORDS = (
    *("backward", "out", "outs", "outbound", "outgoing", "outflow"),
    *("exit", "exits", "exited"),
)
_FILLER = re.compile(r"([ _-]+(pedestrians?|peds|people|visitors|counts?|total|channel \d+))+$")
_BETWEEN_WORDS = " _-.:/|(["


class Target(NamedTuple):
    place: int
    direction: int | None = None


class Names:
    def __init__(
        self, kind: str, places: Iterable[Door | Partition], reading: PlaceReading
    ) -> None:
        self.kind, self.places = kind, tuple(places)
        self._ids = {place.id: index for index, place in enumerate(self.places)}
        self._loose_ids = _unique((folded(id_), index) for id_, index in self._ids.items())
        titles = [(folded(each.name), index) for index, each in enumerate(self.places) if each.name]
        self._titles = _unique(titles)
        self._mapped = {folded(name): self.stated(id_) for name, id_ in reading.names.items()}
        known = [*self._loose_ids.items(), *self._titles.items()]
        self._bare = _unique((bare(name), index) for name, index in known)
        self._directions = {
            **dict.fromkeys(FORWARD_WORDS, FORWARD),
            **dict.fromkeys(BACKWARD_WORDS, BACKWARD),
        }
        if isinstance(reading, CountReading):
            self._directions |= dict.fromkeys(map(folded, reading.forward_values), FORWARD)
            self._directions |= dict.fromkeys(map(folded, reading.backward_values), BACKWARD)

    def stated(self, text: str) -> Target:
        """A place that the user gave on the command line, perhaps with a direction."""
        if (place := self._place(text)) is not None:
            return Target(place)
        name, _, word = text.rpartition(":")
        place, direction = self._place(name), DIRECTIONS.get(folded(word))
        if self.kind == "door" and place is not None and direction is not None:
            return Target(place, direction)
        raise InvalidInputError(f"the venue has no {self.kind} {text!r}")

    def mapped(self, name: str) -> Target | None:
        return self._mapped.get(folded(name))

    def target(self, name: str) -> Target | None:
        """By the user's map, else as the venue calls it."""
        if target := self.mapped(unguarded(name)):
            return target
        place = self._place(unguarded(name))
        return None if place is None else Target(place)

    def direction(self, word: str) -> int | None:
        return self._directions.get(folded(word))

    def column_target(self, heading: str) -> Target | None:
        """For a column of one counter, such as `Main door`, or `Main door Pedestrians IN`."""
        if target := self._counter(heading):
            return target
        for name, direction in self.directed(heading):
            if target := self._counter(name):
                return Target(target.place, direction ^ (target.direction or FORWARD))
        return None

    def directed(self, heading: str) -> list[tuple[str, int]]:
        """The ways to read a heading as a name with a direction after or before it."""
        text = folded(heading).rstrip(")]") if self.kind == "door" else ""
        return [
            (rest.strip(_BETWEEN_WORDS), direction)
            for word, direction in self._directions.items()
            for rest, edge in ((text.removesuffix(word), -1), (text.removeprefix(word), 0))
            if rest and rest != text and rest[edge] in _BETWEEN_WORDS
        ]

    def _counter(self, name: str) -> Target | None:
        short = bare(name)
        if target := self.target(name) or self.target(short):
            return target
        return Target(self._bare[short]) if short in self._bare else None

    def _place(self, name: str) -> int | None:
        """By id, else by a name that only one place has."""
        key = folded(name)
        return self._ids.get(name, self._loose_ids.get(key, self._titles.get(key)))


def bare(name: str) -> str:
    """`Main Street Pedestrians` gives `main street`."""
    return _FILLER.sub("", folded(name))


def _unique(pairs: Iterable[tuple[str, int]]) -> dict[str, int]:
    """Without the names that several places share."""
    places: dict[str, set[int]] = {}
    for name, place in pairs:
        places.setdefault(name, set()).add(place)
    return {name: min(found) for name, found in places.items() if len(found) == 1}
