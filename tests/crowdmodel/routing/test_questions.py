import random
from dataclasses import replace
from itertools import permutations

import pytest
from pytest import approx

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.instants import MINUTE
from crowdmodel.routing import (
    DoorId,
    Nearest,
    Objective,
    PartitionId,
    Router,
    Stop,
    Walker,
    best_departure,
)
from crowdmodel.venue.plan import Closure, Point
from tests.building import at, door, room, venue
from tests.crowdmodel.crowds import crowd_of, ms
from tests.crowdmodel.random_venues import random_point
from tests.crowdmodel.routing.asking import ask, assert_walkable, told, trip, way
from tests.crowdmodel.routing.test_objectives import BUSY, LONG, MIDDLE, SHORT
from tests.crowdmodel.routing.venues import corridor, three_ways

CAFES = three_ways(short={"category": "cafe"}, long={"category": "cafe"})


def test_stops_are_visited_in_order():
    assert way(corridor({}), "r1", "r1", via=["r2", "r0"]) == (
        "r1 → d2 → r2 → r2 → d2 → r1 → d1 → r0 → r0 → d1 → r1"
    )
    assert way(three_ways(), "west", "east", via=[DoorId("long-in")]) == LONG


def test_the_nearest_of_a_category_follows_the_objective():
    options = {"crowd": crowd_of(CAFES, (), BUSY), "destination": Nearest(category="Cafe")}
    assert way(CAFES, "west", objective=Objective.SHORTEST, **options).endswith("short")
    assert way(CAFES, "west", objective=Objective.LEAST_CROWDED, **options).endswith("long")


def test_the_nearest_skips_what_is_closed_avoided_or_outside():
    crowd = crowd_of(CAFES, closures=[Closure(id="c", partition="short")])
    assert way(CAFES, "west", Nearest(category="cafe"), crowd=crowd).endswith("long")
    avoided = frozenset({"short"})
    assert way(CAFES, "west", Nearest(category="cafe"), avoid_partitions=avoided).endswith("long")
    places = (Point(-9, 0, 0), PartitionId("east"), DoorId("middle-in"))
    assert ask(CAFES, "west", Nearest(places)).destination == Point(10, 37, 0)
    assert "'zoo'" in ask(CAFES, "west", Nearest(category="zoo")).message


def test_the_nearest_exit_is_one_that_lets_the_walker_out():
    plan = venue(
        room("hall", 0, 0, 100, 10),
        door("way-in", None, "hall", 50, 0, oneway=True),
        door("steps", "hall", None, 60, 0, step_free=False),
        door("ramp", None, "hall", 0, 5),
    )
    exits = [
        ask(plan, "hall", Nearest(category="exit"), walker=Walker(step_free=step_free))
        for step_free in (False, True)
    ]
    assert [plan.doors[route.destination_door].id for route in exits] == ["steps", "ramp"]
    assert exits[0].steps()[-1].text == "Arrive at the exit, on the right"


def leave_for(plan, crowd, asked, arrive_by):
    return Router(plan).latest_departure(lambda _: crowd, asked, ms(arrive_by))


def test_a_five_minute_walk_to_arrive_by_ten_leaves_at_five_to():
    plan = venue(room("hall", 0, 0, 500, 10))
    route = leave_for(plan, crowd_of(plan), trip(Point(0, 5, 0), Point(402, 5, 0)), 0)
    assert (route.depart_at, route.arrive_at) == (ms(-300), ms(0))


@pytest.mark.parametrize("rate", [(3, 0), (0, 3)])
def test_the_latest_departure_allows_for_a_crowd_that_changes(rate):
    plan = venue(room("hall", 0, 0, 100, 5), door("front", None, "hall", report_interval=5))
    crowd = crowd_of(plan, [("front", 0, *rate)], [("hall", 0, 900)])
    ends = Point(0, 1, 0), Point(100, 1, 0)
    leave = (leave_for(plan, crowd, trip(*ends), 900).depart_at - ms(0)) // 1000
    in_time = [ask(plan, *ends, crowd=crowd, depart=leave + s).arrive_at <= ms(900) for s in (0, 1)]
    assert in_time == [True, False]


