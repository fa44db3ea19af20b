"""A museum: a ticket line, two bag checks, galleries, a café, and the way out through the shop."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.truth.counting import with_some_lost, without_zeros
from benchmarks.truth.layout import building, door, room
from benchmarks.truth.visitors import Building, Desks, Visit, Visitor
from benchmarks.truth.world import START, World, event_at
from crowdmodel import CrowdType

_QUEUE = {"crowd": CrowdType.QUEUE}
PLAN = building(
    "museum",
    [
        room("porch", "corridor", (0, 0, 14, 40)),
        room("tickets", "room", (14, 0, 34, 14), **_QUEUE),
        room("members", "corridor", (14, 14, 34, 20)),
        room("lobby", "hall", (34, 0, 50, 70)),
        room("near_check", "room", (50, 0, 70, 12), **_QUEUE),
        room("far_check", "room", (50, 58, 70, 70), **_QUEUE),
        room("cloister", "corridor", (70, 0, 80, 70)),
        room("atrium", "hall", (80, 0, 115, 45)),
        room("paintings", "room", (80, 45, 115, 75)),
        room("sculpture", "room", (115, 30, 145, 75)),
        room("cafe", "restaurant", (115, 0, 135, 20)),
        room("shop", "shop", (85, -20, 110, 0)),
    ],
    [
        door("main", (None, "porch"), (0, 20)),
        door("tickets_in", ("porch", "tickets"), (14, 7), oneway=True),
        door("tickets_out", ("tickets", "lobby"), (34, 7), oneway=True),
        door("members_in", ("porch", "members"), (14, 17)),
        door("members_out", ("members", "lobby"), (34, 17)),
        door("near_in", ("lobby", "near_check"), (50, 6), oneway=True),
        door("near_out", ("near_check", "cloister"), (70, 6), oneway=True),
        door("far_in", ("lobby", "far_check"), (50, 64), oneway=True),
        door("far_out", ("far_check", "cloister"), (70, 64), oneway=True),
        door("atrium_in", ("cloister", "atrium"), (80, 20)),
        door("paintings_in", ("atrium", "paintings"), (97, 45)),
        door("between", ("paintings", "sculpture"), (115, 60)),
        door("sculpture_out", ("sculpture", "atrium"), (115, 37)),
        door("cafe_in", ("atrium", "cafe"), (115, 10)),
        door("shop_in", ("atrium", "shop"), (97, 0)),
        door("shop_exit", ("shop", None), (97, -20)),
        door("garden_exit", ("sculpture", None), (145, 50)),
    ],
)
WAYS = {
    "near": ("members_out", "near_in", "near_out", "atrium_in"),
    "far": ("members_out", "far_in", "far_out", "atrium_in"),
    "tickets": ("main", "tickets_in", "tickets_out"),
    "past the paintings": ("paintings_in", "between"),
    "past the shop": ("shop_in", "shop_exit"),
}
_FEW = ("main", "tickets_in", "tickets_out", "near_out", "far_out", "shop_exit", "garden_exit")
_DAYS = 5
_LAST_DAY = START + (_DAYS - 1) * 86400


def worlds(seed: int, cache: Path) -> Iterator[World]:
    usual = _world(seed, stoppage=(0, 0))
    yield usual.variant("exact")
    yield usual.variant("drift", error_seed=seed)
    yield usual.variant("lossy", error_seed=seed, delivered=with_some_lost)
    yield usual.variant("no-zeros", error_seed=seed, delivered=without_zeros)
    yield usual.variant("few", counted=_FEW)
    yield usual.variant("open-exit", counted=set(PLAN.door_ids) - {"garden_exit"})
    stopped = _LAST_DAY + 11 * 3600
    yield _world(seed, stoppage=(stopped, stopped + 1500)).variant(
        "blocked", error_seed=seed, asked_at=range(stopped - 600, stopped + 5400, 120)
    )


def _world(seed: int, stoppage: tuple[int, int]) -> World:
    museum, events = Building(PLAN, seed), []
    random = museum.random
    desks = {
        "tickets": Desks(32, lambda hour: 3 if 10.5 <= hour < 15 else 2),
        "near": Desks(15, lambda hour: 2, stoppage),
        "far": Desks(15, lambda hour: 2 if 11 <= hour < 14 else 1),
    }
    for midnight in range(START, _LAST_DAY + 1, 86400):
        for _ in range(round(random.uniform(2300, 3100))):
            time = midnight + 3600 * (9 + 8 * random.betavariate(1.8, 2.3))
            museum.expect(time, partial(_visit, desks=desks, has_ticket=random.random() < 0.42))
        for _ in range(random.randint(4, 7)):
            due, booked = midnight + 300 * random.randrange(114, 186), random.randint(35, 70)
            events.append(event_at(due, "porch", "coach", booked))
            arrival = due + random.gauss(60, 120)
            for _ in range(round(booked * random.uniform(0.8, 1))):
                time = arrival + random.uniform(0, 150)
                museum.expect(time, partial(_visit, desks=desks, has_ticket=True))
    return World(
        name="museum",
        source="simulated person by person, with served queues",
        plan=PLAN,
        crossings=museum.run(),
        first_report=START + 60,
        report_interval=60,
        asked_at=range(_LAST_DAY + 9 * 3600, _LAST_DAY + 18 * 3600, 420),
        seconds_ahead=(0, 300, 900, 3600),
        ways=WAYS,
        rivals=("near", "far"),
        events=tuple({event.id: event for event in events}.values()),
    )


def _visit(visitor: Visitor, desks: dict[str, Desks], has_ticket: bool) -> Visit:
    chance = visitor.random.random
    if has_ticket:
        yield from visitor.walk("main", "members_in", "members_out")
    else:
        yield from visitor.walk("main", "tickets_in")
        yield from visitor.queue(desks["tickets"], "tickets_out")
    looks_long = visitor.building.people_in("near_check") > 40
    check = "far" if chance() < (0.45 if looks_long else 0.25) else "near"
    yield from visitor.walk(f"{check}_in")
    yield from visitor.queue(desks[check], f"{check}_out")
    yield from visitor.walk("atrium_in", "paintings_in")
    if chance() < 0.8:
        yield from visitor.stay(28)
    yield from visitor.walk("between")
    yield from visitor.stay(18)
    if chance() < 0.2:
        yield from visitor.walk("garden_exit")
        return
    yield from visitor.walk("sculpture_out")
    if chance() < (0.5 if 12 <= visitor.time % 86400 / 3600 < 14 else 0.2):
        yield from visitor.walk("cafe_in")
        yield from visitor.stay(25, 0.35)
        yield from visitor.walk("cafe_in")
    yield from visitor.walk("shop_in")
    if chance() < 0.55:
        yield from visitor.stay(7, 0.7)
    yield from visitor.walk("shop_exit")
