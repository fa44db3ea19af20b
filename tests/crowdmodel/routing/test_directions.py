from dataclasses import replace

import pytest
import shapely

from crowdmodel.level_of_service import level_of_service
from crowdmodel.routing import Manoeuvre, Walker
from crowdmodel.venue.plan import Point
from tests.building import door, room, venue
from tests.crowdmodel.crowds import crowd_of
from tests.crowdmodel.routing.asking import ask
from tests.crowdmodel.routing.venues import QUEUE, corridor, tower


def said(plan, *ends, **options):
    return [step.text for step in ask(plan, *ends, **options).steps()]


def test_a_split_corridor_is_one_step():
    pier = {"name": "Pier B"}
    assert said(corridor({}, {}, {}), "r0", "r4") == ["Walk 40 m", "Arrive at your destination"]
    assert said(corridor(pier, pier, {}, pier), "r0", "r4") == [
        "Walk 5 m",
        "Continue 35 m through Pier B",
        "Arrive at Pier B",
    ]


def test_a_queue_is_named_with_its_wait():
    plan = corridor({**QUEUE, "name": "Security B", "length": 150, "capacity": 100})
    crowd = crowd_of(plan, (), [("r1", 0, 170)])
    assert said(plan, "r0", "r2", crowd=crowd)[1] == "Queue at Security B, about 6 min"
    assert ask(plan, "r0", "r2", crowd=crowd).legs[1].level_of_service.name == "E"


@pytest.mark.parametrize(("y", "turn"), [(-30, "right"), (2, "left")])
def test_a_turn_says_which_way(y, turn):
    plan = venue(
        room("a", 0, 0, 30, 2), room("b", 28, y, 2, 30), door("d", "a", "b", 29, max(y, 0))
    )
    assert said(plan, Point(0, 1, 0), "b")[1] == f"Turn {turn} and walk 15 m"


def test_a_turn_inside_one_corridor_is_a_step():
    bent = shapely.box(0, 0, 40, 2).union(shapely.box(38, 0, 40, 32))
    steps = ask(venue(replace(room("a"), outline=bent)), Point(8, 2, 0), Point(38, 22, 0)).steps()
    assert [step.text for step in steps[:2]] == ["Walk 30 m", "Turn left and walk 20 m"]
    assert steps[1].position == Point(38, 2, 0)


def test_leaving_a_small_room_says_which_way_and_drops_its_name():
    plan = venue(
        room("library", 0, 2, 8, 8, name="Library"),
        room("passage", 0, 0, 100, 2),
        door("d", "library", "passage", 4, 2),
    )
    assert said(plan, "library", "passage")[:2] == [
        "Walk 4 m through Library",
        "Turn left and walk 45 m",
    ]


def test_crossing_a_landing_is_not_taking_the_stairs():
    plan = tower()
    beyond = room("beyond", 105), door("on-landing", "stairs", "beyond", 105, 5)
    plan = venue(*plan.partitions, *plan.doors, *beyond)
    assert said(plan, "hall0", "beyond") == ["Walk 60 m", "Arrive at your destination"]


def test_a_change_of_level_has_its_manoeuvre_position_and_lines():
    plan = replace(tower(), level_names={1: "Departures"})
    route = ask(plan, "hall0", "hall1", walker=Walker(step_free=True))
    lift = route.steps()[1]
    assert (lift.manoeuvre, lift.text) == (Manoeuvre.LIFT, "Take the lift to Departures")
    assert (lift.position, lift.to_level) == (Point(61, 10, 0), 1)
    assert route.lines() == [
        (0, (Point(50, 5, 0), Point(61, 10, 0))),
        (1, (Point(61, 10, 1), Point(50, 5, 1))),
    ]


def test_stepping_into_a_lift_is_not_taking_it():
    assert said(tower(), "hall0", "lift") == ["Walk 13 m", "Arrive at your destination"]


def test_a_junction_of_no_length_gets_no_step():
    stairs, junction = {"category": "stairs"}, {"length": 0, "name": "Node 7"}
    plan = corridor(junction, stairs, junction, stairs)
    assert said(plan, "r0", "r5")[:3] == ["Walk 5 m", "Take the stairs", "Continue 5 m"]


def test_a_stop_is_a_step():
    steps = ask(corridor({"name": "Café"}), "r0", "r2", via=["r1"]).steps()
    assert [step.manoeuvre.name for step in steps] == [
        "DEPART",
        "CONTINUE",
        "STOP",
        "DEPART",
        "CONTINUE",
        "ARRIVE",
    ]
    assert steps[2].text == "Stop at Café"


def test_levels_of_service_are_fruins():
    densities = (0, 0.3, 0.31, 0.5, 1, 2.1, 2.2)
    assert "".join(level_of_service(density).name for density in densities) == "AABCDEF"
