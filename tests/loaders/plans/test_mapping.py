import re
from pathlib import Path

import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.venue.plan import CrowdType
from loaders.geojson import write_venue
from loaders.plans.mapping.sections import read_mapping
from tests.loaders.plans.drawing import Loaded, box, degrees
from tests.loaders.plans.imdf_files import level, opening, save_archive, storeys, unit


def mall(prefix=""):
    """A hall with an exit, a shop and a doorless café; upstairs, a gallery with no way to it."""
    return [
        level(0),
        level(1),
        unit(f"{prefix}hall", box(0, 0, 10, 20), "walkway"),
        unit(f"{prefix}shop", box(10, 0, 20, 10)),
        unit(f"{prefix}cafe", box(10, 10, 20, 20), name="Café [old]"),
        unit(f"{prefix}gallery", box(0, 0, 10, 20), "walkway", "L1"),
        opening(f"{prefix}door", 10, 5),
        opening(f"{prefix}main", 0, 5),
    ]


@pytest.fixture
def load(tmp_path):
    def read(text, plan=None, encoding="utf-8", **options):
        """In the text, `<3 4>` is that position in degrees."""
        text = re.sub(r"<(\S+) (\S+)>", lambda at: str(degrees(*map(float, at.groups()))), text)
        (tmp_path / "mall.toml").write_text(text, encoding=encoding)
        path = plan if isinstance(plan, Path) else save_archive(tmp_path / "mall", plan or mall())
        return Loaded(path, mapping=read_mapping(tmp_path / "mall.toml"), **options)

    return read


EVERYTHING = """
[[add_door]]
between = ["hall", "cafe"]
at = <10 12>
level = 0
width = 1.8

[[remove_door]]
id = "main"
at = <0 5>
level = 0

[[door]]
id = "door"
at = <10 5>
level = 0
from = { id = "shop", at = <15 5>, level = 0 }

[[partition]]
id = "shop"
at = <15 5>
level = 0
crowd = "queue"

[[link]]
from = { id = "hall", at = <2 2>, level = 0 }
to = { id = "gallery", at = <2 10>, level = 1 }
id = "steps"
"""


@pytest.mark.parametrize("p", ["", "new-"], ids=["the same ids", "an export with new ids"])
def test_corrections(load, p):
    plan = load(EVERYTHING, mall(p))
    assert plan.way(f"{p}cafe", f"{p}gallery") == f"{p}cafe → {p}hall → steps → {p}gallery"
    assert plan.way(f"{p}cafe", f"{p}gallery", step_free=True) is None
    assert plan.way(f"{p}shop", f"{p}hall")
    assert plan.way(f"{p}hall", f"{p}shop") is None
    assert plan.partitions[f"{p}shop"].crowd is CrowdType.QUEUE
    assert all(None not in plan.sides(id) for id in plan.doors)
    assert {door.width for door in plan.venue.doors} == {None, 1, 1.8}
    assert plan.noted("warning") is None


def test_a_venue_file_is_corrected_alike(load, tmp_path):
    write_venue(load("").venue, tmp_path / "mall.geojson")
    assert load(EVERYTHING, tmp_path / "mall.geojson").venue == load(EVERYTHING).venue


def test_ids_alone_will_do(load):
    plan = load("""
        add_door = [{ between = ["cafe", "shop"] }]
        remove_door = [{ between = ["hall", "shop"] }]
        door = [{ id = "main", from = "outside", name = "Main entrance" }]
        link = [{ from = "hall", to = "gallery", category = "escalator", oneway = true }]
    """)
    assert sorted(plan.doors) == ["cafe~shop", "hall~gallery:from", "hall~gallery:to", "main"]
    assert (plan.doors["main"].oneway, plan.doors["main"].name) == (True, "Main entrance")
    assert plan.route("cafe", "shop").distance == pytest.approx(10, abs=0.1)
    assert plan.way("hall", "gallery")
    assert plan.way("gallery", "hall") is None


def test_the_position_counts_when_an_id_has_gone_to_another_room(load):
    plan = load('partition = [{ id = "cafe", at = <15 5>, level = 0, staffOnly = true }]')
    assert [id for id, each in plan.partitions.items() if each.staff_only] == ["shop"]


def test_the_doors_of_an_open_edge_are_corrected_as_one(load):
    plan = [*mall(), unit("wing", box(-9, 0, 0, 20), "walkway")]
    plan = [each for each in plan if each["id"] != "main"]
    loaded = load('door = [{ id = "hall~wing", from = "wing", serviceRate = 6 }]', plan)
    edge = [door for door in loaded.venue.doors if door.span]
    assert [(d.from_side, d.oneway, d.service_rate) for d in edge] == [("wing", True, 2)] * 3
    assert load('remove_door = [{ id = "hall~wing" }]', plan).way("hall", "wing") is None


def test_an_added_door_replaces_a_guessed_one(load):
    plan = load("inferDoors = true\nadd_door = [{ at = <10 11>, level = 0 }]")
    assert [(id, door.inferred) for id, door in plan.doors.items() if "cafe" in id] == [
        ("cafe~hall", False)
    ]


