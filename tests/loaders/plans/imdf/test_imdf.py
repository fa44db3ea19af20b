import json
import zipfile

import pytest
import shapely

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Coordinates
from tests.loaders.plans.drawing import Loaded, box, geometry, line, save_features
from tests.loaders.plans.imdf_files import (
    feature,
    hall_and_shop,
    level,
    opening,
    save_archive,
    unit,
)


@pytest.fixture
def load(tmp_path):
    return lambda *features, **options: Loaded(save_archive(tmp_path / "mall", features), **options)


def test_units_and_openings_keep_their_ids(load):
    plan = load(*hall_and_shop(), opening("main", 0, 5, category="pedestrian.principal"))
    assert (plan.format, plan.venue.id) == ("imdf", "mall")
    assert plan.sides("door") == ("hall", "shop")
    assert plan.sides("main") == (None, "hall")
    assert plan.venue.areas.tolist() == pytest.approx([100, 100], rel=1e-4)
    assert plan.notes == []


@pytest.mark.parametrize(
    ("gap", "sides"), [(0.25, ("hall", "shop")), (0.5, ("hall", "shop")), (0.8, (None, "hall"))]
)
def test_an_opening_meets_the_units_near_its_midpoint(load, gap, sides):
    hall, shop = unit("hall", box(0, 0, 10, 10)), unit("shop", box(10 + gap, 0, 20, 10))
    assert load(level(0), hall, shop, opening("door", 10, 5)).sides("door") == sides


def test_a_unit_at_the_end_of_an_opening_is_not_one_of_its_sides(load):
    wide = feature("opening", "wide", line((10, 6), (10, 10)), level_id="L0")
    plan = load(*hall_and_shop(), unit("attic", box(0, 10, 20, 15)), wide)
    assert plan.sides("wide") == ("hall", "shop")


def test_at_a_corner_the_sides_are_those_across_the_opening(load):
    plan = load(*hall_and_shop(), unit("attic", box(9, 10, 11, 11)), opening("corner", 10, 9.8))
    assert plan.sides("corner") == ("hall", "shop")


def test_openings_that_meet_no_wall_are_reported(load):
    plan = load(*hall_and_shop(), opening("far", 40, 5), opening("amid", 5, 5))
    assert list(plan.doors) == ["door"]
    assert plan.noted("skipped openings") == ["amid", "far"]


def test_touching_walkways_are_joined_but_rooms_are_not(load):
    plan = load(
        level(0),
        unit("west", box(0, 0, 10, 4), "walkway"),
        unit("east", box(10, 0, 20, 4), "walkway"),
        unit("corner", box(20, 4, 30, 8), "walkway"),
        unit("office", box(0, 4, 10, 8), "office"),
        unit("lab", box(10, 4, 15, 8), "laboratory"),
    )
    assert list(plan.doors) == ["east~west"]
    assert plan.doors["east~west"].inferred


def test_a_long_open_edge_is_crossed_near_the_straight_line(load):
    halls = unit("a", box(0, 0, 10, 48), "walkway"), unit("b", box(10, 0, 20, 48), "walkway")
    corner = unit("c", box(-4, 0, 0, 4), "walkway"), unit("d", box(20, 0, 24, 4), "walkway")
    assert load(level(0), *halls, *corner).route("c", "d").distance < 25


def test_a_mapped_door_between_walkways_is_the_only_way_through(load):
    assert list(load(*hall_and_shop(category="walkway")).doors) == ["door"]


def test_attributes_stamped_on_everything_are_ignored_with_a_warning(load):
    plan = load(
        level(0, restriction="employeesonly"),
        *hall_and_shop()[1:3],
        opening("door", 10, 5, category="automobile"),
    )
    assert plan.way("hall", "shop") == "hall → shop"
    assert plan.noted("warning 1 of 1 openings are for vehicles") == []
    assert plan.noted("warning 1 of 1 levels are for employees") == []


def test_attributes_on_some_features_are_believed(load):
    plan = load(
        *hall_and_shop(restriction="employeesonly"),
        opening("garage", 0, 2, category="automobile"),
        opening("fire", 0, 4, category="emergencyexit"),
        opening("badge", 0, 6, access_control=["badgereader"]),
        opening("stile", 0, 8, door={"type": "turnstile.waistheight"}),
    )
    assert plan.way("hall", "shop") is None
    assert plan.way("hall", "shop", staff=True) == "hall → shop"
    assert plan.noted("openings for vehicles") == ["garage"]
    assert [id for id, door in plan.doors.items() if door.staff_only] == ["badge", "fire"]
    assert [id for id, door in plan.doors.items() if not door.step_free] == ["stile"]


