from dataclasses import replace

import pytest
import shapely
from pytest import approx

from crowdmodel.level_of_service import level_of_service
from crowdmodel.routing import DoorId, Manoeuvre, PartitionId, PointOfInterestId, Stop, Walker
from crowdmodel.venue.plan import Model, Point, PointOfInterest
from tests.building import door, room, venue
from tests.crowdmodel.crowds import crowd_of
from tests.crowdmodel.routing.asking import ask
from tests.crowdmodel.routing.venues import QUEUE, corridor, tower


def said(plan, *ends, **options):
    return [step.text for step in ask(plan, *ends, **options).steps()]


def test_there_is_no_step_where_there_is_no_choice():
    pier, hall = {"name": "Pier B"}, {"name": "Hall"}
    assert said(corridor({}, {}, {}), "r0", "r4") == [
        "Head east and walk 40 m",
        "Arrive at your destination",
    ]
    assert said(corridor(hall, pier, pier, {}), "r0", "r5")[:-1] == [
        "Head east and walk 50 m through Pier B"
    ]


def test_a_queue_is_named_with_its_wait():
    plan = corridor({**QUEUE, "name": "Security B", "length": 150, "capacity": 100})
    crowd = crowd_of(plan, (), [("r1", 0, 170)])
    assert said(plan, "r0", "r2", crowd=crowd)[1] == "Queue at Security B, about 6 min"
    assert ask(plan, "r0", "r2", crowd=crowd).legs[1].level_of_service.name == "E"


def test_a_jam_is_told_with_the_time_that_it_costs():
    gate = door("gate", "hall", "b", 20, 10, report_interval=60, service_rate=0.5)
    front = door("front", None, "hall", 0, 10, report_interval=60)
    plan = venue(
        room("hall", 0, 0, 20, 20, category="corridor"),
        room("b", 20, 5),
        gate,
        front,
        model=Model.FLOW,
    )
    rows = [
        (id, 60 * n, people, 0) for n in range(1, 9) for id, people in (("front", 50), ("gate", 30))
    ]
    route = ask(
        plan, DoorId("front"), "b", crowd=crowd_of(plan, rows, [("hall", 0, 0)]), depart=480
    )
    step = route.steps()[0]
    assert step.delay == route.legs[0].delay > 120
    assert step.text.endswith(f"Expect to be held up, about {step.delay / 60:.0f} min")


@pytest.mark.parametrize(("y", "turn"), [(-30, "right"), (2, "left")])
def test_a_turn_says_which_way(y, turn):
    plan = venue(
        room("a", 0, 0, 30, 2), room("b", 28, y, 2, 30), door("d", "a", "b", 29, max(y, 0))
    )
    assert said(plan, Point(0, 1, 0), "b")[1] == f"Turn {turn} and walk 15 m"


BENT = shapely.box(0, 0, 40, 2).union(shapely.box(38, 0, 40, 32))


def test_a_bend_is_told_in_passing_and_a_junction_gets_its_turn():
    ends = Point(8, 1, 0), Point(39, 22, 0)
    assert said(venue(replace(room("a"), outline=BENT)), *ends)[:-1] == [
        "Head east and walk 50 m. Follow the bend to the left"
    ]
    for arm in (shapely.box(40, 0, 60, 2), shapely.box(38, -20, 40, 0)):
        steps = ask(venue(replace(room("a"), outline=BENT.union(arm))), *ends).steps()
        assert [step.text for step in steps[:2]] == [
            "Head east and walk 30 m",
            "Turn left and walk 20 m",
        ]
        assert steps[1].position == Point(approx(38.4), approx(1.6), 0)


@pytest.mark.parametrize(
    ("angle", "turn"),
    [(35, "SLIGHT_LEFT"), (-35, "SLIGHT_RIGHT"), (-90, "RIGHT"), (150, "SHARP_LEFT")],
)
def test_a_turn_is_slight_full_or_sharp(angle, turn):
    arm = shapely.affinity.rotate(shapely.box(0, -1, 40, 1), angle, origin=(0, 0))
    plan = venue(replace(room("a"), outline=arm.union(shapely.box(-40, -1, 40, 1))))
    end = arm.centroid
    _, step, _ = ask(plan, Point(-39, 0, 0), Point(1.9 * end.x, 1.9 * end.y, 0)).steps()
    assert (step.turn.name, step.manoeuvre.name) == (turn, f"TURN_{turn.split('_')[-1]}")


def test_two_doors_side_by_side_ahead_get_different_words():
    plan = venue(
        room("hall", 0, 0, 40, 10),
        room("left", 40, 5, 20, 5),
        room("right", 40, 0, 20, 5),
        door("in", None, "hall", 0, 5),
        door("l", "hall", "left", 40, 7.5),
        door("r", "hall", "right", 40, 2.5),
    )
    for side in ("left", "right"):
        assert said(plan, DoorId("in"), side)[0] == f"Keep {side} and walk 50 m"


def test_a_door_in_the_side_wall_is_two_turns_though_the_way_goes_on_the_same():
    plan = venue(
        room("a", 0, 0, 60, 3), room("b", 0, 3, 60, 3, name="Pier"), door("d", "a", "b", 30, 3)
    )
    assert said(plan, Point(1, 1.5, 0), Point(59, 4.5, 0))[1:3] == [
        "Turn left into Pier",
        "Turn right and walk 30 m through Pier",
    ]


