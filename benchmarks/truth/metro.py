"""A metro station: one platform on which people alight and wait, and an escalator that jams."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks.truth.counting import with_some_lost, without_zeros
from benchmarks.truth.layout import building, door, room
from benchmarks.truth.visitors import Building, Desks, Visit, Visitor
from benchmarks.truth.world import START, World, event_at

PLAN = building(
    "metro",
    [
        room("platform", "platform", (0, 0, 110, 9)),
        room("landing", "corridor", (52, 9, 66, 25)),
        room("shaft", "corridor", (56, 25, 62, 55)),
        room("subway", "corridor", (100, 9, 108, 55)),
        room("descent", "corridor", (20, 9, 26, 55)),
        room("concourse", "concourse", (16, 55, 110, 75)),
    ],
    [
        door("train", (None, "platform"), (50, 0)),
        door("landing_in", ("platform", "landing"), (59, 9), width=5),
        door("escalator", ("landing", "shaft"), (59, 25), width=1, oneway=True),
        door("top", ("shaft", "concourse"), (59, 55), oneway=True),
        door("subway_in", ("platform", "subway"), (104, 9), width=4),
        door("subway_out", ("subway", "concourse"), (104, 55), width=4),
        door("down", ("concourse", "descent"), (23, 55), oneway=True),
        door("foot", ("descent", "platform"), (23, 9), oneway=True),
        door("street", ("concourse", None), (62, 75)),
    ],
)
WAYS = {
    "escalator": ("train", "landing_in", "escalator", "top", "street"),
    "subway": ("train", "subway_in", "subway_out", "street"),
}
_OPENS, _SECONDS = START + 7 * 3600, 7200
_DOORS_OPEN = 25
"""Seconds."""


def worlds(seed: int, cache: Path) -> Iterator[World]:
    timetabled = _world(seed)
    yield timetabled.variant("timetable")
    yield timetabled.variant("exact", events=())
    yield timetabled.variant("drift", error_seed=seed)
    yield timetabled.variant("lossy", error_seed=seed, delivered=with_some_lost)
    yield timetabled.variant("no-zeros", error_seed=seed, delivered=without_zeros)


def _world(seed: int) -> World:
    metro, events, steps = Building(PLAN, seed), [], Desks(0.8, lambda hour: 1)
    random = metro.random
    trains = [due + random.gauss(0, 25) for due in range(_OPENS + 200, _OPENS + _SECONDS, 270)]
    for train in trains:
        events.append(event_at(train, "platform", "arrival", people := random.randint(80, 260)))
        for _ in range(people):
            metro.expect(train + random.uniform(0, _DOORS_OPEN), partial(_alight, steps=steps))
    for _ in range(round(0.4 * _SECONDS)):
        metro.expect(random.uniform(_OPENS, trains[-1] - 300), partial(_board, trains=trains))
    return World(
        name="metro",
        source="simulated person by person, with trains and an escalator",
        plan=PLAN,
        crossings=metro.run(),
        first_report=_OPENS + 15,
        report_interval=15,
        asked_at=range(_OPENS + 3600, _OPENS + _SECONDS - 900, 15),
        seconds_ahead=(0, 60, 120, 300),
        ways=WAYS,
        rivals=("escalator", "subway"),
        events=tuple(events),
    )


def _alight(visitor: Visitor, steps: Desks) -> Visit:
    if visitor.random.random() < 0.2:
        yield from visitor.walk(*WAYS["subway"])
        return
    yield from visitor.walk("train", "landing_in")
    yield from visitor.queue(steps, "escalator")
    yield from visitor.walk("top", "street")


def _board(visitor: Visitor, trains: Sequence[float]) -> Visit:
    yield from visitor.walk("street", "down", "foot")
    yield from visitor.stay_until(trains[bisect(trains, visitor.time)])
    yield from visitor.walk("train")
