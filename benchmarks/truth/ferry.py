"""A ferry terminal: boats unload in pulses, and the short way out is through a narrow gate.

Each boat is simulated once, with the passers-by of its few minutes. The history repeats some of
the boats in a random order, and the boats that are scored have never been seen before.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import jupedsim
import numpy as np

from benchmarks.truth.layout import building, door, room
from benchmarks.truth.pedestrians import Blockage, Pedestrian, walked
from benchmarks.truth.world import START, World, event_at
from crowdmodel.arrays import Records

PLAN = building(
    "ferry",
    [
        room("north_pier", "platform", (0, 22, 22, 28)),
        room("south_pier", "platform", (6, 4, 22, 10)),
        room("landing", "corridor", (22, 0, 30, 32)),
        room("hall", "hall", (30, 6, 48, 26)),
        room("checks", "corridor", (48, 8, 58, 18)),
        room("arcade", "corridor", (36, 26, 42, 46)),
        room("gallery", "corridor", (42, 40, 70, 46)),
        room("forecourt", "hall", (58, 0, 70, 40)),
    ],
    [
        door("north_boat", ("north_pier", None), (0, 25), width=3.0),
        door("south_boat", ("south_pier", None), (6, 7), width=3.0),
        door("north_ramp", ("north_pier", "landing"), (22, 25), width=3.5),
        door("south_ramp", ("south_pier", "landing"), (22, 7), width=3.5),
        door("hall_in", ("landing", "hall"), (30, 16), width=4.0),
        door("checks_in", ("hall", "checks"), (48, 13), width=4.0),
        door("gate", ("checks", "forecourt"), (58, 13), width=0.9),
        door("arcade_in", ("hall", "arcade"), (39, 26), width=4.0),
        door("gallery_in", ("arcade", "gallery"), (42, 43), width=4.0),
        door("gallery_out", ("gallery", "forecourt"), (64, 40), width=4.0),
        door("street", ("forecourt", None), (70, 16), width=5.0),
        door("taxis", (None, "forecourt"), (64, 0), width=3.0),
        door("car_park", ("gallery", None), (54, 46), width=3.0),
    ],
)
WAYS = {
    "short": ("hall_in", "checks_in", "gate", "street"),
    "long": ("hall_in", "arcade_in", "gallery_in", "gallery_out", "street"),
}
_FROM_BOATS = {
    WAYS["short"]: 0.62,
    WAYS["long"]: 0.2,
    ("hall_in", "checks_in", "gate", "taxis"): 0.1,
    ("hall_in", "arcade_in", "gallery_in", "car_park"): 0.08,
}
_PASSING_BY = (
    ("street", "gallery_out", "car_park"),
    ("taxis", "street"),
    ("car_park", "gallery_out", "taxis"),
)
_FEW = ("north_ramp", "south_ramp", "gate", "gallery_in", "street")
_DOCKING_SECONDS = 20
_SEEN_BOATS, _SCORED_BOATS = 4, 5


class _Boat(NamedTuple):
    pier: str
    seconds: int
    """Until the next boat's turn."""
    crossings: Records


def worlds(seed: int, cache: Path) -> Iterator[World]:
    random = np.random.default_rng([seed, 1])
    seen = [_boat(random, cache, "north" if n % 2 else "south") for n in range(_SEEN_BOATS)]
    scored = [_boat(random, cache, random.choice(["north", "south"])) for _ in range(_SCORED_BOATS)]
    blocked = _boat(random, cache, "north", Blockage("gate", 50, 330))
    history = [seen[n] for _ in range(12) for n in random.permutation(_SEEN_BOATS)]

    timetabled = _world(history[:8], scored)
    yield timetabled.variant("timetable")
    yield timetabled.variant("exact", events=())
    yield timetabled.variant("few", events=(), counted=_FEW)
    yield _world(history, scored).variant("drift", events=(), error_seed=seed)
    yield _world(history, [blocked]).variant("blocked", events=(), error_seed=seed)


def _boat(
    random: np.random.Generator, cache: Path, side: str, blockage: Blockage | None = None
) -> _Boat:
    seconds = 10 * int(random.integers(22, 38)) + (int(blockage.end) if blockage else 0)
    routes, shares = list(_FROM_BOATS), list(_FROM_BOATS.values())
    landing = _DOCKING_SECONDS + np.cumsum(random.exponential(0.3, random.integers(90, 230)))
    trips = [
        (start, (f"{side}_boat", f"{side}_ramp", *routes[random.choice(len(routes), p=shares)]))
        for start in landing
    ]
    trips += [
        (start, _PASSING_BY[random.integers(len(_PASSING_BY))])
        for start in random.uniform(0, seconds, random.poisson(0.12 * seconds))
    ]
    people = [
        Pedestrian(start, np.clip(random.normal(1.3, 0.2), 0.7, 1.9), doors, random.uniform(-1, 1))
        for start, doors in trips
    ]
    return _Boat(f"{side}_pier", seconds, walked(PLAN, people, blockage, cache))


def _world(history: Sequence[_Boat], scored: Sequence[_Boat]) -> World:
    boats = [*history, *scored]
    starts = START + 7 * 3600 + np.cumsum([0, *(boat.seconds for boat in boats)])
    crossings, events = [], []
    for number, (boat, start) in enumerate(zip(boats, starts, strict=False)):
        crossings.append(boat.crossings.copy())
        crossings[-1]["time"] += start
        crossings[-1]["person"] += number << 20
        events.append(event_at(start + _DOCKING_SECONDS, boat.pier, "arrival"))
    return World(
        name="ferry",
        source=f"simulated with JuPedSim {jupedsim.__version__}",
        plan=PLAN,
        crossings=np.concatenate(crossings),
        first_report=int(starts[0]) + 10,
        report_interval=10,
        asked_at=range(starts[len(history)], starts[-1] - 120, 20),
        seconds_ahead=(0, 30, 60, 120),
        ways=WAYS,
        rivals=("short", "long"),
        events=tuple(events),
    )
