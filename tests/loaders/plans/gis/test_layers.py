"""What is made of the layers and their columns."""

import pytest
from shapely import MultiLineString, Point

from crowdmodel.errors import InvalidInputError
from tests.loaders.plans.drawing import Loaded, box, line
from tests.loaders.plans.gis.layer_files import (
    DOORS,
    ROOMS,
    WAY,
    changed,
    save_geojson,
    save_layer,
    save_shapefiles,
)
from tests.loaders.plans.mapped import areas, mapped


def test_layers_and_columns_are_guessed_and_named_in_the_report(tmp_path):
    save_layer(tmp_path / "trees.shp", [(Point(40, 40), {"kind": "oak"})])
    plan = Loaded(save_shapefiles(tmp_path))
    assert (plan.format, plan.way("office", "gallery")) == ("gis", WAY)
    assert plan.doors["d1"].width == pytest.approx(0.9, abs=0.01)
    assert plan.sides("main") == (None, "hall")
    assert plan.partitions["office"].pass_through is False
    assert plan.noted("layers taken as doors") == ["doors"]
    assert plan.noted("layers that are not read") == ["trees"]
    assert plan.noted("columns taken as the level") == ["floor"]


def test_a_mapping_names_layers_columns_levels_and_codes(tmp_path):
    def foreign(features):
        return changed(features, floor=None, lage=lambda row: ["unten", "oben"][row["floor"]])

    rooms = changed(foreign(ROOMS), type=None, din=lambda row: f"V-{row['type'][:2]}")
    save_layer(tmp_path / "a.shp", rooms)
    save_layer(tmp_path / "b.shp", foreign(DOORS))
    toml = """
        categories = {stairs = "V-St", corridor = "V-Co"}
        [gis]
        rooms = "a"
        doors = "b"
        columns = {level = "lage", category = "din"}
    """
    with pytest.raises(InvalidInputError, match=r"(?s)\[gis.levels\].*'unten'"):
        mapped(tmp_path, toml)
    plan = mapped(tmp_path, toml + "levels = {unten = 0, oben = 1}")
    assert plan.way("office", "gallery") == WAY
    assert plan.venue.level_names == {0: "unten", 1: "oben"}


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ('gis.rooms = "spaces"', "gis.rooms names no layer with 'spaces'; there are doors, rooms"),
        ('gis.columns.level = "etage"', "gis.columns.level names no column; there are floor"),
    ],
)
def test_a_mapping_that_names_what_is_not_there_is_refused(tmp_path, toml, message):
    with pytest.raises(InvalidInputError, match=message):
        mapped(save_shapefiles(tmp_path), toml)


def test_one_geojson_file_may_hold_rooms_doors_and_points(tmp_path):
    cash = (
        Point(9, 2),
        {"id": "cash", "type": "ATM", "floor": 0, "name": "Geld", "name:en": "Cash"},
    )
    features = [*ROOMS, *changed(DOORS, type=lambda _: "door", width=lambda _: "1,2"), cash]
    plan = Loaded(save_geojson(tmp_path / "plan.geojson", features))
    assert plan.way("office", "gallery") == WAY
    assert plan.doors["d1"].width == 1.2
    [point] = plan.venue.points_of_interest
    assert (point.id, point.category, point.name_in("en")) == ("cash", "atm", "Cash")


def test_a_feature_with_no_level_is_skipped_unless_there_is_a_default(tmp_path):
    rooms = changed(ROOMS, floor=lambda row: None if row["id"] == "hall" else row["floor"])
    path = save_geojson(tmp_path / "plan.geojson", rooms)
    assert Loaded(path).noted("features with no level") == ["hall"]
    assert mapped(path, "gis.defaultLevel = 0").partitions["hall"].level == 0


def test_each_floor_may_be_a_file_that_numbers_its_own_features(tmp_path):
    for level, name in enumerate(["ground_floor", "first_floor"]):
        rooms = [(shape, row) for shape, row in ROOMS if row["floor"] == level]
        numbered = [(shape, {"id": n, "type": row["type"]}) for n, (shape, row) in enumerate(rooms)]
        save_layer(tmp_path / f"{name}.shp", numbered)
    plan = Loaded(tmp_path)
    assert plan.way("ground_floor@0-0", "first_floor@1-1").count("→") == 3


