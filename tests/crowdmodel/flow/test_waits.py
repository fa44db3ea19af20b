from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from crowdmodel import (
    Crowd,
    CrowdType,
    Event,
    FlowReports,
    Model,
    Point,
    PopulationReports,
    Tally,
    Walker,
)
from tests.building import at, door, flows, head_counts, room
from tests.crowdmodel.crowds import ms
from tests.crowdmodel.flow.people import MINUTE, counted, crowd_at, flow_venue, poisson, served
from tests.crowdmodel.routing.asking import ask, told

STEADY = np.arange(3, 45 * MINUTE, 6)
"""Ten people a minute."""


def security(counters=60, **exit_properties):
    return flow_venue(
        room("a"),
        room("queue", 10, width=30, crowd=CrowdType.QUEUE, length=120),
        room("b", 40, area=5000),
        door("i", "a", "queue", 10, 5, oneway=True, report_interval=counters),
        door("o", "queue", "b", 40, 5, oneway=True, report_interval=counters, **exit_properties),
    )


def fork(category="corridor", **gate):
    """From `hall` to `street`: 20 m through a narrow gate, or 100 m round."""
    return flow_venue(
        room("hall", category="corridor"),
        room("gates", 10, width=20, area=400, category=category),
        room("round", 0, 10, width=40, category="corridor", length=100),
        room("street", 30, category="corridor"),
        door("main", None, "hall", 0, 5, report_interval=10),
        door("to_gates", "hall", "gates", 10, 5, report_interval=10),
        door("gate", "gates", "street", 30, 5, report_interval=10, **gate),
        door("up", "hall", "round", 5, 10, report_interval=10),
        door("down", "round", "street", 35, 10, report_interval=10),
        door("out", "street", None, 40, 5, report_interval=10),
    )


def through_gate(came, rate=1.3, closed=(0, 0), until=900):
    passed = served(came + 22, rate, closed)
    crossings = {"main": came, "to_gates": came + 7, "gate": passed, "out": passed + 7}
    return counted(until, 10, up=[], down=[], **crossings)


def way_at(plan, crowd, seconds):
    return ask(plan, "hall", "street", crowd=crowd, depart=seconds)


@pytest.mark.parametrize(("minute", "people"), [(15, 300), (45, 600)])
def test_a_queue_takes_its_people_over_its_rate(minute, people):
    plan, reports = security(), counted(45 * MINUTE, 60, i=STEADY, o=STEADY)
    counts = head_counts(("queue", 15 * MINUTE, 300), ("queue", 45 * MINUTE, 600))
    crowd, seconds = crowd_at(plan, reports, minute * MINUTE, counts), people * 6
    (wait,) = crowd.waits(ms(minute * MINUTE))
    assert (wait.partition, wait.door) == (1, None)
    assert wait[2:5] == approx((people, 1 / 6, seconds), rel=0.02)
    assert 0.5 * seconds < wait.low < seconds < wait.high < 1.8 * seconds

    route = ask(plan, "a", "b", crowd=crowd, depart=minute * MINUTE)
    assert route.duration == approx(seconds, rel=0.02)
    low, high = route.duration_interval()
    assert 0.5 * seconds < low < route.duration < high < 1.8 * seconds
    halfway = ask(plan, Point(25, 5, 0), "b", crowd=crowd, depart=minute * MINUTE)
    assert halfway.duration == approx(seconds / 2, rel=0.02)
    stopping = ask(plan, "a", "b", via=["queue"], crowd=crowd, depart=minute * MINUTE)
    assert stopping.duration == approx(seconds, rel=0.05)


def test_a_past_departure_meets_the_queue_of_its_time():
    plan, reports = security(), counted(45 * MINUTE, 60, i=STEADY, o=STEADY)
    past = [ms(15 * MINUTE)], np.array([[0.0, 300.0, 0.0]])
    crowd = crowd_at(
        plan, reports, 45 * MINUTE, head_counts(("queue", 45 * MINUTE, 600)), past=past
    )
    assert ask(plan, "a", "b", crowd=crowd, depart=15 * MINUTE).duration == approx(1800, rel=0.02)


def test_a_stated_service_rate_holds_until_the_counters_know_better():
    plan, counts = security(service_rate=0.5), head_counts(("queue", 0, 100))
    assert Crowd(Tally.empty(plan).advanced(None, counts)).waits(ms(0))[0].seconds == approx(200)
    crowd = crowd_at(plan, counted(900, 60, i=STEADY, o=STEADY), 900, counts)
    assert crowd.waits(ms(900))[0].seconds == approx(600, rel=0.2)


