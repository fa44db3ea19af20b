"""Doors with a space on one side only."""

import pytest
import shapely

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


@pytest.mark.parametrize("form", ["xml", "pbf"])
@pytest.mark.parametrize("outline", ["building=retail", "indoor=level level=0;3"])
def test_an_entrance_within_the_outline_is_no_exit(tmp_path, form, outline):
    plan = Map().node(1, 0, 5, "entrance=main level=0")
    plan.node(2, 10, 5, "entrance=yes level=0").node(3, 10, 6, "entrance=main level=3")
    plan.way(1, box(0, 0, 10, 10), "indoor=corridor level=0;3")
    plan.way(2, shapely.Polygon([(0, 0), (30, 0), (30, 10), (0, 10), (0, 5)]), outline)
    loaded = Loaded(getattr(plan, form)(tmp_path / f"plan.osm.{form}"))
    assert list(loaded.doors) == ["node/1"]
    assert loaded.noted("inside the building") == ["node/2", "node/3"]


def test_an_entrance_above_the_middle_of_the_ground_floor_is_no_exit(tmp_path):
    plan = floors(0).node(9, 5, 5, "entrance=yes level=3")
    plan.way(9, box(0, 0, 5, 10), "indoor=room level=3")
    assert list(Loaded(plan.xml(tmp_path / "plan.osm")).doors) == ["node/1"]


def test_a_box_around_the_plan_is_not_its_outline(tmp_path):
    plan = floors(0).way(9, box(-20, -20, 40, 40), "indoor=level level=0")
    assert list(Loaded(plan.xml(tmp_path / "plan.osm")).doors) == ["node/1"]