def test_the_latest_departure_beats_a_door_that_closes():
    plan, asked = corridor(), trip("r0", "r1", walker=Walker(speed=1))
    crowd = crowd_of(plan, closures=[Closure(id="c", door="d1", start=at(-3600))])
    assert leave_for(plan, crowd, asked, 0).depart_at == ms(-3606)
    crowd = crowd_of(plan, closures=[Closure(id="c", door="d1")])
    assert told(plan, leave_for(plan, crowd, asked, 0)) == "CLOSED"


@pytest.mark.parametrize("closes", [-900, -3000, -20_000, -50_000])
def test_the_latest_departure_finds_a_short_opening_long_before(closes):
    plan, asked = corridor(), trip("r0", "r1", walker=Walker(speed=1))
    before = Closure(id="before", door="d1", end=at(closes - 300))
    crowd = crowd_of(plan, closures=[before, Closure(id="after", door="d1", start=at(closes))])
    assert leave_for(plan, crowd, asked, 0).depart_at == ms(closes - 6)


def test_the_latest_departure_fits_between_an_opening_and_a_growing_crowd():
    front = door("front", None, "b", report_interval=100)
    inner = door("d", "a", "b", 10, 5, report_interval=100)
    plan = venue(room("a"), room("b", 10, capacity=100), inner, front)
    closed = Closure(id="c", door="d", end=at(90))
    crowd = crowd_of(plan, [("front", 0, 200, 0)], [("b", 0, 0)], closures=[closed])
    route = leave_for(plan, crowd, trip("a", "b", walker=Walker(speed=1)), 102)
    assert (route.depart_at, route.arrive_at) == (ms(92), ms(102))


def test_the_nearest_of_some_places_is_one_of_them():
    plan = corridor({"category": ""})
    assert ask(plan, "r0", Nearest(places=(PartitionId("r2"),))).distance == approx(15.4)


def test_a_time_from_an_unset_clock_is_refused():
    with pytest.raises(InvalidInputError, match="between the years 1000 and 9000"):
        ask(corridor(), "r0", "r1", depart=-2025 * 365 * 86_400)


def test_a_route_is_not_walked_in_another_venue():
    route, other = ask(corridor({}, {}), "r0", "r3"), corridor()
    with pytest.raises(InvalidInputError, match="the route and the router"):
        Router(other).rewalk(crowd_of(other), trip("r0", "r1"), route, ms(0))


@pytest.mark.parametrize("objective", Objective)
def test_alternatives_are_the_best_route_and_then_clearly_different_ones(objective):
    plan, asked = three_ways(), trip(Point(0, 22, 0), Point(60, 22, 0), objective=objective)
    routes = Router(plan).alternatives(crowd_of(plan), asked, ms(0))
    assert [told(plan, route) for route in routes] == [SHORT, MIDDLE, LONG]
    for route in routes:
        assert_walkable(plan, route)


def test_alternatives_keep_the_detour_bound():
    plan, asked = three_ways(), trip(Point(0, 22, 0), Point(60, 22, 0), max_detour=1.28)
    routes = Router(plan).alternatives(crowd_of(plan), asked, ms(0))
    assert [told(plan, route) for route in routes] == [SHORT, MIDDLE]


def test_the_door_beside_a_door_is_no_alternative():
    plan = venue(room("a"), room("b", 10), door("x", "a", "b", 10, 5), door("y", "a", "b", 10, 7))
    assert len(Router(plan).alternatives(crowd_of(plan), trip("a", "b"), ms(0))) == 1


def test_a_matrix_has_a_row_for_each_origin():
    plan, (a, b, c) = corridor({}), map(PartitionId, ("r0", "r1", "r2"))
    matrix = Router(plan).matrix(crowd_of(plan), [a, c], [a, b, c], ms(0))
    assert [[cell.distance for cell in row] for row in matrix] == [[0, 10, 20], [20, 10, 0]]


def test_the_best_time_to_leave_is_the_first_with_the_crowd_gone():
    plan = venue(room("hall"), door("exit", "hall", None, report_interval=60))
    crowd = crowd_of(plan, [("exit", 0, 10, 0)], [("hall", 0, 100)])
    asked = trip(Point(0, 5, 0), Point(10, 5, 0))
    routes = Router(plan).departures(crowd, asked, ms(0), ms(1200), 5 * MINUTE)
    assert [route.contact for route in routes] == approx([10, 5, 0, 0, 0])
    assert best_departure(routes, Objective.FASTEST).depart_at == ms(600)


