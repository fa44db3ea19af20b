import random
from dataclasses import replace
from datetime import time

import numpy as np
import pytest
from pytest import approx

from crowdmodel import CrowdType, FlowReports, Model, PopulationReports, Tally
from tests.building import door, flows, head_counts, room
from tests.crowdmodel.crowds import ms
from tests.crowdmodel.flow.people import (
    DAY,
    HOUR,
    MINUTE,
    counted,
    crowd_at,
    flow_venue,
    inside,
    poisson,
    served,
)
from tests.crowdmodel.random_venues import random_reports, random_venue

NO_COUNTS = PopulationReports.none()
BIASES = {"enter": 0.03, "leave": -0.03}


def passage(interval=10, exit_interval=10, **properties):
    return flow_venue(
        room("place", width=20, **properties),
        door("enter", None, "place", 0, 5, report_interval=interval),
        door("leave", "place", None, 20, 5, report_interval=exit_interval),
    )


def traced(plan, reports, seconds, counts=NO_COUNTS):
    return np.array(list(Tally.empty(plan).trace(reports, counts, map(ms, seconds))))


def visits(days, stay, seed=0):
    """A visitor a minute for eight hours a day."""
    entered = np.concatenate(
        [poisson(1 / MINUTE, day * DAY, day * DAY + 8 * HOUR, seed + day) for day in range(days)]
    )
    return entered, entered + np.random.default_rng(seed).uniform(0.5, 1.5, len(entered)) * stay


@pytest.mark.parametrize("category", ["corridor", "shop", "room"])
def test_exact_counters_give_the_exact_population(category):
    entered, left = visits(2, stay=15 if category == "corridor" else HOUR)
    reports, times = counted(2 * DAY, 60, enter=entered, leave=left), range(60, 2 * DAY, 600)
    found = traced(passage(60, 60, category=category), reports, times)[:, 0]
    assert found.tolist() == [inside(entered, left, each) for each in times]


@pytest.mark.parametrize("seed", range(3))
def test_a_corridor_does_not_fill_with_phantoms(seed):
    entered = poisson(0.5, 0, 4 * HOUR, seed)
    reports = counted(4 * HOUR, 10, BIASES, seed, enter=entered, leave=entered + 15)
    plan, times = passage(category="corridor"), range(3 * HOUR, 4 * HOUR, 60)
    truth = [inside(entered, entered + 15, each) for each in times]
    assert np.abs(traced(plan, reports, times)[:, 0] - truth).mean() < 4
    assert traced(replace(plan, model=Model.PAPER), reports, times).min() > 200


@pytest.mark.parametrize("bias", [1, -1])
def test_a_room_empties_each_night_and_keeps_its_days(bias):
    entered, left = visits(7, stay=90 * MINUTE)
    biases = {id: bias * each for id, each in BIASES.items()}
    reports = counted(7 * DAY, 300, biases, enter=entered, leave=left)
    day, night = range(6 * DAY, 6 * DAY + 9 * HOUR, 600), [6 * DAY - HOUR, 7 * DAY - HOUR]
    plan, truth = passage(300, 300), [inside(entered, left, each) for each in day]
    assert np.abs(traced(plan, reports, day)[:, 0] - truth).mean() < 0.12 * np.mean(truth)
    assert traced(plan, reports, night).max() < 1


@pytest.mark.parametrize("crowd", list(CrowdType))
@pytest.mark.parametrize("seed", range(3))
def test_a_queue_behind_a_blocked_gate_is_not_corrected_away(seed, crowd):
    entered = poisson(0.25, 0, 2 * HOUR + 10 * MINUTE, seed)
    left = served(entered + 15, 2.0, closed=(2 * HOUR, 3 * HOUR))
    reports = counted(3 * HOUR, 10, BIASES, seed, enter=entered, leave=left)
    times = range(2 * HOUR + 10 * MINUTE, 2 * HOUR + 50 * MINUTE, 300)
    found = traced(passage(category="corridor", crowd=crowd), reports, times)[:, 0]
    assert found == approx(inside(entered, left, times[0]), rel=0.2)


def test_a_stated_longest_stay_is_a_hard_bound():
    reports = counted(3 * HOUR, 60, enter=np.full(40, 30.0), leave=np.full(10, 90.0))
    times = [25 * MINUTE, 35 * MINUTE]
    assert traced(passage(60, 60, longest_stay=1800), reports, times)[:, 0].tolist() == [30, 0]
    assert traced(passage(60, 60), reports, times)[:, 0].tolist() == [30, 30]


