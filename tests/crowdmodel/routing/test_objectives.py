import math

import pytest
from pytest import approx

from crowdmodel.errors import InvalidInputError, NotFoundError
from crowdmodel.instants import MINUTE
from crowdmodel.routing import DoorId, Objective, Preferences, Router, Walker
from crowdmodel.venue.plan import Point
from tests.building import door, room, venue
from tests.crowdmodel.crowds import crowd_of, ms
from tests.crowdmodel.routing.asking import ask, told, trip, way
from tests.crowdmodel.routing.venues import QUEUE, corridor, three_ways, tower

SHORT, MIDDLE, LONG = (
    f"west → {id}-in → {id} → {id}-out → east" for id in ("short", "middle", "long")
)
BUSY = [("short", 0, 1000), ("middle", 0, 100), ("long", 0, 1)]


@pytest.mark.parametrize(
    ("objective", "expected"),
    [(Objective.SHORTEST, SHORT), (Objective.FASTEST, MIDDLE), (Objective.LEAST_CROWDED, LONG)],
)
def test_each_objective_has_its_own_way(objective, expected):
    plan = three_ways()
    assert (
        way(plan, "west", "east", crowd=crowd_of(plan, (), BUSY), objective=objective) == expected
    )


@pytest.mark.parametrize(("detour", "expected"), [(1, SHORT), (1.35, MIDDLE), (2, LONG)])
def test_a_detour_bound_gives_the_least_contact_within_it(detour, expected):
    plan = three_ways()
    options = {"objective": Objective.LEAST_CROWDED, "max_detour": detour}
    assert way(plan, "west", "east", crowd=crowd_of(plan, (), BUSY), **options) == expected


def test_equal_cost_goes_to_the_shorter_path():
    assert way(three_ways(), "west", "east", objective=Objective.LEAST_CROWDED) == SHORT


def test_a_room_is_judged_by_its_crowd_when_the_walker_gets_there():
    plan = three_ways(short_in={"report_interval": 10})
    filling = [("short-in", 0, 100, 0), *((id, 0, 0, 0) for id in plan.door_ids[1:])]
    crowd = crowd_of(plan, filling, [("west", 0, 1000), ("short", 0, 0)])
    assert way(plan, Point(9.9, 25, 0), "east", crowd=crowd) == SHORT
    assert way(plan, Point(9.9, 25, 0), "east", crowd=crowd, depart=100) == MIDDLE


@pytest.mark.parametrize(
    ("kind", "people", "lag", "contact"),
    [
        ({}, 0, 2, 0),
        ({}, 50, 1 + math.exp(0.25), 5),
        (QUEUE, 50, 1 + math.exp(0.5), 5),
        ({**QUEUE, "area": 7}, 5000, 1 + math.exp(2), 500),
        ({"area": 50}, 5000, 1 + math.exp(4), 1000),
    ],
)
def test_a_leg_costs_what_the_equations_say(kind, people, lag, contact):
    plan = corridor({"capacity": 100, **kind})
    leg = ask(plan, "r0", "r2", crowd=crowd_of(plan, (), [("r1", 0, people)])).legs[1]
    assert (leg.duration, leg.contact, leg.population) == approx((10 * lag / 2.68, contact, people))


def test_the_lag_is_replaceable_even_by_one_that_speeds_people_up():
    plan = three_ways()
    router = Router(plan, lag=lambda load, kind: 2 - 0.9 * load)
    route = router.route(crowd_of(plan, (), [("long", 0, 1720)]), trip("west", "east"), ms(0))
    assert told(plan, route) == LONG
    assert route.legs[1].duration == approx(40 * 0.2 / 2.68)
    with pytest.raises(InvalidInputError, match="a lag must be finite and above 0"):
        Router(plan, lag=lambda load, kind: 1 - load)


def test_a_stated_length_may_beat_the_straight_line():
    assert way(three_ways(long={"length": 1}), "west", "east") == LONG


