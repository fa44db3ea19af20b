"""Small plans that were once read wrongly, each with its right answer."""

from pathlib import Path

import pytest

from tests.loaders.plans.drawing import Loaded


def load(name, **options):
    return Loaded(Path(__file__).parent / "faults" / name, **options)


def exits(plan):
    return [id for id in plan.doors if None in plan.sides(id)]


@pytest.mark.parametrize("infer_doors", [False, True])
@pytest.mark.parametrize(
    ("name", "start", "end", "barred", "let_through"),
    [
        ("gate-on-footway.osm", "way/1", "way/2", {}, {"staff": True}),
        ("door-locked.osm", "way/1", "way/2", {}, {"staff": True}),
        ("exit-emergency.osm", "way/1", "way/2", {}, {"staff": True}),
        ("door-step-count.osm", "way/1", "way/2", {"step_free": True}, {}),
        ("steps-area-flat.osm", "way/1", "way/2", {"step_free": True}, {}),
    ],
)
def test_a_way_that_is_not_for_everybody(name, start, end, barred, let_through, infer_doors):
    plan = load(name, infer_doors=infer_doors)
    assert plan.way(start, end, **barred) is None
    assert plan.way(start, end, **let_through)


@pytest.mark.parametrize("infer_doors", [False, True])
@pytest.mark.parametrize(
    ("name", "barred", "open_"),
    [
        ("escalator-area-direction.osm", ("way/2", "way/1"), ("way/1", "way/2")),
        ("lift-skips-floor.osm", ("way/1", "way/2"), ("way/1", "way/3")),
        ("imdf-outofservice", ("a", "c"), ("b", "c")),
        ("gtfs-exit-gate", ("E", "P"), ("P", "E")),
    ],
)
def test_a_way_that_is_for_nobody(name, barred, open_, infer_doors):
    plan = load(name, infer_doors=infer_doors)
    assert plan.way(*barred, staff=True) is None
    assert plan.way(*open_)


def test_a_guessed_door_does_not_open_a_restricted_room():
    plan = load("imdf-infer-restricted", infer_doors=True)
    assert plan.way("hall", "store") is None
    assert plan.way("hall", "store", staff=True) == "hall → store"
    assert plan.noted("restricted") == ["store"]


@pytest.mark.parametrize(
    ("name", "start", "end", "metres"),
    [
        ("imdf-wall-fixture", "a", "b", 41),
        ("platform-line.osm", "way/1", "way/2", 50),
        ("level-as-floor.osm", "way/2", "way/3", 20),
        ("imdf-thick-wall", "a", "b", 10),
        ("lift-way.osm", "way/1", "way/2", 20),
    ],
)
def test_a_step_free_way_that_is_there(name, start, end, metres):
    route = load(name).route(start, end, step_free=True)
    assert route.distance == pytest.approx(metres, abs=1)


@pytest.mark.parametrize(
    ("name", "real", "left_out"),
    [
        ("void-exit.osm", ["node/104"], ["node/105"]),
        ("level-as-floor.osm", [], []),
        ("imdf-broken-unit", ["main"], ["ab", "bc"]),
    ],
)
def test_an_exit_that_is_not_one(name, real, left_out):
    plan = load(name)
    assert exits(plan) == real
    assert [opening.label for opening in plan.skipped_openings] == left_out


def test_what_cannot_be_right_is_a_warning():
    assert load("imdf-broken-unit").noted("warning doors inside the building") == ["ab", "bc"]
    assert load("lift-on-one-level.osm").noted("warning lifts on one level") == ["node/11"]
    assert load("gtfs-exit-gate").noted("warning exit gates") == ["g"]


def test_an_inclined_lift_has_a_wait():
    lift = load("lift-way.osm").partitions["way/3"]
    assert (lift.category, lift.wait, lift.seconds_per_level) == ("elevator", 30, 5)


def test_a_toilet_says_whom_it_is_for():
    toilet = load("imdf-restroom-sex").partitions["wc"]
    assert (toilet.category, toilet.keywords) == ("toilet", ("female", "wheelchair"))


def test_every_door_of_an_open_edge_spans_it_and_has_a_share_of_its_width():
    venue = load("open-areas.osm").venue
    assert len({door.span for door in venue.doors}) == 1
    assert sum(door.width for door in venue.doors) == pytest.approx(200, abs=0.1)


def test_a_route_takes_no_short_cut_through_a_toilet():
    plan = load("toilet-shortcut.osm")
    crossed = plan.way("way/3", "way/4").split(" → ")
    assert "Ladies" not in [plan.partitions[id].name for id in crossed]


def test_names_and_points_of_interest_are_kept():
    venue = load("search-names.osm").venue
    (hall,), (cash,) = venue.partitions, venue.points_of_interest
    assert (hall.names["de"], hall.other_names, hall.ref) == ("Südhalle", ("Atrium",), "S1")
    assert (cash.id, cash.name, cash.category) == ("node/7", "Cashpoint", "atm")


def test_signs_and_the_names_of_entrances_are_kept():
    plan = load("gtfs-signs")
    assert plan.doors["E"].name == "Exit 3"
    assert [(door.from_side, door.sign) for door in plan.venue.doors if door.sign] == [
        ("E", "Red Line northbound")
    ]