def test_an_id_column_of_zeros_is_not_used(tmp_path):
    ids = []
    for name, step in (("one", 1), ("other", -1)):
        plan = Loaded(
            save_layer(tmp_path / name / "rooms.shp", changed(ROOMS, id=lambda _: 0)[::step])
        )
        ids.append({each.name: each.id for each in plan.venue.partitions if each.name})
    assert ids[0] == ids[1]
    assert ids[0]["Hall"].startswith("rooms-")


def test_the_level_column_that_refers_to_a_layer_of_floors_is_preferred(tmp_path):
    def keyed(features):
        return changed(features, level_id=lambda row: f"K{row['floor']}", floor=lambda _: 7)

    floors = [
        (box(0, 0, 24, 8), {"level_id": f"K{at}", "vertical_order": at, "name": name})
        for at, name in enumerate(["Street", "Upstairs"])
    ]
    save_layer(tmp_path / "Levels.shp", floors)
    plan = Loaded(save_shapefiles(tmp_path, keyed(ROOMS), keyed(DOORS)))
    assert plan.way("office", "gallery") == WAY
    assert plan.venue.level_names == {0: "Street", 1: "Upstairs"}


def test_japans_indoor_layers_need_no_mapping(tmp_path):
    codes = {"Corridor": "B029", "Office": "B019", "Stairway": "B021"}
    for level, floor in enumerate(["1", "2"]):
        own = {"floor_id": f"f{floor}"}
        spaces = [
            (
                shape,
                {"id": row["id"], "category": codes[row["type"]], **own}
                | {"restricted": "1" if row["id"] == "office" else "2"}
                | {"shut": "yes" if row["id"] == "gallery" else "no"},
            )
            for shape, row in ROOMS
            if row["floor"] == level
        ]
        floors = [(box(0, 0, 24, 8), {"id": f"f{floor}", "ordinal": level + 1.0})]
        save_layer(tmp_path / floor / f"Sta_{floor}_Space.shp", spaces, "EPSG:6668")
        save_layer(tmp_path / floor / f"Sta_{floor}_Floor.shp", floors, "EPSG:6668")
    doors = changed(DOORS, floor=None, floor_id=lambda _: "f1")
    save_layer(tmp_path / "1/Sta_1_Opening.shp", doors)
    cash = {"id": "cash", "category": "F030", "floor_id": "f1"}
    save_layer(tmp_path / "1/Sta_1_Facility.shp", [(Point(9, 2), cash)])
    plan = Loaded(tmp_path)
    assert plan.way("office", "gallery", staff=True) == WAY
    assert [each.id for each in plan.venue.partitions if each.staff_only] == ["office"]
    assert (plan.partitions["gallery"].level, plan.sides("main")) == (2, (None, "hall"))
    assert [point.category for point in plan.venue.points_of_interest] == ["atm"]
    shut = mapped(tmp_path, 'gis.columns.restriction = "shut"').venue.partitions
    assert {each.id for each in shut if each.staff_only} == {"office", "gallery"}


def test_imdf_as_shapefiles_keeps_its_meaning_under_shortened_columns(tmp_path):
    words = {"Corridor": "walkway", "Office": "office", "Stairway": "stairs"}
    on_level = {"floor": None, "level_id": lambda row: f"L{row['floor']}"}
    units = changed(
        ROOMS,
        type=None,
        category=lambda row: words[row["type"]],
        name=lambda row: row["name"] and f'{{"de": "{row["name"]}"}}',
        restriction=lambda row: "employeesonly" if row["id"] == "office" else None,
        **on_level,
    )
    gate = [
        (line((2, 4), (3, 4)), {"id": "d1", "level_id": "L0", "access_control": "(1:badgereader)"})
    ]
    levels = [(box(0, 0, 24, 8), {"id": f"L{at}", "ordinal": at}) for at in (0, 1)]
    gate += changed(DOORS[1:], access_control=lambda _: None, **on_level)
    for name, features in (("unit", units), ("opening", gate), ("level", levels)):
        save_layer(tmp_path / f"Station_{name}.shp", features)
    plan = Loaded(tmp_path)
    assert plan.way("office", "gallery", staff=True) == WAY
    assert plan.partitions["office"].staff_only
    assert plan.doors["d1"].staff_only
    assert plan.partitions["office"].name_in("de") == "Büro Müller"


