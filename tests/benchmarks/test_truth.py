"""The worlds' truth, on a shop small enough to work out by hand."""

from functools import partial

import numpy as np
import pytest

from benchmarks.measuring import read_case
from benchmarks.truth.layout import building, door, room
from benchmarks.truth.scoring import Examiner
from benchmarks.truth.visitors import Building, Desks
from benchmarks.truth.world import START, World
from crowdmodel import CrowdType, Model

SHOP = building(
    "shop",
    [
        room("floor", "shop", (0, 0, 10, 10)),
        room("line", "room", (10, 0, 20, 10), crowd=CrowdType.QUEUE),
    ],
    [
        door("in", (None, "floor"), (0, 5)),
        door("join", ("floor", "line"), (10, 5)),
        door("out", ("line", None), (20, 5)),
    ],
)
PEOPLE = 3000


def visit(visitor, till):
    yield from visitor.walk("in")
    if visitor.number % 3 == 0:
        yield from visitor.stay_until(visitor.time + 1000)
    yield from visitor.walk("join")
    yield from visitor.queue(till, "out")


@pytest.fixture(scope="module")
def world():
    """Someone comes every 5 s, and the one till takes 6 s each."""
    shop, till = Building(SHOP, seed=0), Desks(6, lambda hour: 1)
    for number in range(PEOPLE):
        shop.expect(START + 5 * number, partial(visit, till=till))
    return World(
        name="shop",
        source="a test",
        plan=SHOP,
        crossings=shop.run(),
        first_report=START,
        report_interval=60,
        asked_at=range(START + 6000, START + 21000, 3000),
        seconds_ahead=(0, 600),
        ways={"browse": ("in", "join"), "pay": ("join", "out")},
    )


def test_those_who_stay_make_no_trip_and_the_line_grows(world):
    assert len(world.trips["browse"]) == 2 * PEOPLE / 3
    assert world.trips["browse"][:, 1].max() < 60
    assert world.trips["pay"][-500, 1] == pytest.approx(2500, rel=0.2)
    assert world.populations(np.array([START - 1, START + 10**5])).tolist() == [[0, 0], [0, 0]]


def test_exact_counters_give_the_true_present_and_erring_ones_do_not(world):
    assert Examiner(world).model(Model.PAPER)["people now"] == 0
    erring = world.variant("drift", error_seed=0)
    assert Examiner(erring).model(Model.PAPER)["people now"] > 5
    wrong = np.abs(erring.flows.counts - world.flows.counts).sum() / world.flows.counts.sum()
    assert 0.02 < wrong < 0.05


def test_a_written_world_loads_with_its_counters_only(world, tmp_path):
    few = world.variant("few", counted=["in"])
    few.write(tmp_path)
    venue, flows, _ = read_case(tmp_path)
    assert venue == few.venue
    assert flows.counts.sum(axis=0).tolist() == [PEOPLE, 0]