def test_a_head_count_wins_and_empty_at_empties():
    plan = replace(passage(60, 60), empty_at=time(11))
    reports = counted(2 * HOUR, 60, enter=np.arange(30, 2 * HOUR, 60), leave=[])
    found = traced(plan, reports, [600, 660, HOUR, HOUR + 60], head_counts(("place", 600, 3)))
    assert found[[0, 2], 0].tolist() == [3, 0]
    assert found[[1, 3], 0] == approx([4, 1], abs=0.1)


def test_people_leave_by_an_exit_with_no_counter():
    reports = counted(2 * HOUR, 60, enter=np.arange(0, 2 * HOUR, 2))
    crowd = crowd_at(passage(60, None), reports, 2 * HOUR)
    (people,), ((low,), (high,)) = crowd.tally.populations, crowd.count_interval(ms(2 * HOUR))
    assert 10 < people < 2 * 200
    assert crowd.estimated.tolist() == [True]
    assert low < people / 2 < 2 * people < high

    paper = crowd_at(replace(passage(60, None), model=Model.PAPER), reports, 2 * HOUR)
    assert (paper.tally.populations.tolist(), paper.estimated.tolist()) == ([3600], [True])


def test_within_a_zone_people_are_on_the_way_between_its_counters():
    plan = flow_venue(
        *(room(id, x, category="corridor") for id, x in (("a", 0), ("b", 10), ("c", 20))),
        room("aside", 10, 10, depth=100, category="corridor"),
        door("enter", None, "a", 0, 5, report_interval=10),
        door("ab", "a", "b", 10, 5),
        door("bc", "b", "c", 20, 5),
        door("side", "b", "aside", 15, 10),
        door("leave", "c", None, 30, 5, report_interval=10),
    )
    entered = np.arange(0.5, 600)
    crowd = crowd_at(plan, counted(600, 10, enter=entered, leave=entered + 24), 600)
    assert crowd.tally.populations == approx([8, 8, 8, 0], abs=1.5)
    assert crowd.estimated.all()


@pytest.mark.parametrize("stuck", [False, True], ids=["silent", "stuck at zero"])
def test_a_dead_counter_does_not_dam_the_people_up(stuck):
    plan = flow_venue(
        room("a", category="corridor"),
        room("b", 10, category="corridor"),
        door("enter", None, "a", 0, 5, report_interval=10),
        door("between", "a", "b", 10, 5, report_interval=10),
        door("leave", "b", None, 20, 5, report_interval=10),
    )
    entered = poisson(0.5, 0, 2 * HOUR)
    between = entered[entered < HOUR] + 8
    reports = counted(2 * HOUR, 10, enter=entered, between=between, leave=entered + 16)
    if not stuck:
        reports = reports[(reports.place != 1) | (reports.time <= ms(HOUR))]
    crowd = crowd_at(plan, reports, 2 * HOUR)
    assert crowd.tally.populations.max() < 20
    assert crowd.estimated.all()


def test_a_counter_that_returns_with_its_total_is_not_counted_twice():
    entered = np.arange(0.5, HOUR, 2)
    plan, reports = (
        passage(category="corridor"),
        counted(HOUR, 10, enter=entered, leave=entered + 16),
    )
    gap = (reports.place == 1) & (reports.time > ms(1200)) & (reports.time <= ms(1800))
    back = np.flatnonzero(gap)[-1]
    reports.figures[back, 0], reports.figures[back, 2] = reports.counts[gap, 0].sum(), 1000
    gap[back] = False
    assert traced(plan, reports[~gap], [1790, 1800, 1900])[:, 0] == approx(8, abs=5)


def messy_case(seed, model):
    """Some doors have no counter, some are first heard later, and the clock passes midnight."""
    draw, plan = random.Random(seed), random_venue(seed, 3, 2)
    doors = [replace(d, report_interval=None) if draw.random() < 0.4 else d for d in plan.doors]
    rows, counts = random_reports(plan, seed)
    mute = {each.id for each in doors if each.report_interval is None and draw.random() < 0.5}
    shifts = (0, 150, 4 * HOUR, 14 * HOUR - 60, 40 * HOUR)
    reports = flows(
        *((id, t + by, *rest) for by in shifts for id, t, *rest in rows if id not in mute)
    )
    counts = head_counts(*((id, t + by, n) for by in shifts[::2] for id, t, n in counts))
    empty_at = time(14, 1) if seed % 2 else None
    plan = replace(plan, doors=tuple(doors), model=model, empty_at=empty_at)
    return plan, reports.merged(), counts.merged()


def reopened(tally, plan):
    days = {day: tally.day_to_bytes(day) for day in tally.days}
    return Tally.from_bytes(plan, tally.to_bytes(), days)