def test_furniture_that_blocks_a_corner_does_not_bring_back_the_rest(tmp_path):
    fixtures = [(box(18, -1, 18.5, 5), {"floor": 0}), (box(8, 1, 10, 3), {"floor": 0})]
    save_layer(tmp_path / "fixtures.shp", fixtures)
    plan = Loaded(save_shapefiles(tmp_path))
    assert areas(plan)["hall"] == pytest.approx(76, abs=0.2)
    assert plan.way("office", "gallery") == WAY


def test_layers_with_no_polygons_are_refused(tmp_path):
    with pytest.raises(InvalidInputError, match=r"(?s)no layer of room polygons.*doors"):
        Loaded(save_layer(tmp_path / "doors.shp", DOORS))


def named_floors(*names):
    return [changed(each, floor=lambda row: names[row["floor"]]) for each in (ROOMS, DOORS)]


def test_two_floors_whose_names_give_one_number_are_not_merged(tmp_path):
    save_shapefiles(tmp_path, *named_floors("Ground", "Upper Ground"))
    with pytest.raises(InvalidInputError, match="'ground' and 'upper ground' would both be 0"):
        Loaded(tmp_path)
    assert mapped(tmp_path, 'gis.levels."Upper Ground" = 1').way("office", "gallery") == WAY


def test_one_floor_may_be_spelt_in_two_ways(tmp_path):
    rooms = changed(ROOMS, floor=lambda row: "Ground" if row["id"] == "hall" else str(row["floor"]))
    assert Loaded(save_shapefiles(tmp_path, rooms)).way("office", "gallery") == WAY


def test_a_list_of_levels_is_no_fraction(tmp_path):
    rooms = changed(ROOMS, floor=lambda row: [0, 5] if row["id"] == "stairs" else row["floor"])
    with pytest.raises(InvalidInputError, match="'0;5' in"):
        Loaded(save_geojson(tmp_path / "plan.geojson", rooms))


@pytest.mark.parametrize("numbers", [(0, 1), (1, 2)], ids=["levels", "keys"])
def test_a_floors_number_is_told_from_the_id_of_another_floor(tmp_path, numbers):
    floors = [(box(0, 0, 24, 8), {"id": level + 1, "level": level}) for level in (0, 1)]
    save_layer(tmp_path / "floors.shp", floors)
    plan = Loaded(save_shapefiles(tmp_path, *named_floors(*numbers)))
    assert [plan.partitions[id].level for id in ("hall", "gallery")] == [0, 1]


def test_a_floors_folder_may_have_others_in_it(tmp_path):
    for level, name in enumerate(["EG", "OG1"]):
        rooms = changed([each for each in ROOMS if each[1]["floor"] == level], floor=None)
        save_layer(tmp_path / name / "shp" / "rooms.shp", rooms)
    assert Loaded(tmp_path).way("hall", "gallery") == WAY.removeprefix("office → ")


@pytest.mark.parametrize("code", ["Room", "NUF 2.1", "Circulation"])
def test_a_name_tells_the_stairs_where_the_category_says_little(tmp_path, code):
    rooms = changed(ROOMS, type=lambda _: code, name=lambda row: row["type"])
    assert Loaded(save_shapefiles(tmp_path, rooms)).way("office", "gallery") == WAY


def test_a_door_in_several_parts_gets_a_warning(tmp_path):
    doors = [(MultiLineString([shape for shape, _ in DOORS]), DOORS[0][1])]
    assert Loaded(save_shapefiles(tmp_path, doors=doors)).noted("in several parts") == ["d1"]
