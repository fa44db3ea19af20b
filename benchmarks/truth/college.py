"""A college: lectures that fill and empty halls at once, a library, and a canteen's line."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.truth.layout import building, door, room
from benchmarks.truth.visitors import Building, Desks, Visit, Visitor
from benchmarks.truth.world import START, World, event_at
from crowdmodel import CrowdType

PLAN = building(
    "college",
    [
        room("foyer", "hall", (0, 0, 20, 24)),
        room("spine", "corridor", (20, 9, 100, 15)),
        room("large", "auditorium", (24, 15, 48, 35)),
        room("medium", "classroom", (48, 15, 66, 29)),
        room("small", "room", (66, 15, 78, 25)),
        room("library", "library", (24, -16, 56, 9)),
        room("servery", "room", (62, -9, 72, 9), crowd=CrowdType.QUEUE),
        room("dining", "restaurant", (72, -15, 96, 9)),
    ],
    [
        door("front", (None, "foyer"), (0, 12)),
        door("spine_in", ("foyer", "spine"), (20, 12)),
        door("back", ("spine", None), (100, 12)),
        door("large_in", ("spine", "large"), (36, 15)),
        door("medium_in", ("spine", "medium"), (57, 15)),
        door("small_in", ("spine", "small"), (72, 15)),
        door("library_in", ("spine", "library"), (40, 9)),
        door("servery_in", ("spine", "servery"), (67, 9), oneway=True),
        door("tills", ("servery", "dining"), (72, -6), oneway=True),
        door("dining_out", ("dining", "spine"), (88, 9)),
    ],
)
WAYS = {"lunch": ("servery_in", "tills"), "through": ("front", "spine_in", "back")}
_SEATS = {"large": 260, "medium": 120, "small": 45}
_LECTURE_SECONDS = 90 * 60
_DAYS = (0, 1, 2, 3, 4, 7, 8, 9)
"""Monday to Friday, and then to Wednesday. Each weekday has its own timetable."""


def worlds(seed: int, cache: Path) -> Iterator[World]:
    timetabled = _world(seed)
    yield timetabled.variant("timetable")
    yield timetabled.variant("exact", events=())
    yield timetabled.variant("drift", error_seed=seed)
    yield timetabled.variant("few", counted=("front", "back", "large_in", "library_in"))


def _world(seed: int) -> World:
    college, events = Building(PLAN, seed), []
    random = college.random
    visit = partial(_visit, tills=Desks(24, lambda hour: 3 if 11.5 <= hour < 14 else 1))
    timetable = [
        (weekday, hall, hour, round(seats * random.uniform(0.35, 0.95)))
        for weekday in range(5)
        for hall, seats in _SEATS.items()
        for hour in (8.25, 10.25, 12.25, 14.25, 16.25)
        if random.random() < 0.65
    ]
    for day in _DAYS:
        midnight = START + day * 86400
        for _, hall, hour, enrolled in (entry for entry in timetable if entry[0] == day % 7):
            start = midnight + 3600 * hour
            events.append(event_at(start, hall, "lecture", enrolled))
            end = start + _LECTURE_SECONDS + random.gauss(0, 180)
            for _ in range(round(enrolled * random.uniform(0.6, 0.95))):
                time = start + 60 - random.gammavariate(2.5, 180)
                college.expect(time, partial(visit, lecture=(hall, end)))
        for _ in range(round(random.uniform(700, 1000))):
            college.expect(midnight + 3600 * (7.5 + 11 * random.betavariate(2, 2.4)), visit)
    last_day = START + _DAYS[-1] * 86400
    return World(
        name="college",
        source="simulated person by person, with lectures and a served queue",
        plan=PLAN,
        crossings=college.run(),
        first_report=START + 120,
        report_interval=120,
        asked_at=range(last_day + 7 * 3600, last_day + 20 * 3600, 600),
        seconds_ahead=(0, 360, 1200, 3600),
        ways=WAYS,
        events=tuple(events),
    )


def _visit(visitor: Visitor, tills: Desks, lecture: tuple[str, float] | None = None) -> Visit:
    chance = visitor.random.random
    yield from visitor.walk(*(("front", "spine_in") if chance() < 0.7 else ("back",)))
    if lecture:
        hall, end = lecture
        yield from visitor.walk(f"{hall}_in")
        yield from visitor.stay_until(end + visitor.random.gammavariate(2, 50))
        yield from visitor.walk(f"{hall}_in")
    if chance() < (0.45 if 11.5 <= visitor.time % 86400 / 3600 < 14 else 0.04):
        yield from visitor.walk("servery_in")
        yield from visitor.queue(tills, "tills")
        yield from visitor.stay(22, 0.35)
        yield from visitor.walk("dining_out")
    if chance() < (0.1 if lecture else 0.35):
        yield from visitor.walk("library_in")
        yield from visitor.stay(70, 0.55)
        yield from visitor.walk("library_in")
    yield from visitor.walk(*(("spine_in", "front") if chance() < 0.6 else ("back",)))
