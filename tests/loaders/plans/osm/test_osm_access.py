"""Who can pass, by OpenStreetMap's access, barrier and wheelchair tags."""

import pytest

from loaders.plans.osm.access import width_of
from tests.loaders.plans.drawing import Loaded, box, line
from tests.loaders.plans.osm_files import Map

ALL, WALKERS, STAFF, NOBODY = "step-free public staff", "public staff", "staff", ""


@pytest.fixture
def footway(tmp_path):
    """Two halls, and between them a footway with a node in its middle."""

    def load(node="note=none", way="level=-1", levels=(-1, -1)):
        plan = Map().node(7, 15, 5, node)
        plan.way(1, box(0, 0, 10, 10), f"indoor=area level={levels[0]}")
        plan.way(2, box(20, 0, 30, 10), f"indoor=area level={levels[1]}")
        plan.way(3, line((10, 5), (15, 5), (20, 5)), f"highway=footway {way}")
        return Loaded(plan.xml(tmp_path / "plan.osm"))

    return load


def who_passes(plan):
    walkers = {"step-free": {"step_free": True}, "public": {}, "staff": {"staff": True}}
    return " ".join(name for name, how in walkers.items() if plan.way("way/1", "way/2", **how))


@pytest.mark.parametrize(
    ("tags", "passes"),
    [
        ("barrier=gate", ALL),
        ("barrier=bollard access=no foot=yes", ALL),
        ("barrier=gate access=customers", ALL),
        ("barrier=gate access=private;customers", ALL),
        ("barrier=kerb kerb=flush", ALL),
        ("barrier=turnstile wheelchair=yes", ALL),
        ("door=yes step_count=2 ramp:wheelchair=yes", ALL),
        ("barrier=kerb", WALKERS),
        ("barrier=stile", WALKERS),
        ("barrier=kissing_gate", WALKERS),
        ("door=revolving", WALKERS),
        ("door=yes wheelchair=no", WALKERS),
        ("barrier=gate locked=yes", STAFF),
        ("barrier=lift_gate foot=private", STAFF),
        ("barrier=swing_gate access=delivery", STAFF),
        ("door=yes entrance=service", STAFF),
        ("barrier=fence", NOBODY),
        ("door=yes disused=yes", NOBODY),
    ],
)
def test_a_node_on_a_footway(footway, tags, passes):
    assert who_passes(footway(node=tags)) == passes


@pytest.mark.parametrize(
    ("tags", "passes"),
    [
        ("incline=6%", ALL),
        ("incline=up", ALL),
        ("incline=12% wheelchair=yes", ALL),
        ("incline=-10°", WALKERS),
        ("step_count=1", WALKERS),
        ("access=permit", STAFF),
        ("construction=yes", NOBODY),
        ("foot=no", NOBODY),
    ],
)
def test_the_footway_itself(footway, tags, passes):
    assert who_passes(footway(way=f"level=-1 {tags}")) == passes


@pytest.mark.parametrize("tags", ["barrier=bollard level=0", "barrier=gate"])
def test_a_bollard_or_a_gate_in_the_street_opens_no_wall(tmp_path, tags):
    plan = Map().node(7, 10, 5, tags).way(1, box(0, 0, 10, 10), "indoor=room level=0")
    plan.way(2, box(10, 0, 20, 10), "indoor=room level=0")
    assert not Loaded(plan.xml(tmp_path / "plan.osm")).doors


def test_a_gate_half_way_up_a_ramp_bars_it(footway):
    plan = footway(node="barrier=gate access=no", way="level=0;1", levels=(0, 1))
    assert who_passes(plan) == STAFF


@pytest.mark.parametrize(
    ("node", "way", "words", "subject"),
    [
        ("door=yes access:conditional=no@(22:00-06:00)", "", "despite access:cond", "node/7"),
        ("door=yes access=maybe", "", "an unknown access value", "node/7"),
        ("door=yes wheelchair=limited", "", "despite wheelchair=limited", "node/7"),
        ("barrier=turnstile oneway=yes", "", "one-way doors", "node/7"),
        ("note=none", "foot=no", "name nothing to walk on", "way/3"),
    ],
)
def test_what_a_venue_cannot_hold_is_noted(footway, node, way, words, subject):
    assert footway(node=node, way=f"level=-1 {way}").noted(words) == [subject]


@pytest.mark.parametrize(
    ("text", "metres"),
    [("0.9", 0.9), ("1,5 m", 1.5), ("90 cm", 0.9), ("3'6\"", 1.0668), ("90", None), ("wide", None)],
)
def test_widths(text, metres):
    assert width_of({"width": text}) == (metres and pytest.approx(metres))


def test_a_door_is_no_wider_than_its_footway(footway):
    plan = footway(node="door=yes width=1.2", way="level=-1 width=3")
    assert sorted(door.width for door in plan.venue.doors) == [1.2, 3, 3]