@pytest.mark.parametrize("has_served", [True, False])
def test_a_queue_that_is_not_moving_says_so(has_served):
    plan, left = security(), STEADY[20 * MINUTE * has_served > STEADY]
    reports = counted(30 * MINUTE, 60, i=STEADY, o=left)
    crowd = crowd_at(plan, reports, 30 * MINUTE)
    (wait,) = crowd.waits(ms(30 * MINUTE))
    assert wait[3:] == (0.0, None, None, None)
    assert (
        10 * MINUTE < ask(plan, "a", "b", crowd=crowd, depart=30 * MINUTE).duration < 120 * MINUTE
    )
    trace = Tally.empty(plan).trace_with_waits(reports, PopulationReports.none(), [ms(30 * MINUTE)])
    assert np.isnan(trace.waits).all()


@pytest.mark.parametrize("counters", [60, None])
def test_a_measured_wait_counts_as_a_head_count_does(counters):
    plan = security(counters)
    reports = counted(900, 60, i=STEADY, o=STEADY)[: None if counters else 0]
    measured = PopulationReports.of([("queue", at(900), None, 720)])
    crowd = Crowd(Tally.empty(plan).advanced(reports, measured))
    assert crowd.waits(ms(900))[0].seconds == approx(720)
    assert ask(plan, "a", "b", crowd=crowd, depart=900).duration == approx(727, abs=10)
    assert crowd.estimated[1] == (not counters)
    if counters:
        assert crowd.tally.populations[1] == approx(120)


@pytest.mark.parametrize("gate", [{"width": 1.0}, {"service_rate": 1.3}, {}], ids=str)
def test_the_fastest_way_goes_round_a_jam_only_while_that_pays(gate):
    plan, reports = fork(**gate), through_gate(poisson(5, 300, 360))
    quiet, jammed, thinning = (crowd_at(plan, reports, each) for each in (200, 400, 520))
    assert "gate" in told(plan, way_at(plan, quiet, 200))
    assert "round" in told(plan, way_at(plan, jammed, 400))
    assert "gate" in told(plan, way_at(plan, thinning, 520))
    assert quiet.waits(ms(200)) == []
    (wait,) = jammed.waits(ms(400))
    ahead = jammed.tally.populations[1]
    assert plan.doors[wait.door].id == "gate"
    assert wait[2:5] == approx((ahead, 1.3, ahead / 1.3), rel=0.15)


def test_the_people_ahead_are_those_who_will_be_there():
    plan, came = fork(width=1.0), poisson(8, 300, 320)
    crowd = crowd_at(plan, through_gate(came), 320)
    assert crowd.waits(ms(320)) == []
    route = ask(
        plan, "hall", "street", crowd=crowd, depart=320, avoid_partitions=frozenset(["round"])
    )
    assert route.duration == approx(len(came) / 1.3, rel=0.3)


def test_a_blocked_door_is_not_moving():
    plan = fork(width=1.0)
    crowd = crowd_at(plan, through_gate(poisson(0.5, 0, 900), closed=(700, 2000)), 900)
    (wait,) = crowd.waits(ms(900))
    assert (plan.doors[wait.door].id, wait.seconds) == ("gate", None)
    assert "round" in told(plan, way_at(plan, crowd, 900))


def test_a_door_whose_report_is_not_yet_due_is_not_blocked():
    plan = fork(width=3.0)
    plan = replace(plan, doors=tuple(replace(each, report_interval=30) for each in plan.doors))
    came = poisson(2, 0, 900)
    on_time = counted(900, 30, main=came, to_gates=came + 7, gate=came + 30, out=came + 37)
    reports = FlowReports.joined([on_time, flows(("up", 910, 0, 0))])
    assert crowd_at(plan, reports, 910).waits(ms(910)) == []


@pytest.mark.parametrize("category", ["shop", "gate", "corridor"])
def test_people_who_stay_are_no_queue(category):
    plan, reports = fork(category, width=1.0), through_gate(poisson(0.2, 0, 900))
    crowd = crowd_at(plan, reports, 900, head_counts(("gates", 10, 300)))
    assert crowd.waits(ms(900)) == []
    assert way_at(plan, crowd, 900).duration < 30


def test_the_papers_model_knows_only_the_stated_wait():
    plan = replace(security(), model=Model.PAPER)
    crowd = Crowd(Tally.empty(plan).advanced(None, head_counts(("queue", 0, 300))))
    assert crowd.waits(ms(0))[0][:5] == (1, None, 300, None, 0)