def test_a_restricted_unit_is_not_for_staff_only(load):
    assert load(*hall_and_shop(restriction="restricted")).way("hall", "shop") == "hall → shop"


def test_a_guessed_door_does_not_open_a_non_public_unit_to_the_public(load):
    cupboard, cafe = (
        unit("cupboard", box(0, 10, 4, 14), "nonpublic"),
        unit("cafe", box(4, 10, 9, 14)),
    )
    plan = load(*hall_and_shop(), cupboard, cafe, infer_doors=True)
    assert sorted(plan.doors) == ["cafe~hall", "cupboard~hall", "door"]
    assert plan.way("cafe", "cupboard") is None
    assert plan.way("cafe", "cupboard", staff=True) == "cafe → hall → cupboard"


@pytest.mark.parametrize(
    ("name", "language", "expected"),
    [
        ({"en": "Bakery", "da": "Bager"}, None, "Bager"),
        ({"en-GB": "Bakery", "da": "Bager"}, "en", "Bakery"),
        ({"ru": "Пекарня"}, None, "Пекарня"),
        ("Bakery", None, "Bakery"),
        (12, None, "12"),
        (" Two\nlines\0", None, "Two lines"),
    ],
)
def test_names(load, name, language, expected):
    assert load(*hall_and_shop(name=name), language=language).partitions["shop"].name == expected


def test_an_occupant_gives_its_name_use_and_hours_wherever_its_points_lie(load):
    astray = shapely.Point(5, 5)
    plan = load(
        *hall_and_shop(name="Unit 4", display_point=geometry(astray)),
        feature("anchor", "a", astray, unit_id="shop"),
        feature(
            "occupant", "o", anchor_id="a", name="Beans", category="cafe", hours="Sa 9:00-17:00"
        ),
    )
    shop = plan.partitions["shop"]
    assert (shop.name, shop.category, shop.opening_hours.text) == ("Beans", "cafe", "Sa 9:00-17:00")
    assert plan.partitions["hall"].name is None
    assert plan.noted("--timezone") == []


def test_an_amenity_names_a_room_but_not_a_hall(load):
    toilet = feature("amenity", "t", unit_ids=["shop", "hall"], name="WC", category="restroom.male")
    hall, shop = load(*hall_and_shop(), toilet).venue.partitions
    assert (shop.name, shop.category, hall.name, hall.category) == (
        "WC",
        "toilet",
        None,
        "corridor",
    )


def test_a_category_off_the_list_is_kept(load):
    assert load(*hall_and_shop(category="Wardrobe")).partitions["shop"].category == "wardrobe"


def test_routes_go_around_voids_and_kiosks(load):
    plan = load(
        *hall_and_shop(),
        unit("void", box(4, 0, 6, 4), "opentobelow"),
        unit("kiosk", box(4, 4, 6, 8)),
        unit("porch", box(-2, 4, 0, 6)),
        opening("in", 0, 5),
    )
    assert "void" not in plan.partitions
    assert plan.route("porch", "shop").distance == pytest.approx(1 + 5 + 2 + 5 + 5, abs=0.02)


def test_bad_geometry_is_repaired_or_skipped(load):
    bow_tie = shapely.Polygon([(30, 0), (34, 4), (34, 0), (30, 4)])
    pieces = shapely.MultiPolygon([box(40, 0, 42, 2), box(44, 0, 48, 2)])
    plan = load(
        *hall_and_shop(),
        unit("bow", bow_tie),
        unit("pieces", pieces),
        unit("flat", shapely.Polygon([(0, 20), (5, 20), (0, 20), (0, 20)])),
        unit("none", None),
        unit("astray", box(0, 90_000, 5, 90_005)),
    )
    assert list(plan.partitions) == ["bow", "hall", "pieces", "pieces#2", "shop"]
    assert plan.venue.areas[0] == pytest.approx(8, abs=0.3)
    assert plan.noted("repaired invalid polygons") == ["bow"]
    assert plan.noted("skipped") == ["astray", "flat", "none"]


