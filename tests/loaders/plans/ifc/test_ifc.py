import zipfile

import pytest
from pyproj import Transformer

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.venue.plan import Coordinates
from tests.loaders.plans.drawing import Loaded
from tests.loaders.plans.ifc.models import Model, house
from tests.loaders.plans.mapped import areas, mapped


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return Loaded(house().save(tmp_path_factory.mktemp("ifc") / "house"))


def test_spaces_keep_their_names_and_lose_their_walls(plan):
    office = plan.partitions["office"]
    assert (plan.format, plan.venue.name, plan.venue.coordinates) == (
        "ifc",
        "Test house",
        Coordinates.LOCAL,
    )
    assert (office.name, office.ref, office.pass_through) == ("Büro", "OFFICE", False)
    assert areas(plan)["office"] == pytest.approx(3.9 * 3.8)
    assert plan.venue.level_names == {0: "Ground", 1: "Upper"}


def test_a_door_stands_in_its_wall_with_its_width(plan):
    door = plan.doors["d1"]
    assert [each.id for each in plan.venue.doors if "office" in plan.sides(each.id)] == ["d1"]
    assert (door.position.x, door.position.y, door.width) == pytest.approx((1.45, 4.1, 0.9))


def test_a_door_in_a_wall_thicker_than_it_is_wide_leads_outside(plan):
    assert (plan.sides("main"), plan.doors["main"].width) == ((None, "hall"), 1.2)


def test_an_arch_is_a_way_through_a_wall_and_a_hatch_is_not(plan):
    assert plan.way("office", "store") == "office → hall → store"
    assert plan.doors["arch"].width == pytest.approx(1.5)


def test_spaces_with_no_wall_between_them_are_open(plan):
    assert plan.way("lounge", "hall") == "lounge → hall"


def test_stairs_run_from_their_lowest_tread_to_their_highest(plan):
    assert plan.way("office", "gallery") == "office → hall → stairs → gallery"
    ends = [door.position for door in plan.doors.values() if "stairs" in plan.sides(door.id)]
    assert sorted((at.level, round(at.x), at.y) for at in ends) == [(0, 6, 0.5), (1, 10, 0.5)]
    assert plan.way("office", "gallery", step_free=True) is None