def test_each_question_has_a_limit():
    plan, place, asked = corridor(), PartitionId("r0"), trip("r0", "r1")
    router, crowd = Router(plan), crowd_of(plan)
    for too_much in (
        lambda: trip("r0", "r1", via=["r0"] * 11),
        lambda: trip("r0", "r1", avoid_categories=frozenset(map(str, range(1001)))),
        lambda: Nearest((place,) * 101),
        lambda: router.alternatives(crowd, asked, 0, 4),
        lambda: router.matrix(crowd, [place] * 26, [place] * 25, 0),
        lambda: router.departures(crowd, asked, 0, 100, 1),
    ):
        with pytest.raises(LimitExceededError, match="the limit is"):
            too_much()
    with pytest.raises(InvalidInputError, match="must not end before it starts"):
        router.departures(crowd, asked, 1, 0, 1)


def test_arriving_by_asks_once_where_no_time_would_help():
    plan, asked = corridor({"category": "stairs"}), []
    step_free = trip("r0", "r2", walker=Walker(step_free=True))
    answer = Router(plan).latest_departure(
        lambda at: asked.append(at) or crowd_of(plan), step_free, ms(0)
    )
    assert (told(plan, answer), asked) == ("NO_STEP_FREE_ROUTE", [ms(0)])


@pytest.mark.parametrize(("length", "routes"), [(48, 2), (50, 1)])
def test_an_alternative_takes_at_most_one_and_a_half_times_as_long(length, routes):
    # The best is 50 m. The other walks 26 m to and from its doors.
    plan = three_ways(middle={"length": length}, long={"staff_only": True})
    assert len(Router(plan).alternatives(crowd_of(plan), trip("west", "east"), ms(0))) == routes


@pytest.mark.parametrize(("shared", "routes"), [(155, 2), (165, 1)])
def test_an_alternative_shares_under_seven_tenths_of_its_length(shared, routes):
    # After a common approach of that length, the other way has 69 m of its own.
    plan = three_ways(long={"staff_only": True})
    approach = room("start", -10, 20, length=shared), door("on", "start", "west", 0, 25)
    plan = venue(*plan.partitions, *plan.doors, *approach, door("in", None, "start", -10, 25))
    asked = trip(DoorId("in"), "east")
    assert len(Router(plan).alternatives(crowd_of(plan), asked, ms(0))) == routes


@pytest.mark.parametrize("stops", [2, 4, 6])
def test_the_best_order_of_stops_equals_trying_every_order(stops):
    draw, plan = random.Random(stops), three_ways()
    via = [random_point(plan, draw) for _ in range(stops)]
    router, crowd, asked = Router(plan), crowd_of(plan), trip("west", "east", via=via)
    best = router.route(crowd, replace(asked, reorder_via=True), ms(0))
    every = (router.route(crowd, replace(asked, via=each), ms(0)) for each in permutations(via))
    assert best.duration == approx(min(route.duration for route in every))
    assert [visit.end.point for visit in best.visits] == [via[v.stop] for v in best.visits]


def test_the_best_order_goes_first_to_a_shop_that_is_about_to_close():
    plan = three_ways()
    crowd = crowd_of(plan, closures=[Closure(id="c", partition="long", start=at(300))])
    asked = trip("west", "east", via=[Stop(PartitionId("short"), 600), "long"])
    assert told(plan, Router(plan).route(crowd, asked, ms(0))) == "CLOSED"
    best = Router(plan).route(crowd, replace(asked, reorder_via=True), ms(0))
    assert [visit.stop for visit in best.visits] == [1, 0]


def test_the_nearest_may_be_named_in_everyday_words_and_narrowed_by_keywords():
    plan = corridor(*({"category": "toilet", "keywords": (word,)} for word in ("male", "female")))
    assert way(plan, "r0", Nearest(category="Restroom")).endswith("r1")
    assert way(plan, "r0", Nearest(category="wc", keywords=("Female",))).endswith("r2")
    assert way(plan, "r0", Nearest(category="toilets")).endswith("r1")
    lacking = ask(plan, "r0", Nearest(category="toilet", keywords=("shower",)))
    assert lacking.message == "Nothing here has the category 'toilet' and the keywords 'shower'."
