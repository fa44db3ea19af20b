"""A clinic: few people, and two slow counters at which one miscounted person is minutes."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.truth.layout import building, door, room
from benchmarks.truth.visitors import Building, Desks, Visit, Visitor
from benchmarks.truth.world import START, World
from crowdmodel import CrowdType

PLAN = building(
    "clinic",
    [
        room("lobby", "lobby", (0, 0, 18, 24)),
        room("reception", "room", (18, 12, 30, 24), crowd=CrowdType.QUEUE),
        room("pharmacy", "room", (18, 0, 30, 12), crowd=CrowdType.QUEUE),
        room("hallway", "corridor", (30, 0, 35, 44)),
        room("waiting", "waitingroom", (35, 24, 55, 44)),
        room("surgeries", "room", (35, 0, 55, 24)),
    ],
    [
        door("main", (None, "lobby"), (0, 12)),
        door("reception_in", ("lobby", "reception"), (18, 18), oneway=True),
        door("reception_out", ("reception", "hallway"), (30, 18), oneway=True),
        door("waiting_in", ("hallway", "waiting"), (35, 34)),
        door("called", ("waiting", "surgeries"), (45, 24)),
        door("surgeries_out", ("surgeries", "hallway"), (35, 8)),
        door("pharmacy_in", ("hallway", "pharmacy"), (30, 6), oneway=True),
        door("pharmacy_out", ("pharmacy", "lobby"), (18, 6), oneway=True),
        door("back", ("hallway", None), (32, 0)),
    ],
)
WAYS = {
    "checking in": ("main", "reception_in", "reception_out", "waiting_in"),
    "medicines": ("surgeries_out", "pharmacy_in", "pharmacy_out"),
}
_LAST_DAY = START + 4 * 86400


def worlds(seed: int, cache: Path) -> Iterator[World]:
    usual = _world(seed)
    yield usual.variant("exact")
    yield usual.variant("drift", error_seed=seed)


def _world(seed: int) -> World:
    clinic = Building(PLAN, seed)
    random = clinic.random
    reception, pharmacy = (
        Desks(95, lambda hour: 2 if 12 <= hour < 13 else 3),
        Desks(110, lambda _: 2),
    )
    for midnight in range(START, _LAST_DAY + 1, 86400):
        for _ in range(round(random.uniform(620, 800))):
            time = midnight + 3600 * (7 + 10 * random.betavariate(1.3, 1.8))
            clinic.expect(time, partial(_visit, reception=reception, pharmacy=pharmacy))
    return World(
        name="clinic",
        source="simulated person by person, with slow served queues",
        plan=PLAN,
        crossings=clinic.run(),
        first_report=START + 60,
        report_interval=60,
        asked_at=range(_LAST_DAY + 7 * 3600, _LAST_DAY + 18 * 3600, 240),
        seconds_ahead=(0, 300, 900, 3600),
        ways=WAYS,
    )


def _visit(visitor: Visitor, reception: Desks, pharmacy: Desks) -> Visit:
    yield from visitor.walk("main", "reception_in")
    yield from visitor.queue(reception, "reception_out")
    yield from visitor.walk("waiting_in")
    yield from visitor.stay(15)
    yield from visitor.walk("called")
    yield from visitor.stay(10, 0.35)
    yield from visitor.walk("surgeries_out")
    if visitor.random.random() < 0.4:
        yield from visitor.walk("back")
        return
    yield from visitor.walk("pharmacy_in")
    yield from visitor.queue(pharmacy, "pharmacy_out")
    yield from visitor.walk("main")
