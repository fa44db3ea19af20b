import pytest

from loaders.plans import walking_defaults
from tests.loaders.plans.drawing import Loaded, box
from tests.loaders.plans.imdf_files import (
    hall_and_shop,
    level,
    opening,
    relationship,
    save_archive,
    storeys,
    unit,
)

UP = "hall0 → link0 → link1 → hall1"


@pytest.fixture
def load(tmp_path):
    return lambda *features: Loaded(save_archive(tmp_path / "mall", features))


def test_stairs_that_overlap_by_a_quarter_link_the_levels(load):
    plan = load(*storeys("stairs", [0, 1], shift=3))
    assert plan.way("hall0", "hall1") == UP
    assert plan.way("hall0", "hall1", step_free=True) is None
    climb = plan.route("hall0", "hall1").legs[1]
    assert climb.distance == walking_defaults.STAIRS_LENGTH_PER_LEVEL
    assert climb.duration == pytest.approx(climb.distance / walking_defaults.STAIRS_SPEED)


def test_stairs_that_do_not_meet_link_nothing(load):
    assert load(*storeys("stairs", [0, 1], shift=6)).way("hall0", "hall1") is None


def test_ordinals_may_have_gaps(load):
    assert load(*storeys("stairs", [-2, 3])).way("hall-2", "hall3")


def test_stairs_do_not_go_through_a_floor(load):
    plan = load(*storeys("stairs", [0, 2]), level(1), unit("slab", box(0, 0, 20, 20), on="L1"))
    assert plan.way("hall0", "hall2") is None


def test_a_level_of_another_building_does_not_part_the_stairs(load):
    plan = load(*storeys("stairs", [0, 2]), level(1), unit("annex", box(40, 0, 50, 9), on="L1"))
    assert plan.way("hall0", "hall2")


def test_levels_that_share_an_ordinal_are_one_level(load):
    plan = load(
        level(0, "A", name="West wing", short_name="G"),
        level(0, "B", name="East wing", short_name="G"),
        unit("west", box(0, 0, 10, 10), on="A"),
        unit("east", box(10, 0, 20, 10), on="B"),
        opening("door", 10, 5, on="A"),
    )
    assert plan.way("west", "east") == "west → east"
    assert plan.venue.level_names == {0: "G"}


def test_a_dangling_level_is_found_where_only_one_has_room(load):
    plan = load(
        *hall_and_shop(),
        level(1),
        unit("over", box(10, 0, 20, 10), on="gone"),
        unit("unknown", box(30, 0, 40, 10), on="lost"),
        opening("stray", 0, 5, on="nowhere"),
    )
    assert plan.partitions["over"].level == 1
    assert plan.noted("units whose level is missing") == ["unknown"]
    assert plan.sides("stray") == (None, "hall")


def test_a_lift_costs_one_wait_and_a_ride_that_grows(load):
    plan = load(*storeys("elevator", range(11)))
    one, ten = (plan.route("hall0", f"hall{n}", step_free=True) for n in (1, 10))
    assert plan.way("hall0", "hall10") == "hall0 → link0 → link0:shaft → link10 → hall10"
    assert one.legs[2].duration == 35
    assert ten.duration - one.duration == pytest.approx(9 * 5)
    assert sum(step.text.startswith("Take the lift") for step in ten.steps()) == 1


def test_the_lifts_of_a_bank_stay_apart(load):
    second = [unit(f"next{n}", box(10, 3.9, 14, 8), "elevator", f"L{n}") for n in (0, 1)]
    plan = load(*storeys("elevator", [0, 1]), *second)
    assert [id for id in plan.partitions if "shaft" in id] == ["link0:shaft", "next0:shaft"]


def test_stairs_with_no_opening_join_the_walkway(load):
    features = [each for each in storeys("stairs", [0, 1]) if each["feature_type"] != "opening"]
    assert load(*features).way("hall0", "hall1") == UP


def test_an_escalator_with_no_relationship_goes_both_ways_with_a_warning(load):
    plan = load(*storeys("escalator", [0, 1]))
    assert plan.way("hall1", "hall0")
    assert plan.noted("unknown direction") == ["link0"]


@pytest.mark.parametrize("shift", [0, 12])
@pytest.mark.parametrize(
    "through",
    [
        ("link0", "link1"),
        ("door0", "door1"),
        ("door0", "link0", "door1"),
        ("door0", "link0", "link1", "door1"),
        ("hall0", "link0", "link1", "hall1"),
        ("hall0", "link0", "hall1"),
        ("hall0", "door0", "door1", "hall1"),
    ],
    ids="-".join,
)
def test_a_directed_escalator_goes_up_only(load, through, shift):
    up = relationship("up", *through, category="escalator")
    plan = load(*storeys("escalator", [0, 1], shift), up)
    assert plan.way("hall0", "hall1")
    assert plan.way("hall1", "hall0") is None
    assert plan.way("hall0", "hall1", step_free=True) is None


def test_a_directed_escalator_goes_down_only(load):
    down = relationship("down", "link1", "link0", category="escalator")
    plan = load(*storeys("escalator", [0, 1], shift=12), down)
    assert plan.way("hall1", "hall0")
    assert plan.way("hall0", "hall1") is None


def test_an_escalator_drawn_on_one_level_reaches_the_opening_above(load):
    features = [each for each in storeys("escalator", [0, 1]) if each["id"] != "link1"]
    plan = load(*features, relationship("up", "door0", "link0", "door1", category="escalator"))
    assert plan.way("hall0", "hall1") == "hall0 → link0 → hall1"
    assert plan.way("hall1", "hall0") is None


def test_lift_relationships_make_one_shaft(load):
    pairs = [(f"link{n}", f"link{n + 1}") for n in (0, 1)]
    stated = [relationship(a, a, b, category="elevator", direction="undirected") for a, b in pairs]
    plan = load(*storeys("elevator", [0, 1, 2], shift=5), *stated)
    assert plan.way("hall2", "hall0") == "hall2 → link2 → link0:shaft → link0 → hall0"
    assert plan.noted("skipped") is None


@pytest.mark.parametrize("through", [("shop", "door", "hall"), ("shop", "hall"), ("door", "hall")])
def test_a_one_way_door(load, through):
    plan = load(*hall_and_shop(), relationship("out", *through, hours="Mo-Fr 08:00-18:00"))
    assert (plan.sides("door"), plan.doors["door"].oneway) == (("shop", "hall"), True)
    assert plan.doors["door"].opening_hours.text == "Mo-Fr 08:00-18:00"


def test_two_directed_relationships_make_a_two_way_door(load):
    both = relationship("in", "hall", "door", "shop"), relationship("out", "shop", "door", "hall")
    assert not load(*hall_and_shop(), *both).doors["door"].oneway


def test_a_relationship_with_a_missing_feature_is_reported(load):
    plan = load(*hall_and_shop(), relationship("r", "hall", "gone"))
    assert plan.noted("skipped relationships") == ["r"]
