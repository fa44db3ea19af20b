"""Where a route starts and ends, and the rooms that it leaves alone on the way."""

from dataclasses import replace

import pytest
from pytest import approx

from crowdmodel.routing import DoorId, Nearest, Objective, PointOfInterestId, Walker
from crowdmodel.venue.plan import Closure, Point, PointOfInterest
from tests.building import door, room, venue
from tests.crowdmodel.crowds import crowd_of
from tests.crowdmodel.routing.asking import ask, way
from tests.crowdmodel.routing.test_objectives import MIDDLE, SHORT
from tests.crowdmodel.routing.venues import corridor, three_ways

STEP_FREE = Walker(step_free=True)
PRIVATE = {"pass_through": False}


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("room_is", [PRIVATE, {"category": "Toilet"}])
def test_a_room_that_is_not_for_passing_through_is_gone_round(room_is, objective):
    plan = three_ways(short=room_is)
    options = {"crowd": crowd_of(plan, (), [("middle", 0, 50), ("long", 0, 50)])}
    assert way(plan, "west", "east", objective=objective, **options) == MIDDLE
    assert way(plan, "west", "short", objective=objective) == "west → short-in → short"
    assert way(plan, "short", "east", objective=objective) == "short → short-out → east"
    assert "short" not in way(plan, DoorId("short-in"), DoorId("short-out"), objective=objective)


@pytest.mark.parametrize("objective", Objective)
def test_it_is_crossed_where_there_is_no_reasonable_other_way(objective):
    route = ask(corridor(PRIVATE), "r0", "r2", objective=objective, max_detour=1)
    assert (route.distance, route.duration, route.contact) == approx((20, 20 / 1.34, 0))
    far = {"length": 300}
    assert way(three_ways(short=PRIVATE, middle=far, long=far), "west", "east") == SHORT


def test_a_toilet_may_say_that_it_is_a_way_through():
    plan = three_ways(short={"category": "toilet", "pass_through": True})
    assert way(plan, "west", "east") == SHORT


def test_a_door_to_the_outside_must_be_open_and_step_free_to_be_an_end():
    plan = venue(room("hall"), door("x", None, "hall", 0, 5, step_free=False, oneway=True))
    closed = crowd_of(plan, closures=[Closure(id="c", door="x")])
    for ends in (("hall", DoorId("x")), (DoorId("x"), "hall"), ("hall", Nearest((DoorId("x"),)))):
        assert way(plan, *ends) == "hall"
        assert way(plan, *ends, crowd=closed) == "CLOSED"
        assert way(plan, *ends, walker=STEP_FREE) == "NO_STEP_FREE_ROUTE"


def test_the_nearest_place_ends_just_inside_its_door_or_where_one_stands():
    plan = corridor({"category": "shop"})
    assert ask(plan, "r0", Nearest(category="shop")).destination == Point(approx(10.4), 5, 0)
    inside = ask(plan, Point(12, 3, 0), Nearest(category="shop"))
    assert (inside.destination, inside.duration) == (Point(12, 3, 0), 0)


def test_points_of_interest_are_routed_to_and_found_as_the_nearest():
    points = (
        PointOfInterest(id="far", position=Point(28, 5, 0), category="atm"),
        PointOfInterest(id="in-wall", position=Point(15, 10.5, 0), category="ATM"),
        PointOfInterest(id="staff", position=Point(6, 5, 0), category="atm", staff_only=True),
        PointOfInterest(id="lost", position=Point(5, 50, 0), category="atm"),
    )
    plan = replace(corridor({}), points_of_interest=points)
    assert ask(plan, "r0", PointOfInterestId("far")).distance == approx(23)
    assert ask(plan, "r0", Nearest(category="atm")).destination == Point(15, approx(10, 1e-3), 0)
    assert ask(plan, "r0", Nearest(category="atm"), walker=Walker(staff=True)).distance == 1
    assert way(plan, "r0", PointOfInterestId("lost")) == "DESTINATION_OUTSIDE_VENUE"


def test_a_point_is_snapped_to_where_this_walker_can_walk():
    plan, near_r1 = corridor({"category": "stairs"}), Point(11, -1, 0)
    assert way(plan, near_r1, "r0", snap=0.9) == "ORIGIN_OUTSIDE_VENUE"
    assert way(plan, near_r1, "r0", snap=2) == "r1 → d1 → r0"
    assert way(plan, near_r1, "r0", snap=2, walker=STEP_FREE) == "r0"
    assert way(plan, Point(11, -1, 1), "r0", snap=100) == "ORIGIN_OUTSIDE_VENUE"


def test_a_hidden_room_holds_no_point():
    plan, inside = corridor({"staff_only": True}), Point(11, 5, 0)
    assert way(plan, inside, "r0") == "r1 → d1 → r0"
    assert way(plan, inside, "r0", hide_staff_places=True) == "ORIGIN_OUTSIDE_VENUE"
    assert way(plan, inside, "r0", hide_staff_places=True, snap=2) == "r0"