@pytest.mark.parametrize("seed", range(8))
def test_any_split_of_the_reports_and_any_checkpoint_give_the_same_state(seed):
    plan, reports, counts = messy_case(seed, Model.FLOW)
    whole, parts = Tally.empty(plan).advanced(reports, counts), Tally.empty(plan)
    cuts = sorted(random.Random(seed).sample(sorted(set(reports.time.tolist())), 12))
    for number, until in enumerate([*cuts, whole.time]):
        span = parts.time, until
        parts = parts.advanced(reports.between(*span), counts.between(*span))
        parts = reopened(parts, plan) if number % 2 else parts
    assert parts.populations == approx(whole.populations, abs=1e-9)
    assert reopened(whole, plan).populations == approx(whole.populations)
    assert parts.days == whole.days
    for name, array in whole.ledger.to_arrays().items():
        other = parts.ledger.to_arrays()[name]
        for field in array.dtype.names or [...]:
            np.testing.assert_allclose(other[field], array[field], 1e-6, 1e-6, err_msg=name)


@pytest.mark.parametrize("model", list(Model))
@pytest.mark.parametrize("seed", range(4))
def test_a_trace_gives_what_the_tally_of_each_time_would(seed, model):
    plan, reports, counts = messy_case(seed, model)
    times = sorted(random.Random(seed).sample(sorted(set(reports.time.tolist())), 15))
    for until, found in zip(times, Tally.empty(plan).trace(reports, counts, times), strict=True):
        tally = Tally.empty(plan).advanced(
            reports.between(until=until), counts.between(until=until)
        )
        assert found == approx(tally.populations)


@pytest.mark.parametrize("first", list(Model))
def test_a_checkpoint_opens_on_the_other_model_with_its_populations(first):
    plan, reports, counts = messy_case(0, first)
    plan = replace(plan, doors=tuple(replace(each, report_interval=10) for each in plan.doors))
    tally = Tally.empty(plan).advanced(reports, counts)
    (second,) = set(Model) - {first}
    other = reopened(tally, replace(plan, model=second))
    assert other.populations == approx(tally.populations)
    later = FlowReports(
        plan.door_ids,
        np.zeros(1, np.int32),
        np.array([tally.time + 10_000]),
        np.array([[0.0, 0.0, np.nan, np.nan]]),
    )
    assert other.advanced(later).populations == approx(tally.populations, abs=15)


def test_a_report_years_before_the_others_is_crossed_at_once():
    reports = flows(("enter", -3650 * DAY, 5, 0), ("enter", 0, 2, 0), ("leave", 10, 1, 0))
    assert Tally.empty(passage(category="corridor")).advanced(reports).populations == approx(
        [1], abs=2
    )


def test_counters_that_report_each_person_are_not_dead_in_between():
    plan = flow_venue(room("hall", area=2000), door("a", None, "hall"), door("b", None, "hall"))
    entered, left = visits(1, stay=20 * MINUTE)
    rows = [("ab"[n % 5 == 0], each, 1, 0) for n, each in enumerate(entered)]
    rows += [("ab"[n % 3 == 0], each, 0, 1) for n, each in enumerate(left)]
    assert traced(plan, flows(*rows), [5 * HOUR])[0] == approx([inside(entered, left, 5 * HOUR)])


@pytest.mark.parametrize("model", list(Model))
def test_a_door_that_counts_only_one_way_makes_an_estimate(model):
    plan = replace(flow_venue(room("shop", area=500), door("main", None, "shop")), model=model)
    crowd = crowd_at(plan, flows(*(("main", 60 * n, 5, None) for n in range(120))), 2 * HOUR)
    assert crowd.estimated.tolist() == [True]
    assert crowd.count_interval(crowd.data_time)[0] < 200


@pytest.mark.parametrize("seed", range(3))
def test_a_slow_queue_loses_its_phantoms_while_it_is_quiet(seed):
    plan = flow_venue(
        room("queue", crowd=CrowdType.QUEUE),
        door("i", None, "queue", 0, 5, oneway=True, report_interval=60),
        door("o", "queue", None, 10, 5, oneway=True, report_interval=60),
    )
    rush, rest = poisson(1 / 50, 0, 2 * HOUR, seed), poisson(1 / 150, 2 * HOUR, 12 * HOUR, seed)
    # The first night shows that the counters err.
    came = np.concatenate([rush, rest, rush + DAY, rest + DAY])
    left = served(came + np.random.default_rng(seed).uniform(40, 180, len(came)), 1 / 45)
    reports = counted(DAY + 12 * HOUR, 60, {"i": 0.02, "o": -0.02}, seed, i=came, o=left)
    seconds = range(DAY + 6 * HOUR, DAY + 12 * HOUR, 600)
    truth = [inside(came, left, each) for each in seconds]
    assert np.abs(traced(plan, reports, seconds)[:, 0] - truth).mean() < 2
