import pytest
import shapely

from loaders.notes import Notes
from loaders.plans.hours import weekly_hours
from loaders.plans.osm.levels import parse_levels
from tests.loaders.plans.drawing import Loaded, box, line
from tests.loaders.plans.osm_files import Map


@pytest.fixture
def load(tmp_path):
    return lambda map, **options: Loaded(map.xml(tmp_path / "station.osm"), **options)


def hall():
    return Map().way(1, box(0, 0, 10, 10), "indoor=area level=0")


def two_floors():
    """The upper one, way/2, is east of the lower one."""
    return hall().way(2, box(16, 0, 30, 10), "indoor=area level=1")


def two_halls():
    return hall().way(2, box(20, 0, 30, 10), "indoor=area level=0")


@pytest.mark.parametrize(
    ("text", "levels"),
    [
        ("0", (0,)),
        ("0.5", (0.5,)),
        ("0,5", (0.5,)),
        ("1; 0;", (0, 1)),
        ("0,1", (0, 1)),
        ("0-7", tuple(range(8))),
        ("-5--4", (-5, -4)),
        ("-1-1;3", (-1, 0, 1, 3)),
        ("\N{MINUS SIGN}1", (-1,)),
        ("G", None),
        ("nan", None),
        ("0-9999", None),
    ],
)
def test_levels(text, levels):
    assert parse_levels(text) == levels


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("24/7", None),
        ("Mo-Fr 07:00-20:00, Sa,Su,PH 08:00-20:00", "Mo-Fr 07:00-20:00; Sa,Su 08:00-20:00"),
        ("Mo-Sa 11:00-14:00, 18:00-22:00; PH off", "Mo-Sa 11:00-14:00, 18:00-22:00"),
        ("Mo-Fr 08:00-12:00, Fr 14:00-18:00", None),
        ("Apr-Sep 08:00-20:00", None),
        ("PH off", None),
    ],
)
def test_opening_hours_are_kept_only_if_they_mean_the_same(text, kept):
    hours = weekly_hours(text, "shop", Notes())
    assert (hours and hours.text) == kept


def test_a_corridor_and_an_area_that_meet_need_no_door(load):
    plan = load(hall().way(2, box(10, 3, 30, 6), "indoor=corridor level=0"))
    assert plan.way("way/1", "way/2") == "way/1 → way/2"


def test_a_wall_between_two_areas_parts_them(load):
    map = hall().way(2, box(10, 0, 20, 10), "indoor=area level=0")
    assert not load(map.way(3, line((10, 0), (10, 10)), "indoor=wall level=0")).doors


def test_a_gate_in_a_fence_across_a_hall_is_a_door(load):
    map = hall().node(7, 6, 5, "barrier=turnstile level=0")
    plan = load(map.way(3, line((6, 0), (6, 5), (6, 10)), "barrier=fence level=0"))
    assert list(plan.doors) == ["node/7"]
    assert plan.sides("node/7") == ("way/1", "way/1#2")
    assert not plan.doors["node/7"].step_free


def test_a_gate_in_a_wall_that_parts_nothing_is_a_gap(load):
    map = hall().node(7, 5, 5, "door=yes level=0")
    plan = load(map.way(3, line((5, 1), (5, 5), (5, 9)), "indoor=wall level=0"))
    assert len(plan.partitions["way/1"].outline.interiors) == 2


@pytest.mark.parametrize("tags", ["door=hinged level=0", "door=no level=0", "entrance=yes"])
def test_doors_doorways_and_entrances_join_rooms(load, tags):
    plan = load(hall().node(7, 10, 5, tags).way(2, box(10, 0, 20, 10), "indoor=room level=0"))
    assert plan.sides("node/7") == ("way/1", "way/2")


def test_an_exit_leads_out_only(load):
    plan = load(hall().node(7, 0, 5, "entrance=exit level=0"))
    assert (plan.sides("node/7"), plan.doors["node/7"].oneway) == (("way/1", None), True)


def test_a_shop_gets_a_door_only_when_asked(load):
    map = hall().way(2, box(10, 0, 20, 10), "indoor=room shop=books level=0", name="Books")
    map.way(3, box(20, 0, 30, 10), "indoor=room level=0")
    assert load(map).noted("--infer-doors") == ["Books (way/2)", "way/3"]
    doors = load(map, infer_doors=True).venue.doors
    assert [(door.id, door.inferred) for door in doors] == [
        ("way/1~way/2", True),
        ("way/2~way/3", True),
    ]


def test_an_area_inside_a_room_is_open_to_it(load):
    assert load(hall().way(2, box(-5, -5, 20, 20), "indoor=room level=0")).way("way/1", "way/2")