def test_a_phantom_in_a_quiet_queue_is_no_standstill():
    came = poisson(0.1, 0, 60 * MINUTE)
    reports = counted(120 * MINUTE, 60, i=np.append(came, 100), o=served(came + 90, 0.5))
    crowd = crowd_at(security(), reports, 80 * MINUTE)
    assert crowd.tally.populations[1] > 0.5
    assert crowd.waits(ms(80 * MINUTE))[0].seconds < 60


def test_an_exit_that_reports_less_often_than_the_entrance_gives_the_rate():
    plan = security()
    plan = replace(plan, doors=(plan.doors[0], replace(plan.doors[1], report_interval=900)))
    reports = FlowReports.joined([counted(2700, 60, i=STEADY), counted(2700, 900, o=STEADY + 300)])
    assert crowd_at(plan, reports, 2700).waits(ms(2700))[0].seconds == approx(300, rel=0.2)


def test_a_wait_measured_in_a_hall_leaves_its_count_alone():
    plan = flow_venue(room("hall", area=2000), door("main", None, "hall", report_interval=60))
    measured = PopulationReports.of([("hall", at(600), None, 120)])
    crowd = crowd_at(plan, counted(600, 60, main=np.arange(0.5, 600)), 600, measured)
    assert crowd.tally.populations == approx([600])
    assert crowd.waits(ms(600))[0].seconds == approx(120)


def test_being_served_takes_time_even_with_nobody_ahead():
    plan = flow_venue(
        room("a"),
        room("queue", 10, crowd=CrowdType.QUEUE),
        room("b", 20, area=5000),
        door("i", "a", "queue", 10, 5, oneway=True, report_interval=10),
        door("o", "queue", "b", 20, 5, oneway=True, report_interval=10, service_rate=0.2),
    )
    came = poisson(1 / 30, 0, 110 * MINUTE)
    reports = counted(120 * MINUTE, 10, i=came, o=came + 45)
    crowd = crowd_at(plan, reports, 120 * MINUTE)
    for speed in (0.5, 1.34):
        route = ask(plan, "a", "b", crowd=crowd, depart=120 * MINUTE, walker=Walker(speed=speed))
        (in_queue,) = (leg for leg in route.legs if leg.partition == 1)
        assert in_queue.duration == approx(45, rel=0.15)
    assert crowd.waits(ms(120 * MINUTE))[0].seconds == 0


def test_parties_that_have_always_passed_a_queue_by_are_not_expected_in_it():
    plan = flow_venue(
        room("porch", depth=20, category="corridor"),
        room("queue", 10, crowd=CrowdType.QUEUE),
        door("main", None, "porch", 0, 5, report_interval=60),
        door("groups", "porch", None, 5, 20, oneway=True, report_interval=60),
        door("i", "porch", "queue", 10, 5, oneway=True, report_interval=60),
        door("o", "queue", None, 20, 5, oneway=True, report_interval=60),
    )
    singles, dues = poisson(1 / 12, 0, 480 * MINUTE), np.arange(1, 5) * 100 * MINUTE
    parties = (dues[:, None] + np.arange(100)).ravel()
    crossings = {"main": np.append(singles, parties), "groups": parties + 12, "i": singles + 8}
    reports = counted(480 * MINUTE, 60, o=served(singles + 16, 1 / 8), **crossings)
    events = [
        Event(id=str(due), time=at(due), partition="porch", kind="coach", people=100)
        for due in [*dues.tolist(), 500 * MINUTE]
    ]
    crowd = crowd_at(plan, reports, 480 * MINUTE, events=events)
    assert crowd.populations(ms(505 * MINUTE))[1] < 20


def test_a_door_that_a_new_crowd_has_yet_to_reach_is_not_blocked():
    plan = fork(width=1.0)
    plan = replace(plan, doors=tuple(replace(each, report_interval=60) for each in plan.doors))
    came = np.append(poisson(0.1, 100, 200), poisson(8, 590, 600))
    reports = counted(600, 60, main=came - 7, to_gates=came, gate=came + 15, out=came + 22)
    assert all(wait.seconds is not None for wait in crowd_at(plan, reports, 600).waits(ms(600)))


def test_a_jam_is_foreseen_in_a_passage_that_has_no_category():
    came = np.concatenate([poisson(4, each, each + 30, each) for each in range(100, 2000, 240)])
    plan = fork("room", width=1.0)
    crowd = crowd_at(plan, through_gate(came, until=1810), 1810)
    gate_only = {"avoid_partitions": frozenset(["round"])}
    route = ask(plan, "hall", "street", crowd=crowd, depart=1810, **gate_only)
    assert route.duration == approx(served(came + 22, 1.3)[-1] - 1810, rel=0.15)
