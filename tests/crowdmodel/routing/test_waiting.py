"""Time that is not walking: queues, closed doors and stays."""

import random

import pytest
from pytest import approx

from crowdmodel.errors import InvalidInputError
from crowdmodel.routing import DoorId, Objective, PartitionId, Preferences, Router, Stop, Walker
from crowdmodel.venue.plan import Closure, Point
from tests.building import at, door, room, venue
from tests.crowdmodel.crowds import crowd_of, ms
from tests.crowdmodel.routing.asking import ask, trip, way
from tests.crowdmodel.routing.test_objectives import MIDDLE, SHORT
from tests.crowdmodel.routing.venues import QUEUE, corridor, three_ways, tower

WALKER = Walker(speed=1)


def security(entry_oneway=True, exit_oneway=True):
    return venue(
        room("a"),
        room("q", 10, 0, 30, 10, length=120, wait=600, **QUEUE),
        room("b", 40),
        door("in", "a", "q", 10, 5, oneway=entry_oneway),
        door("out", "q", "b", 40, 5, oneway=exit_oneway),
    )


@pytest.mark.parametrize("entry_oneway", [True, False])
@pytest.mark.parametrize("exit_oneway", [True, False])
def test_wherever_one_stops_in_a_queue_it_is_paid_for_once(entry_oneway, exit_oneway):
    plan, draw = security(entry_oneway, exit_oneway), random.Random(0)
    for _ in range(10):
        stop = Point(draw.uniform(10.1, 39.9), draw.uniform(0.1, 9.9), 0)
        route = ask(plan, "a", "b", via=[stop], walker=WALKER)
        assert (route.distance, route.duration) == approx((130, 730))
        assert route.legs[1].share + route.legs[2].share == approx(1)
    twice = ask(plan, "a", "b", via=[Point(15, 5, 0), Point(30, 5, 0)], walker=WALKER)
    assert twice.duration == approx(730)


@pytest.mark.parametrize(("x", "share"), [(13, 0.9), (25, 0.5), (37, 0.1)])
def test_a_start_in_a_queue_pays_for_what_is_ahead(x, share):
    for end, after in (("b", 5), (DoorId("out"), 0)):
        route = ask(security(), Point(x, 5, 0), end, walker=WALKER)
        assert route.duration == approx(720 * share + after)


def test_a_stop_in_a_lift_does_not_wait_for_it_again():
    route = ask(tower(), "hall0", "hall1", via=["lift"], walker=Walker(step_free=True))
    assert [leg.duration for leg in route.legs[1:3]] == approx([30 + 1 / 1.34, 5])


def shut(plan, id, *spans):
    closures = [Closure(id=f"c{a}", door=id, start=at(a), end=at(b)) for a, b in spans]
    return crowd_of(plan, closures=closures)


def test_a_walker_waits_for_a_door_no_longer_than_they_said():
    plan = corridor()
    options = {"crowd": shut(plan, "d1", (0, 60), (50, 120), (200, 300)), "walker": WALKER}
    assert way(plan, "r0", "r1", max_wait=114, **options) == "CLOSED"
    route = ask(plan, "r0", "r1", max_wait=115, **options)
    assert (route.duration, route.legs[0].exit_wait) == approx((125, 115))
    assert route.legs[1].enter_at == ms(120)


@pytest.mark.parametrize(("opens", "expected"), [(50, SHORT), (70, MIDDLE)])
def test_the_fastest_route_waits_only_where_that_beats_going_round(opens, expected):
    plan = three_ways()
    crowd = shut(plan, "short-out", (0, opens))
    assert way(plan, "west", "east", crowd=crowd, walker=WALKER, max_wait=600) == expected


@pytest.mark.parametrize("objective", Objective)
def test_a_walker_waits_at_an_entrance_and_at_an_exit(objective):
    plan = venue(room("hall"), door("x", None, "hall", 0, 5))
    options = {"crowd": shut(plan, "x", (0, 60)), "walker": WALKER, "objective": objective}
    assert ask(plan, DoorId("x"), "hall", max_wait=60, **options).duration == approx(65)
    assert ask(plan, "hall", DoorId("x"), max_wait=60, **options).duration == approx(60)


def test_a_stay_delays_all_that_follows_it():
    plan = three_ways()
    crowd, via = shut(plan, "short-out", (600, 9000)), [Stop(PartitionId("short"), stay=900)]
    assert way(plan, "west", "east", crowd=crowd, via=["short"]).endswith("short-out → east")
    asked = trip("west", "east", via=via, walker=WALKER)
    route = Router(plan).route(crowd, asked, ms(0))
    assert route.duration == approx(route.distance + 900)
    assert plan.door_index("short-out") not in route.doors
    assert Router(plan).rewalk(crowd, asked, route, ms(0)).duration == route.duration


@pytest.mark.parametrize("value", [-1, float("nan"), 1e9])
def test_impossible_waits_stays_and_snaps_are_refused(value):
    with pytest.raises(InvalidInputError, match="maxWait must be from 0"):
        Preferences(max_wait=value)
    with pytest.raises(InvalidInputError, match="snap must be from 0"):
        Preferences(snap=value)
    with pytest.raises(InvalidInputError, match="a stay must be from 0"):
        Stop(PartitionId("a"), value)


@pytest.mark.parametrize("kind", [QUEUE, {}])
def test_the_time_left_half_way_along_a_stated_length_is_half_of_it(kind):
    plan = corridor({"length": 200, **kind})
    router, crowd = Router(plan), crowd_of(plan)
    route = router.route(crowd, trip("r0", "r2", walker=WALKER), ms(0))
    assert router.progress(crowd, route, Point(15, 5, 0), ms(0)).duration_left == approx(105)
