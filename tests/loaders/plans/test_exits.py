"""Doors with a space on one side only."""

from tests.loaders.plans.drawing import Loaded, box
from tests.loaders.plans.osm_files import Map


def floors(*levels):
    plan = Map()
    for number, level in enumerate(levels, 1):
        plan.node(number, 0, 5 + number, f"door=yes level={level}")
        plan.way(number, box(0, 0, 10, 10), f"indoor=area level={level}")
    return plan


def test_only_those_on_the_ground_floor_lead_outside(tmp_path):
    loaded = Loaded(floors(-1, 0, 1).xml(tmp_path / "plan.osm"))
    assert list(loaded.doors) == loaded.noted("taken to lead outside") == ["node/2"]
    assert loaded.noted("doors to a space that is not mapped") == ["node/1", "node/3"]


def test_a_plan_of_upper_floors_is_entered_on_the_lowest(tmp_path):
    assert list(Loaded(floors(4, 3).xml(tmp_path / "plan.osm")).doors) == ["node/2"]


def test_a_stated_entrance_leads_outside_on_any_level(tmp_path):
    plan = floors(0, 1).node(9, 10, 5, "entrance=main level=1")
    assert Loaded(plan.xml(tmp_path / "plan.osm")).sides("node/9") == (None, "way/2")


def test_a_gap_in_the_plan_is_not_the_outside(tmp_path):
    plan = Map().node(1, 0, 5, "door=yes level=0").node(2, 10, 15, "door=yes level=0")
    plan.multipolygon(1, box(0, 0, 30, 30) - box(10, 10, 20, 20), "indoor=corridor level=0")
    assert list(Loaded(plan.xml(tmp_path / "plan.osm")).doors) == ["node/1"]