def test_an_exit_is_added_and_a_partition_removed_with_its_doors(load):
    plan = load("""
        add_door = [{ at = <20 15>, level = 0, exit = true }]
        remove_partition = [{ id = "shop" }]
    """)
    assert {id: plan.sides(id) for id in plan.doors} == {
        "main": (None, "hall"),
        "outside~cafe": (None, "cafe"),
    }


@pytest.mark.parametrize(("direction", "goes_up"), [("up", True), ("down", False)])
def test_an_escalator_is_given_its_direction(load, direction, goes_up):
    text = f'partition = [{{ id = "link0", direction = "{direction}" }}]'
    plan = load(text, storeys("escalator", [0, 1]))
    assert bool(plan.way("hall0", "hall1")) == goes_up
    assert bool(plan.way("hall1", "hall0")) != goes_up


@pytest.mark.parametrize(
    "text",
    [
        '[categories]\nStairs = ["sc", "nothing"]',
        '[categories]\nstairs = "link?"',
        """partition = [
            { at = <12 2>, level = 0, category = "stairs" }, { id = "link1", category = "stairs" }
        ]""",
    ],
)
def test_categories_are_known_before_levels_are_linked(load, text):
    assert load(text, storeys("SC", [0, 1])).way("hall0", "hall1")


def test_a_void_is_left_out_and_a_corridor_is_open(load):
    plan = load('[categories]\nvoid = "shop"\ncorridor = "CAFÉ [*"', encoding="utf-16")
    assert "shop" not in plan.partitions
    assert plan.way("hall", "cafe") == "hall → cafe"


def test_settings_give_way_to_the_command_line(load):
    text = 'tolerance = 0.6\n[venue]\nname = "Mall"\ntimezone = "Europe/Oslo"'
    apart = [level(0), unit("a", box(0, 0, 10, 9)), unit("b", box(11, 0, 20, 9))]
    plan = load(text, [*apart, opening("door", 10.5, 5)], timezone="Asia/Tokyo")
    assert (plan.venue.name, plan.venue.timezone) == ("Mall", "Asia/Tokyo")
    assert plan.sides("door") == ("a", "b")


def test_what_matches_nothing_is_named_and_the_rest_applies(load):
    plan = load("""
        tolerence = 1
        categories = { stairs = "Treppe*" }
        remove_door = [{ id = "gone" }, { id = "main" }]
        add_door = [{ between = ["hall", "kiosk"], width = 2 }]
    """)
    assert list(plan.doors) == ["door"]
    assert plan.noted("corrections that match nothing") == [
        "add_door #1 (no partition 'kiosk')",
        "remove_door #1 (no door 'gone')",
    ]
    assert plan.noted("patterns in the mapping file") == ["stairs = 'Treppe*'"]
    assert plan.noted("mean nothing here") == ["tolerence"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[door]\n", "is not TOML.*line 1"),
        ('tolerance = "wide"', "tolerance must be a number"),
        ("tolerance = 30", "tolerance must be from"),
        ("door = 3", "door must be a table"),
        ("[[door]]\noneway = true", "door #1.id is needed"),
        ("[[remove_door]]\nat = [1, 2]", "needs a `level`"),
        ('[[door]]\nid = "gone"\nwidht = 2', "'widht' is no property"),
        ('[[door]]\nid = "door"\nwidth = 2026-03-02', "width must be a number"),
        ('[[door]]\nid = "door"\nwidth = -1', "(?s)makes the venue invalid.*width"),
        ('[[link]]\nfrom = "hall"', "link #1.to is needed"),
    ],
)
def test_a_mistake_names_its_place(load, text, cause):
    with pytest.raises(InvalidInputError, match=cause):
        load(text)


@pytest.mark.parametrize("text", ["a = " + "[" * 50_000, "#" * 2**21], ids=["deep", "large"])
def test_limits(load, text):
    with pytest.raises(LimitExceededError):
        load(text)


def test_a_legacy_code_page_is_not_guessed(load):
    with pytest.raises(InvalidInputError, match="save it as UTF-8"):
        load('[categories]\nstairs = "Escalier dérobé"', encoding="cp1252")


def test_places_far_apart_take_a_link_and_no_door(load):
    plan = [*mall(), unit("far", box(50, 50, 55, 55))]
    assert load('add_door = [{ between = ["hall", "far"] }]', plan).noted("match nothing") == [
        "add_door #1 ('hall' and 'far' do not adjoin; give a link instead)"
    ]
    link = 'link = [{ from = "hall", to = { id = "far", at = [0, 999], level = 0 } }]'
    assert load(link, plan).way("hall", "far") == "hall → hall~far → far"


def test_the_examples_in_the_manual_are_understood(load):
    manual = (Path(__file__).parents[3] / "docs/mending-plans.md").read_text(encoding="utf-8")
    examples = re.findall(r"```toml\n(.*?)```", manual, re.S)
    assert len(examples) > 2
    assert [load(example).noted("mean nothing here") for example in examples] == [None] * len(
        examples
    )
