"""Reports that are left out, lost, slower than the others, or from before the counting began."""

import numpy as np
import pytest
from pytest import approx

from crowdmodel import FlowReports, Tally
from tests.building import door, flows, room
from tests.crowdmodel.crowds import ms
from tests.crowdmodel.flow.people import DAY, HOUR, counted, flow_venue, inside, poisson
from tests.crowdmodel.flow.test_present import BIASES, passage, traced, visits

TRAINS = np.concatenate([poisson(5, each, each + 30, each) for each in range(100, 2 * HOUR, 300)])
BETWEEN_TRAINS = range(HOUR + 50, 2 * HOUR, 300)
"""Times at which everybody has left."""


def without_zeros(reports):
    return reports[reports.counts.any(axis=1)]


def shop(interval=60):
    return flow_venue(
        room("hall", area=2000, category="hall"),
        room("shop", 10, area=2000, category="shop"),
        door("enter", None, "hall", 0, 5, report_interval=interval),
        door("leave", "hall", "shop", 10, 5, report_interval=interval),
        door("exit", "shop", None, 20, 5, report_interval=interval),
    )


@pytest.mark.parametrize("stated", [60, None])
def test_exact_counters_that_leave_out_their_zeros_stay_exact(stated):
    entered, left = visits(2, stay=HOUR)
    # With no stated interval, a door is known to have a counter only once it has reported.
    entered, left = np.append(entered, 1), np.append(left, 50)
    reports = counted(2 * DAY, 60, enter=entered, leave=entered + 30, exit=left)
    seconds = range(HOUR, 2 * DAY, HOUR)
    truth = [inside(entered + 30, left, each) for each in seconds]
    assert traced(shop(stated), without_zeros(reports), seconds)[:, 1] == approx(truth)


@pytest.mark.parametrize("stated", [60, None])
def test_a_room_empties_at_night_although_its_counters_are_then_silent(stated):
    entered, left = visits(3, stay=HOUR)
    reports = without_zeros(counted(3 * DAY, 60, BIASES, enter=entered, leave=left))
    nights = traced(passage(stated, stated), reports, [day * DAY - HOUR for day in (2, 3)])
    assert nights == approx(0, abs=1)


@pytest.mark.parametrize("door_number", [0, 1])
def test_a_lost_report_leaves_no_phantoms(door_number):
    reports = counted(2 * HOUR, 10, enter=TRAINS, leave=TRAINS + 15)
    is_lost = (reports.place == door_number) & np.isin(reports.time, [ms(1330), ms(2520)])
    plan = passage(category="corridor")
    assert traced(plan, reports[~is_lost], BETWEEN_TRAINS) == approx(0, abs=2)


def test_a_lost_report_is_taken_to_be_like_those_around_it():
    entered = np.arange(1, HOUR, 2)
    reports = counted(HOUR, 60, enter=entered, leave=entered + 600)
    is_lost = (reports.place == 1) & (reports.time == ms(3000))
    assert traced(passage(60, 60, area=900), reports[~is_lost], [3120]) == approx(300, abs=15)


def test_reports_at_uneven_times_are_not_taken_for_lost_ones():
    times = poisson(1 / 20, 0, HOUR)
    rows = [("enter", each, number % 4, 0) for number, each in enumerate(times)]
    plan = flow_venue(room("hall", area=2000), door("enter", None, "hall"))
    people = Tally.empty(plan).advanced(flows(*rows)).populations
    assert people == approx([sum(row[2] for row in rows)])


def test_those_who_left_while_all_counters_were_down_do_not_stay_all_day():
    crowd, steady = poisson(1, 2 * HOUR, 2.1 * HOUR), poisson(1 / 60, 0, 12 * HOUR, seed=1)
    left = np.concatenate([poisson(0.2, 0, 600) + 1200, crowd + 1800, steady + 600])
    entered = np.concatenate([poisson(0.2, 0, 600), crowd, steady])
    reports = counted(12 * HOUR, 60, enter=entered, leave=left)
    is_down = (reports.time > ms(2.3 * HOUR)) & (reports.time < ms(3 * HOUR))
    people = traced(passage(60, 60, area=900, category="shop"), reports[~is_down], [4 * HOUR])
    assert people == approx(10, abs=20)


def test_an_entrance_that_reports_less_often_than_the_exit_adds_nobody():
    reports = FlowReports.joined(
        [counted(2 * HOUR, 50, enter=TRAINS), counted(2 * HOUR, 10, leave=TRAINS + 15)]
    )
    plan = passage(50, 10, category="corridor")
    assert traced(plan, reports, BETWEEN_TRAINS) == approx(0, abs=2)


def test_those_who_were_inside_at_the_start_teach_no_bias():
    entered = np.append(poisson(1, 0, 40), TRAINS)
    left = np.append(poisson(5, 0, 40), entered + 15)
    reports = counted(2 * HOUR, 10, {"enter": -0.02, "leave": 0.02}, enter=entered, leave=left)
    assert traced(passage(category="corridor"), reports, BETWEEN_TRAINS) == approx(0, abs=10)


def test_a_crowd_that_all_walk_past_for_long_is_no_queue():
    entered = poisson(0.5, 0, 2 * HOUR)
    reports = counted(2 * HOUR, 10, BIASES, enter=entered, leave=entered + 15)
    reports.figures[(reports.place == 0) & (reports.time == ms(HOUR)), 0] += 150
    plan = passage(category="corridor", area=400)
    soon, later = traced(plan, reports, [HOUR + 120, HOUR + 1140])[:, 0]
    assert (soon, later) == (approx(157, abs=15), approx(8, abs=10))