def test_an_id_used_twice_is_numbered(load):
    plan = load(
        *hall_and_shop(), unit("shop", box(20, 0, 30, 10)), unit("shop", box(10, 0, 20, 10))
    )
    assert list(plan.partitions) == ["hall", "shop", "shop#2"]
    assert plan.sides("door") == ("hall", "shop")


def test_a_zip_with_nested_folders_apple_litter_and_json_names(tmp_path):
    folder = save_archive(tmp_path / "plain", hall_and_shop(), suffix="json")
    with zipfile.ZipFile(tmp_path / "Mall.zip", "w") as archive:
        for file in folder.iterdir():
            archive.write(file, f"export/IMDF/{file.name.capitalize()}")
            archive.writestr(f"__MACOSX/export/IMDF/._{file.name}", b"\0\5\x16\7")
    assert Loaded(tmp_path / "Mall.zip", id="plain").venue == Loaded(folder).venue


def test_all_features_in_one_file(tmp_path):
    plan = Loaded(save_features(tmp_path / "all.geojson", hall_and_shop()))
    assert (plan.format, plan.sides("door")) == ("imdf", ("hall", "shop"))


def test_the_order_of_features_does_not_matter(load):
    features = [*hall_and_shop(), unit("north", box(0, 10, 10, 30), "walkway")]
    assert load(*features).venue == load(*reversed(features)).venue


def test_metres_are_not_taken_for_degrees(tmp_path):
    hall = unit("hall", None) | {"geometry": shapely.geometry.mapping(box(0, 0, 10, 10))}
    folder = save_archive(tmp_path / "mall", [hall])
    with pytest.raises(InvalidInputError, match="--coordinates local"):
        Loaded(folder)
    assert Loaded(folder, coordinates=Coordinates.LOCAL).venue.areas.tolist() == [100]


def test_broken_json_names_the_file_and_line(tmp_path):
    folder = save_archive(tmp_path / "mall", hall_and_shop())
    text = json.dumps(json.loads((folder / "opening.geojson").read_text()), indent=1)
    (folder / "opening.geojson").write_text(text.replace('"features":', '"features"'))
    with pytest.raises(InvalidInputError, match=r"opening\.geojson, line 3, .*broken JSON"):
        Loaded(folder)


def test_a_corridor_with_300_doors_and_2000_corners(load):
    teeth = [(-4 - 0.3 * (n % 2), 900 - n * 900 / 1997) for n in range(1998)]
    rooms = [
        part
        for n in range(300)
        for part in (unit(f"r{n}", box(0, 3 * n, 4, 3 * n + 3)), opening(f"d{n}", 0, 3 * n + 1))
    ]
    plan = load(
        level(0), unit("long", shapely.Polygon([(0, 0), (0, 900), *teeth]), "walkway"), *rooms
    )
    assert len(plan.doors) == 300
    assert plan.way("r0", "r299") == "r0 → long → r299"


def test_a_room_keeps_every_name_of_its_own_and_of_its_occupant(load):
    names = {"en": "Bakery", "da": "Bager", "zh-hant": "麵包店", "no tag": "?"}
    shop = load(
        *hall_and_shop(name={"en": "Unit 4"}),
        feature("anchor", "a", shapely.Point(15, 5), unit_id="shop"),
        feature("occupant", "o", anchor_id="a", name=names, phone="+45 1234"),
    ).partitions["shop"]
    assert shop.names == {"da": "Bager", "en": "Bakery", "zh-Hant": "麵包店"}
    assert (shop.other_names, shop.properties) == (("Unit 4",), {"phone": "+45 1234"})


def test_amenities_and_stalls_are_points_of_interest_unless_they_are_the_room(load):
    at = shapely.Point(5, 5)
    plan = load(
        *hall_and_shop(category="restroom"),
        feature("amenity", "cash", at, unit_ids=["hall"], category="atm"),
        feature("amenity", "wc", at, unit_ids=["shop"], category="restroom.male"),
        feature("anchor", "a", at, unit_id="hall"),
        feature("occupant", "stall", anchor_id="a", name="Roses", category="flowers"),
    )
    points = [(each.id, each.category, each.name) for each in plan.venue.points_of_interest]
    assert points == [("cash", "atm", None), ("stall", "flowers", "Roses")]
    assert plan.partitions["shop"].keywords == ("male",)