def test_a_route_may_leave_and_enter_the_same_partition_again():
    plan = venue(
        room("hall", 0, 0, 100, 10),
        room("bypass", 0, 10, 100, 2),
        door("out", "hall", "bypass", 1, 10),
        door("back", "bypass", "hall", 99, 10),
    )
    ends, crowd = (Point(1, 9, 0), Point(99, 9, 0)), crowd_of(plan, (), [("hall", 0, 3000)])
    assert way(plan, *ends) == "hall"
    assert way(plan, *ends, crowd=crowd) == "hall → out → bypass → back → hall"


@pytest.mark.parametrize("place", ["r1", Point(12, 3, 0), DoorId("d1")])
def test_a_route_from_a_place_to_itself_costs_nothing(place):
    plan = corridor({**QUEUE, "wait": 30})
    route = ask(plan, place, place, crowd=crowd_of(plan, (), [("r0", 0, 9), ("r1", 0, 9)]))
    assert (route.distance, route.duration, route.contact, route.doors) == (0, 0, 0, ())


def test_a_one_way_door_is_passed_one_way_but_reached_from_either_side():
    plan = venue(room("a"), room("b", 10), door("d", "a", "b", 10, 5, oneway=True))
    assert way(plan, "a", "b") == "a → d → b"
    assert way(plan, "b", "a") == way(plan, DoorId("d"), "a") == "UNREACHABLE"
    assert way(plan, "b", DoorId("d")) == way(plan, DoorId("d"), "b") == "b"


def test_routes_stay_indoors():
    plan = venue(room("a"), room("b", 20), door("x", "a", None, 10, 5), door("y", None, "b", 20, 5))
    assert way(plan, "a", "b") == "UNREACHABLE"
    assert ask(plan, DoorId("x"), "a").distance == 5


def test_a_venue_needs_no_doors():
    plan = venue(room("a"), room("b", 20))
    assert [way(plan, Point(1, 1, 0), end) for end in "ab"] == ["a", "UNREACHABLE"]


def test_ends_outside_the_venue_are_an_answer_and_unknown_ids_an_error():
    plan, nowhere = corridor(), Point(-5, -5, 0)
    assert way(plan, nowhere, nowhere) == "ORIGIN_OUTSIDE_VENUE"
    assert way(plan, "r0", nowhere) == "DESTINATION_OUTSIDE_VENUE"
    assert ask(plan, "r0", "r1", via=["r1", nowhere]).message == "Stop 2 is in no partition."
    with pytest.raises(NotFoundError, match="no partition 'r9'"):
        ask(plan, "r0", "r9")


def test_a_route_says_when_it_runs_past_the_horizon():
    plan = corridor()
    crowd = crowd_of(plan, (), [("r0", 0, 1)], horizon=MINUTE)
    past = [ask(plan, "r0", "r1", crowd=crowd, depart=s).past_horizon for s in (0, 55)]
    assert past == [False, True]


def test_a_crowd_of_another_plan_is_refused():
    with pytest.raises(InvalidInputError, match="different floor plans"):
        ask(corridor(), "r0", "r1", crowd=crowd_of(three_ways()))


@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf])
def test_impossible_speeds_and_detours_are_refused(value):
    with pytest.raises(InvalidInputError, match="speed must be from"):
        Walker(speed=value)
    with pytest.raises(InvalidInputError, match="maxDetour must be 1 or more"):
        Preferences(max_detour=value)


def test_the_fastest_route_finds_a_long_ride_that_is_quick():
    plan = tower(lift={"length": 500, "length_per_level": None, "wait": 0})
    doors = [each for each in plan.doors if each.id.startswith("lift")]
    express = room("express", 20, 10, category="elevator", length=900, seconds_per_level=1)
    doors += [door(f"express{level}", f"hall{level}", "express", 49, 10, level) for level in (0, 1)]
    plan = venue(*plan.partitions, express, *doors)
    assert way(plan, "hall0", "hall1") == "hall0 → express0 → express → express1 → hall1"