def test_repeat_on_copies_spaces_and_doors(load):
    map = Map().node(7, 10, 5, "door=yes level=0 repeat_on=1-2")
    map.way(1, box(0, 0, 10, 10), "indoor=corridor level=0 repeat_on=1;2")
    plan = load(map.way(2, box(10, 0, 20, 10), "indoor=room level=0;1;2"))
    assert plan.sides("node/7") == ("way/1", "way/2")
    assert plan.sides("node/7@2") == ("way/1@2", "way/2@2")
    assert plan.way("way/1", "way/1@1") is None


def test_tags_become_properties(load):
    tags = "indoor=room level=0 amenity=toilets access=private wheelchair=no"
    names = {"name": "WC", "name:fr": "Toilettes", "opening_hours": "Mo-Su 06:00-22:00"}
    room = load(Map().way(1, box(0, 0, 5, 5), tags, **names), language="fr").venue.partitions[0]
    assert (room.name, room.category) == ("Toilettes", "toilet")
    assert (room.staff_only, room.has_steps) == (True, True)
    assert room.opening_hours.text == "Mo-Su 06:00-22:00"


def test_a_point_names_the_room_around_it(load):
    map = Map().node(7, 2, 2, "amenity=cafe level=0", name="Beans")
    room = load(map.way(1, box(0, 0, 5, 5), "indoor=room level=0")).venue.partitions[0]
    assert (room.name, room.category) == ("Beans", "cafe")


def test_levels_are_named(load):
    map = two_floors().way(3, box(0, 0, 30, 10), "indoor=level level=0", name="Foyer")
    plan = load(map.way(4, box(0, 0, 30, 10), "indoor=level level=1 level:ref=2"))
    assert plan.venue.level_names == {0: "Foyer", 1: "Level 2"}


def test_odd_spaces_are_reported(load):
    map = hall().way(2, line((20, 0), (25, 0), (25, 5), (20, 5)), "indoor=room level=0")
    map.way(3, box(30, 0, 35, 5), "indoor=room").way(4, box(40, 0, 45, 5), "indoor=room level=G")
    plan = load(map)
    assert list(plan.partitions) == ["way/1", "way/2", "way/3"]
    assert (plan.noted("left open"), plan.noted("level 0, for")) == (["way/2"], ["way/3"])
    assert plan.noted("skipped") == ["way/4"]


@pytest.mark.parametrize("incline", ["incline=up", "incline=down", ""])
@pytest.mark.parametrize("ends", [((10, 5), (16, 5)), ((16, 5), (10, 5))])
def test_steps_link_the_floors_at_their_ends_whatever_the_incline_says(load, incline, ends):
    plan = load(two_floors().way(3, line(*ends), f"highway=steps level=0;1 {incline}"))
    assert plan.way("way/1", "way/2") == "way/1 → way/3 → way/2"
    assert plan.route("way/2", "way/1").legs[1].distance == pytest.approx(6.93, abs=0.01)
    assert plan.way("way/1", "way/2", step_free=True) is None


@pytest.mark.parametrize(
    ("tags", "goes_up"),
    [
        ("conveying=forward incline=up", True),
        ("conveying=forward incline=down", False),
        ("conveying=backward incline=up", False),
        ("conveying=yes oneway=yes incline=up", True),
    ],
)
def test_an_escalator_between_stacked_floors_goes_one_way(load, tags, goes_up):
    map = hall().way(2, box(0, 0, 10, 10), "indoor=area level=1")
    plan = load(map.way(3, line((2, 5), (8, 5)), f"highway=steps level=0;1 {tags}"))
    assert plan.partitions["way/3"].category == "escalator"
    assert bool(plan.way("way/1", "way/2")) == goes_up
    assert bool(plan.way("way/2", "way/1")) != goes_up


def test_flights_that_each_bear_the_levels_of_the_whole(load):
    map = two_floors().way(3, line((10, 5), (13, 5)), "highway=steps level=0;1 incline=up")
    plan = load(map.way(4, line((13, 5), (16, 5)), "highway=steps level=0;1 incline=up"))
    assert plan.way("way/1", "way/2") == "way/1 → way/3 → way/4 → way/2"


def test_steps_with_one_level_find_the_other(load):
    plan = load(two_floors().way(3, line((10, 5), (16, 5)), "highway=steps level=0 incline=up"))
    assert plan.way("way/2", "way/1")


def test_a_footway_between_levels_is_a_ramp(load):
    plan = load(two_floors().way(3, line((10, 5), (16, 5)), "highway=footway level=0;1"))
    assert plan.partitions["way/3"].category == "ramp"
    assert plan.way("way/1", "way/2", step_free=True)


def test_a_stairwell_on_several_levels(load):
    map = hall().way(2, box(0, 0, 10, 10), "indoor=area level=2")
    plan = load(map.way(3, box(10, 0, 14, 6), "indoor=room stairs=yes level=0-2"))
    assert plan.way("way/1", "way/2") == "way/1 → way/3 → way/3@1 → way/3@2 → way/2"