def test_a_turn_names_the_shop_at_it_but_never_a_staff_room():
    junction = replace(room("a"), outline=BENT.union(shapely.box(40, 0, 60, 2)))
    for staff_only, turn in ((False, "Turn left at Books"), (True, "Turn left")):
        shop = room("s", 28, 2, name="Books", category="shop", staff_only=staff_only)
        plan = venue(junction, shop, door("d", "a", "s", 30, 2))
        assert said(plan, Point(8, 1, 0), Point(39, 22, 0))[1] == f"{turn} and walk 20 m"


@pytest.mark.parametrize(("y", "side"), [(3, "left"), (0, "right")])
def test_the_arrival_says_on_which_side_the_place_lies(y, side):
    shop = room("shop", 30, y or -10, name="Books")
    desk = PointOfInterest(id="desk", name="Desk", position=Point(20, y, 0))
    parts = room("a", 0, 0, 60, 3), shop, door("d", "a", "shop", 35, y, name="Gate")
    plan, start = venue(*parts, points_of_interest=(desk,)), Point(1, 1.5, 0)
    ends = {"Books": "shop", "Gate": DoorId("d"), "Desk": PointOfInterestId("desk")}
    for name, end in ends.items():
        assert said(plan, start, end)[-1] == f"Arrive at {name}, on the {side}"


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("Lift B", "Take Lift B down to Level 0"),
        ("B", "Take the lift (B) down to Level 0"),
        ("Elevator 2", "Take Elevator 2 down to Level 0"),
        ("東エレベーター", "Take the lift (東エレベーター) down to Level 0"),
        ("Lift down", "Take the lift down to Level 0"),
        ("{level} %s lift", "Take {level} %s lift down to Level 0"),
    ],
)
def test_a_lift_is_named_and_says_which_way_it_goes(name, told):
    plan = tower(lift={"name": name})
    assert said(plan, "hall1", "hall0", walker=Walker(step_free=True))[1] == told


def test_a_sign_is_told_where_it_changes_and_only_for_its_own_direction():
    plan = corridor({}, {}, {})
    signs = [{"sign": "Gates", "reverse_sign": "Exit"}, {"sign": "Gates"}, {"sign": "Gate 2"}, {}]
    plan = replace(plan, doors=tuple(map(lambda d, s: replace(d, **s), plan.doors, signs)))
    assert said(plan, "r0", "r4")[1:-1] == [
        "Continue 20 m. Follow the signs for Gates",
        "Continue 15 m. Follow the signs for Gate 2",
    ]
    assert [step.sign for step in ask(plan, "r4", "r0").steps()] == [None, "Exit", None]


def test_leaving_a_small_room_says_which_way_and_drops_its_name():
    plan = venue(
        room("library", 0, 2, 8, 8, name="Library"),
        room("passage", 0, 0, 100, 2),
        door("d", "library", "passage", 4, 2),
    )
    assert said(plan, "library", "passage")[:2] == [
        "Head south and walk 4 m through Library",
        "Turn left and walk 45 m",
    ]


def test_crossing_a_landing_is_not_taking_the_stairs():
    plan = tower()
    beyond = room("beyond", 105), door("on-landing", "stairs", "beyond", 105, 5)
    plan = venue(*plan.partitions, *plan.doors, *beyond)
    assert said(plan, "hall0", "beyond") == [
        "Head east and walk 60 m",
        "Arrive at your destination",
    ]


def test_a_change_of_level_has_its_manoeuvre_position_and_lines():
    plan = replace(tower(), level_names={1: "Departures"})
    route = ask(plan, "hall0", "hall1", walker=Walker(step_free=True))
    lift = route.steps()[1]
    assert (lift.manoeuvre, lift.text) == (Manoeuvre.LIFT, "Take the lift up to Departures")
    assert (lift.position, lift.to_level) == (Point(61, 10, 0), 1)
    assert [(level, line[0], line[-1]) for level, line in route.lines()] == [
        (0, Point(50, 5, 0), Point(61, 10, 0)),
        (1, Point(61, 10, 1), Point(50, 5, 1)),
    ]
    assert [line.level for line in lift.lines()] == [0, 1]


def test_stepping_into_a_lift_is_not_taking_it():
    assert not any("Take" in text for text in said(tower(), "hall0", "lift"))


def test_a_junction_of_no_length_gets_no_step():
    stairs, junction = {"category": "stairs"}, {"length": 0, "name": "Node 7"}
    plan = corridor(junction, stairs, junction, stairs)
    assert said(plan, "r0", "r5")[1:3] == ["Take the stairs", "Continue 5 m"]


def test_a_junction_with_more_stairs_says_which_to_take():
    stairs = {"category": "stairs"}
    plan = corridor(stairs, {"length": 0})
    arms = [room(id, 20, y, **stairs) for id, y in (("north", 10), ("south", -10))]
    doors = door("n", "r2", "north", 25, 10), door("s", "r2", "south", 25, 0)
    plan = venue(*plan.partitions, *plan.doors, *arms, *doors)
    for end, side in (("north", "left"), ("south", "right")):
        assert said(plan, "r0", end)[1:3] == [
            f"Take the stairs. Look for the stairs on your {side}",
            "Take the stairs",
        ]


def test_a_stop_is_a_step_that_lasts_as_long_as_the_stay():
    via = [Stop(PartitionId("r1"), stay=600)]
    steps = ask(corridor({"name": "Café"}), "r0", "r2", via=via).steps()
    assert [step.manoeuvre.name for step in steps] == ["DEPART", "STOP", "DEPART", "ARRIVE"]
    assert (steps[1].text, steps[1].duration) == ("Stop at Café. Stay for about 10 min", 600)


def test_levels_of_service_are_fruins():
    densities = (0, 0.3, 0.31, 0.5, 1, 2.1, 2.2)
    assert "".join(level_of_service(density).name for density in densities) == "AABCDEF"
