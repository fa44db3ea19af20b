"""Directions, geometry and search over HTTP, each beside a plain route."""

import json
import random
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.live_venue import ROUTE, Line, case_and_store, load, request, route_requests
from benchmarks.measuring import Case, print_ratio, seconds_of
from crowdmodel.instants import MINUTE
from crowdmodel.venue import Venue
from crowdpath.settings import Settings, open_store
from tests.fixtures.servers import Server

_DIRECTIONS = ROUTE.replace("doors { id }", "geometry steps { manoeuvre text distance geometry }")
_SEARCH = """query($text: String!) {
  venue(id: "places") { partitions(search: $text, first: 10) { nodes { id name level } } } }"""

_TRIPS, _PLACES = 300, 10_000
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]
_KINDS = ["Shop", "Café", "Clinic", "Office", "Gate", "Studio"]


def main(case: Case, env: dict[str, str]) -> None:
    load(case, env, 30 * MINUTE)
    places = _many_places(case.venue)
    with open_store(Settings.from_environment(env)) as store:
        store.save_venue(places)
    plain = route_requests(case.venue, 3 * _TRIPS)
    told = [_with_directions(each) for each in plain]
    names = [str(each.name) for each in places.partitions[:_TRIPS]]
    searches = {
        "a whole name": names,
        "a name with a mistake": [name[:2] + name[3:] for name in names],
        "one letter": [name[0] for name in names],
    }
    with Server(env) as server, closing(Line(server)) as line:
        for number, when in enumerate(("cold", "warming", "warm")):
            trips = slice(number * _TRIPS, (number + 1) * _TRIPS)
            _compare(line, f"directions and geometry, {when}", told[trips], plain[trips], 5)
        first = seconds_of(partial(line.ask, request(_SEARCH, {"text": "a"})))
        print(f"the first search, which builds the index: {first * 1000:.0f} ms")
        for kind, texts in searches.items():
            asked = [request(_SEARCH, {"text": text}) for text in texts]
            _compare(line, f"search, {kind}", asked, plain[:_TRIPS], 10)


def _compare(
    line: Line, what: str, requests: Sequence[bytes], routes: Sequence[bytes], at_most: float
) -> None:
    """The two take turns, so that noise falls on both alike."""
    pairs = zip(routes, requests, strict=True)
    seconds = [[seconds_of(partial(line.ask, each)) for each in pair] for pair in pairs]
    route, other = np.median(seconds, axis=0) * 1000
    print_ratio(f"{what} ({other:.2f} ms) / route ({route:.2f} ms)", other / route, at_most=at_most)


def _with_directions(plain: bytes) -> bytes:
    return request(_DIRECTIONS, json.loads(plain.partition(b"\r\n\r\n")[2])["variables"])


def _many_places(like: Venue) -> Venue:
    """Copies of one partition, each with an invented name."""
    chance = random.Random(0)

    def name(number: int) -> str:
        word = "".join(chance.choices(_SYLLABLES, k=4)).title()
        return f"{word} {chance.choice(_KINDS)} {number % 300}"

    partitions = tuple(
        replace(like.partitions[0], id=f"p{n}", name=name(n)) for n in range(_PLACES)
    )
    return Venue(
        id="places", name="Places", coordinates=like.coordinates, partitions=partitions, doors=()
    )


if __name__ == "__main__":
    with case_and_store(__doc__) as given:
        main(*given)