@pytest.mark.parametrize("level", ["level=0;1", ""])
def test_a_lift_node_links_the_floors_around_it(load, level):
    map = hall().way(2, box(0, 0, 10, 10), "indoor=area level=1")
    plan = load(map.node(7, 2, 2, f"highway=elevator {level}"))
    way = plan.way("way/1", "way/2", step_free=True)
    assert way == "way/1 → node/7 → node/7:shaft → node/7@1 → way/2"


def test_a_lift_node_inside_a_lift_room_is_the_same_lift(load):
    map = hall().node(7, 11, 1, "highway=elevator level=0;1")
    plan = load(map.way(3, box(10, 0, 12, 2), "indoor=room room=elevator level=0;1"))
    assert list(plan.partitions) == ["way/1", "way/3", "way/3@1", "way/3:shaft"]


def test_footways_lead_to_a_lift_node(load):
    map = two_floors().node(7, 13, 5, "highway=elevator level=0;1")
    map.way(3, line((5, 5), (13, 5)), "highway=footway level=0")
    plan = load(map.way(4, line((13, 5), (20, 5)), "highway=footway level=1"))
    assert plan.way("way/1", "way/2", step_free=True)


@pytest.mark.parametrize("level", ["level=0", ""])
def test_a_footway_joins_two_areas(load, level):
    plan = load(two_halls().way(3, line((5, 5), (25, 5)), f"highway=footway {level}"))
    assert plan.way("way/1", "way/2") == "way/1 → way/3 → way/2"
    assert plan.route("way/1", "way/2").distance == pytest.approx(20, abs=0.02)


def test_footways_meet_at_shared_nodes_and_keep_their_direction(load):
    map = two_halls().way(3, line((10, 5), (15, 5), (15, 20)), "highway=footway level=0")
    plan = load(map.way(4, line((15, 5), (20, 5)), "highway=footway level=0 oneway=yes"))
    assert plan.way("way/1", "way/2") == "way/1 → way/3 → way/4 → way/2"
    assert plan.way("way/2", "way/1") is None


def test_a_footway_that_grazes_a_corner_does_not_run_inside_that_space(load):
    map = two_halls().way(4, box(14, 5.05, 16, 9), "indoor=room level=0")
    plan = load(map.way(3, line((10, 5), (20, 5)), "highway=footway level=0"))
    assert plan.way("way/1", "way/2") == "way/1 → way/3 → way/2"


def test_a_footway_takes_the_door_that_it_ends_at(load):
    map = (
        hall().node(7, 20, 5, "door=yes level=0").way(2, box(20, 0, 30, 10), "indoor=room level=0")
    )
    plan = load(map.way(3, line((10, 5), (20, 5)), "highway=footway level=0"))
    assert plan.sides("node/7") == ("way/2", "way/3")


def test_a_footway_through_a_wall_makes_a_door(load):
    map = hall().way(2, box(10, 0, 20, 10), "indoor=room level=0")
    plan = load(map.way(3, line((5, 5), (15, 5)), "highway=footway level=0"))
    assert (list(plan.partitions), list(plan.doors)) == (["way/1", "way/2"], ["way/1~way/2"])


def test_an_entrance_leads_outside_though_a_pavement_starts_there(load):
    map = hall().node(7, 0, 5, "entrance=main level=0")
    map.way(3, line((0, 5), (-20, 5)), "highway=footway level=0")
    plan = load(map.way(4, box(-40, 0, 0, 10), "highway=pedestrian area=yes"))
    assert list(plan.partitions) == ["way/1"]
    assert plan.sides("node/7") == (None, "way/1")


def test_steps_up_to_a_street_entrance(load):
    map = Map().node(7, 16, 5, "railway=subway_entrance")
    map.way(1, box(0, 0, 10, 10), "railway=platform level=-1")
    plan = load(map.way(3, line((10, 5), (16, 5)), "highway=steps level=-1;0 incline=up"))
    assert plan.sides("node/7") == (None, "way/3")


def test_a_building_mapped_as_lines_alone(load):
    map = Map().way(1, line((0, 0), (20, 0)), "highway=corridor level=0")
    assert load(map.way(2, line((20, 0), (20, 9)), "highway=corridor level=0")).way(
        "way/1", "way/2"
    )


def test_a_multipolygon_keeps_its_hole(load):
    ring = shapely.Polygon(box(0, 0, 10, 10).exterior, [box(4, 4, 6, 6).exterior])
    plan = load(Map().multipolygon(5, ring, "indoor=area level=0"))
    assert plan.venue.partition_ids == ("relation/5",)
    assert plan.venue.areas[0] == pytest.approx(96, abs=0.01)


@pytest.mark.parametrize(("incline", "doubted"), [("", ["way/3"]), ("incline=down", None)])
def test_an_escalator_that_could_run_up_or_down_is_reported(load, incline, doubted):
    plan = hall().way(2, box(0, 0, 10, 10), "indoor=area level=1")
    plan.way(3, line((2, 5), (8, 5)), f"highway=steps level=0;1 conveying=forward {incline}")
    assert load(plan).noted("taken to lead up") == doubted
