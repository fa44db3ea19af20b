import pytest
from pytest import approx

from crowdmodel.errors import NotFoundError
from crowdmodel.routing import DoorId, Objective, Router, Walker
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Closure, Point
from tests.building import at
from tests.crowdmodel.crowds import crowd_of, ms
from tests.crowdmodel.routing.asking import ask, trip, way
from tests.crowdmodel.routing.test_objectives import LONG, MIDDLE, SHORT
from tests.crowdmodel.routing.venues import corridor, three_ways, tower

STEP_FREE = Walker(step_free=True)
BY_LIFT = "hall0 → lift0 → lift → lift1 → hall1"
SIX_PM = 8 * 3600


def closed(plan, rows=(), **closure):
    return crowd_of(plan, (), rows, closures=[Closure(id="c", **closure)])


def test_with_an_up_escalator_near_and_stairs_far_off_going_down_takes_the_stairs():
    plan = tower(lift={"staff_only": True})
    assert way(plan, "hall0", "hall1") == "hall0 → on → escalator → off → hall1"
    assert way(plan, "hall1", "hall0") == "hall1 → stairs1 → stairs → stairs0 → hall0"


@pytest.mark.parametrize("objective", Objective)
def test_step_free_is_a_hard_rule(objective):
    options = {"walker": STEP_FREE, "objective": objective}
    assert way(tower(), "hall0", "hall1", **options) == BY_LIFT
    assert way(tower(), "stairs", "hall0", **options) == "NO_STEP_FREE_ROUTE"
    plan = tower(lift1={"step_free": False})
    assert way(plan, "hall0", "hall1", **options) == "NO_STEP_FREE_ROUTE"


def test_stairs_may_say_that_they_are_step_free():
    plan = tower(lift={"step_free": False}, stairs={"step_free": True})
    assert "stairs" in way(plan, "hall0", "hall1", walker=STEP_FREE)


@pytest.mark.parametrize("objective", Objective)
def test_a_closed_lift_is_used_by_no_objective_and_no_walker(objective):
    plan, ends = tower(), (Point(61, 9, 1), Point(61, 9, 0))
    options = {"crowd": closed(plan, partition="lift"), "objective": objective}
    assert "lift" in way(plan, *ends, objective=objective)
    for walker in (Walker(), Walker(staff=True), Walker(speed=0.3)):
        assert "lift" not in way(plan, *ends, walker=walker, **options)
    stuck = ask(plan, *ends, walker=STEP_FREE, **options)
    assert stuck.reason.name == "NO_STEP_FREE_ROUTE"
    assert "closed" in stuck.message


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("by_hours", [True, False])
def test_a_door_that_closes_at_six_is_not_used_at_a_minute_past(by_hours, objective):
    hours = {"opening_hours": OpeningHours("Mo-Fr 08:00-18:00")} if by_hours else {}
    plan = three_ways(short_out=hours)
    crowd = None if by_hours else closed(plan, door="short-out", start=at(SIX_PM))
    options = {"crowd": crowd, "objective": objective, "walker": Walker(speed=0.375)}
    # The door is 45 m, so two minutes, away.
    assert way(plan, "west", "east", depart=SIX_PM - 121, **options) == SHORT
    assert way(plan, "west", "east", depart=SIX_PM - 60, **options) == MIDDLE


def test_someone_inside_a_closed_partition_can_leave_but_nobody_can_enter():
    plan = corridor({})
    crowd = closed(plan, partition="r1", end=at(600))
    assert way(plan, "r1", "r2", crowd=crowd) == "r1 → d2 → r2"
    assert way(plan, "r0", "r1", crowd=crowd) == way(plan, "r0", "r2", crowd=crowd) == "CLOSED"
    assert way(plan, "r0", "r1", crowd=crowd, depart=597) == "r0 → d1 → r1"


def test_the_shortest_way_gives_in_to_one_that_beats_a_closing_door():
    plan = three_ways()
    crowd = closed(plan, [("short", 0, 1500), ("middle", 0, 1500)], partition="east", start=at(60))
    assert way(plan, "west", "east", crowd=crowd, objective=Objective.SHORTEST) == LONG


def test_staff_only_places_are_for_staff():
    for plan in (three_ways(short={"staff_only": True}), three_ways(short_in={"staff_only": True})):
        assert way(plan, "west", "east") == MIDDLE
        assert way(plan, "west", "east", walker=Walker(staff=True)) == SHORT
    plan = corridor({"staff_only": True})
    assert way(plan, "r0", "r1") == "RESTRICTED"
    assert way(plan, "r1", "r0") == "r1 → d1 → r0"


def test_avoided_places_are_left_out_unless_they_are_the_end():
    plan = three_ways(short={"category": "shop"})
    avoid = {"avoid_categories": frozenset({"Shop"}), "avoid_partitions": frozenset({"middle"})}
    assert way(plan, "west", "east", **avoid) == LONG
    assert way(plan, "west", "short", **avoid) == "west → short-in → short"
    assert way(corridor({}), "r0", "r2", avoid_partitions=frozenset({"r1"})) == "RESTRICTED"
    with pytest.raises(NotFoundError, match="no partition 'shrot'"):
        way(plan, "west", "east", avoid_partitions=frozenset({"shrot"}))


@pytest.mark.parametrize("words", [{"escalator", "lift"}, {"Escalators", "elevators"}])
def test_a_category_may_be_avoided_by_an_everyday_word(words):
    asked = {"avoid_categories": frozenset(words), "objective": Objective.SHORTEST}
    assert "stairs" in way(tower(), "hall0", "hall1", **asked)


def test_a_stop_at_a_door_does_not_get_round_its_rules():
    plan = three_ways(short_in={"step_free": False})
    assert (
        way(plan, "west", "east", via=[DoorId("short-in")], walker=STEP_FREE)
        == "NO_STEP_FREE_ROUTE"
    )


def test_ten_floors_by_lift_take_longer_than_one_and_the_step_names_the_floor():
    one, ten = (ask(tower(11), "hall0", top, walker=STEP_FREE) for top in ("hall1", "hall10"))
    assert (one.legs[1].duration, ten.legs[1].duration) == approx((35, 80))
    assert ten.steps()[1].text == "Take the lift up to Level 10"


@pytest.mark.parametrize(("speed", "on_stairs"), [(1.34, 10 / 0.6), (0.4, 10 / 0.4)])
def test_stairs_limit_the_walkers_speed_and_an_escalator_sets_it(speed, on_stairs):
    plan, walker = tower(lift={"staff_only": True}), Walker(speed=speed)
    assert ask(plan, "hall0", "hall1", walker=walker).legs[1].duration == approx(20)
    assert ask(plan, "hall1", "hall0", walker=walker).legs[1].duration == approx(on_stairs)


def test_a_route_is_walked_again_under_another_crowd_unless_it_is_shut():
    plan = three_ways()
    router, asked = Router(plan), trip("west", "east", via=["short"])
    route = router.route(crowd_of(plan), asked, ms(0))
    crowded = crowd_of(plan, (), [("short", 0, 400)])
    again = router.rewalk(crowded, asked, route, ms(60))
    assert (again.doors, again.depart_at, again.contact) == (route.doors, ms(60), approx(40))
    assert route.contact == route.legs[1].population == 0
    assert router.rewalk(closed(plan, door="short-out"), asked, route, ms(0)) is None


def test_a_room_whose_only_open_door_leads_out_is_closed():
    plan = three_ways(short_out={"oneway": True})
    crowd = crowd_of(plan, closures=[Closure(id="c", door="short-in")])
    assert crowd.closed_partitions(ms(0)).tolist() == [False, False, True, False, False]