def test_a_zipped_2x3_model_in_millimetres_is_the_same_house(tmp_path, plan):
    with zipfile.ZipFile(tmp_path / "house.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("house.ifc", house("IFC2X3", millimetres=True).text())
    other = Loaded(tmp_path / "house.ifczip")
    assert areas(other) == pytest.approx(areas(plan))
    assert {id: door.width for id, door in other.doors.items()} == pytest.approx(
        {id: door.width for id, door in plan.doors.items()}
    )


@pytest.fixture(scope="module")
def tower(tmp_path_factory):
    """Three storeys of one hall, with a doorless shaft to the west and a lift to the east."""
    model = Model(storeys=("Keller", "Empfang", "Büros"), base=210)
    model.space("shaft", (-2.2, 0, -0.2, 2), name="X7", height=9)
    for storey in range(3):
        model.space(f"hall{storey}", (0, 0, 12, 4), storey, name="Corridor")
        model.hole(
            f"gap{storey}", model.wall((-0.2, 0, 0, 4), storey), (-0.3, 0.5, 0.1, 1.5), storey
        )
    model.lift("car", (12, 0, 13.5, 1.5), height=6)
    model.flight("lower", 4, 3, last=7, storey=1)
    model.flight("upper", 4, 3, first=7, storey=1)
    model.space("booth", (0, 4.2, 4, 8), storey=1)
    model.hole("glazed", model.wall((0, 4, 12, 4.2), 1), (1, 3.9, 3, 4.3), 1)
    model.wall((1, 4.08, 3, 4.12), 1, "IFCCURTAINWALL")
    model.space("flat", None, shape=model.footprint((0, 4.2, 5, 8.2)))
    model.space("plenum", (0, 0, 12, 4), floor=2.7, height=0.3)
    model.space("stage", (0, -4, 12, 0), floor=0.8)
    model.wall((0, -0.1, 7, 0))
    model.space("pit", (12, -4, 16, 0), floor=0.4)
    model.space("wings", (-4, -4, 0, -1))
    model.flight("steps", -1.1, -3, last=4)
    return Loaded(model.save(tmp_path_factory.mktemp("ifc") / "tower.ifc"))


def test_floors_of_one_level_at_different_heights_are_joined_only_by_steps(tower):
    assert tower.way("wings", "pit") == "wings → steps → stage → pit"
    assert tower.way("stage", "pit", step_free=True) is None
    assert tower.way("stage", "hall0") is None


def test_the_space_above_a_ceiling_is_left_out(tower):
    assert tower.noted("too low to stand in") == ["plenum"]


def test_the_ground_floor_is_found_where_heights_are_above_the_sea(tower):
    assert tower.venue.level_names == {-1: "Keller", 0: "Empfang", 1: "Büros"}


def test_a_tall_space_with_an_opening_on_each_level_is_a_lift(tower):
    way = tower.way("hall0", "hall2", step_free=True)
    assert way == "hall0 → shaft → shaft:shaft → shaft@1 → hall2"


def test_a_lift_stops_at_the_levels_that_it_spans(tower):
    assert sorted(id for id in tower.partitions if id.startswith("car")) == [
        "car",
        "car:shaft",
        "car@0",
    ]


def test_two_flights_make_one_stair(tower):
    assert tower.way("hall1", "hall2") == "hall1 → lower → hall2"


def test_a_hole_that_a_curtain_wall_fills_is_no_way(tower):
    assert tower.way("booth", "hall1") is None


@pytest.mark.parametrize(("window", "way"), [((1, 3), None), ((5, 7), "booth → hall")])
def test_a_window_fills_the_hole_that_it_stands_in_though_nothing_links_them(tmp_path, window, way):
    model = Model()
    model.space("hall", (0, 0, 8, 4))
    model.space("booth", (0, 4.2, 8, 8))
    model.hole("hole", model.wall((0, 4, 8, 4.2)), (1, 3.9, 3, 4.3))
    model.wall((window[0], 4.08, window[1], 4.12), kind="IFCWINDOW")
    assert Loaded(model.save(tmp_path / "plan.ifc")).way("booth", "hall") == way


def test_a_space_may_be_drawn_as_a_curve(tower):
    assert areas(tower)["flat"] == pytest.approx(20)


@pytest.mark.parametrize("unit", [1, 1000], ids=["in the map's unit", "in the model's"])
def test_a_map_conversion_places_and_turns_the_model(tmp_path, unit):
    model = house(millimetres=True)
    model.map_conversion("EPSG:25832", 560_000 * unit, 6_100_000 * unit, degrees=90)
    at = Loaded(model.save(tmp_path / "house.ifc")).doors["d1"].position
    to_map = Transformer.from_crs("EPSG:4326", "EPSG:25832", always_xy=True).transform
    assert to_map(at.x, at.y) == pytest.approx((560_000 - 4.1, 6_100_000 + 1.45), abs=0.01)


def test_a_map_conversion_that_makes_no_sense_is_left_out(tmp_path):
    model = house()
    model.map_conversion("EPSG:25832", 0, 0, degrees=0)
    plan = mapped(model.save(tmp_path / "house.ifc"), 'ifc.groundStorey = "upper"')
    assert plan.venue.coordinates is Coordinates.LOCAL
    assert plan.noted("no place on the globe") == ["EPSG:25832"]
    assert plan.partitions["hall"].level == -1


def test_stairs_lead_to_no_room_behind_a_wall(tmp_path):
    model = Model()
    model.space("hall", (0, 0, 12, 4))
    model.space("beside", (0, 1.2, 12, 4), storey=1)
    model.space("ahead", (11, -1, 15, 1), storey=1)
    model.wall((0, 1, 15, 1.2), storey=1)
    model.flight("stairs", 6, 0)
    assert Loaded(model.save(tmp_path / "a.ifc")).way("hall", "ahead") == "hall → stairs → ahead"


def test_a_model_with_no_spaces_is_refused(tmp_path):
    model = Model()
    model.wall((0, 0, 5, 0.2))
    with pytest.raises(InvalidInputError, match=r"walls\.ifc has no spaces \(IfcSpace\)"):
        Loaded(model.save(tmp_path / "walls.ifc"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: len(text) // 2], "is cut short"),
        (lambda text: text.replace("'IFC4'", "'IFC2X_FINAL'"), "as IFC2X3 or IFC4"),
        (lambda text: text.replace("DATA;", f"DATA;#0=A{'(' * 99}{')' * 99};"), "limit of 64"),
        (lambda _: "<?xml version='1.0'?><ifcXML/>", "is ifcXML"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(tmp_path, change, message):
    (tmp_path / "house.ifc").write_text(change(house().text()), encoding="utf-8")
    with pytest.raises((InvalidInputError, LimitExceededError), match=message):
        Loaded(tmp_path / "house.ifc")


def test_a_placement_relative_to_itself_is_refused(tmp_path):
    model = house()
    model.add(f"IFCLOCALPLACEMENT(#{len(model.lines) + 1},{model.origin})")
    with pytest.raises(LimitExceededError, match="nested deeper than the limit of 64"):
        Loaded(model.save(tmp_path / "house.ifc"))


def test_copies_of_copies_are_refused(tmp_path):
    model = house()
    item = model.origin
    for _ in range(9):
        shape = model.add(f"IFCSHAPEREPRESENTATION({model.context},$,$,({','.join([item] * 10)}))")
        item = model.add(
            f"IFCMAPPEDITEM({model.add(f'IFCREPRESENTATIONMAP({model.origin},{shape})')},$)"
        )
    with pytest.raises(LimitExceededError, match="copies more shapes than the limit"):
        Loaded(model.save(tmp_path / "house.ifc"))


@pytest.fixture(scope="module")
def wings(tmp_path_factory):
    """Far above the sea. The floor of another wing lies halfway up the stairs."""
    model = Model(storeys=("Parking", "Ground floor", "Annexe"), base=210)
    model.space("garage", (0, 0, 12, 4))
    model.space("hall", (0, 0, 12, 4), storey=1)
    model.flight("stairs", 6, 0)
    model.space("annexe", (30, 0, 36, 4), storey=2, floor=-4.5)
    model.space("raised", (0, 4.2, 4, 8), floor=0.45)
    model.door("step", model.wall((0, 4, 4, 4.2)), (1, 3.9, 1.9, 4.3))
    model.door("main", model.wall((-0.2, 0, 0, 4), 1), (-0.3, 1, 0.1, 1.9), 1, width=900)
    return Loaded(model.save(tmp_path_factory.mktemp("ifc") / "wings.ifc"))


def test_stairs_may_pass_a_level_without_landing_on_it(wings):
    assert wings.way("garage", "hall") == "garage → stairs → hall"


def test_the_name_tells_the_ground_floor_where_no_height_does(wings):
    assert wings.venue.level_names == {-2: "Parking", -1: "Annexe", 0: "Ground floor"}


def test_a_width_that_its_doorway_cannot_hold_is_not_believed(wings):
    assert wings.doors["main"].width == pytest.approx(0.9)


def test_a_door_between_floors_of_different_heights_is_not_step_free(wings):
    assert not wings.doors["step"].step_free


def test_the_doors_of_shafts_with_no_space_lead_to_their_stairs_and_lifts(tmp_path):
    model = Model()
    for storey in range(2):
        model.space(f"hall{storey}", (0, 0, 5, 4), storey, name="Corridor")
        model.door(f"lift{storey}", model.wall((-0.2, 0, 0, 4), storey), (-0.3, 1, 0.1, 2), storey)
    model.lift("car", (-2.4, 0.5, -0.4, 2.5), height=6)
    model.door("stairs0", model.wall((5, 0, 5.2, 4)), (4.9, 0, 5.3, 1))
    model.flight("stairs", 5.5, 0)
    model.space("landing", (9.25, 0, 12, 4), storey=1)
    plan = Loaded(model.save(tmp_path / "shafts.ifc"))
    assert plan.way("hall0", "hall1") == "hall0 → car → car:shaft → car@1 → hall1"
    assert plan.way("hall0", "landing") == "hall0 → stairs → landing"
    assert [door.id for door in plan.venue.doors if door.from_side is None] == []


def test_columns_alone_do_not_open_every_room_to_the_next(tmp_path):
    model = Model()
    model.space("office", (0, 0, 4, 4))
    model.space("store", (4, 0, 8, 4))
    model.wall((1, 1, 1.4, 1.4), kind="IFCCOLUMN")
    assert Loaded(model.save(tmp_path / "frame.ifc")).way("office", "store") is None
