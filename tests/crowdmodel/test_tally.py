import random
from dataclasses import replace
from datetime import UTC, datetime, time

import pytest
from pytest import approx

from crowdmodel.crowd import Basis, Crowd
from crowdmodel.errors import InvalidInputError, NotFoundError
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports
from reference.crowd import Known
from tests.building import door, flows, head_counts, room, venue
from tests.crowdmodel.crowds import by_id, ms, tally_of
from tests.crowdmodel.random_venues import random_batches, random_reports, random_venue

HALL = venue(room("hall"), door("front", None, "hall"))
HOURS = 3600


def hall_after(flow_rows, count_rows=(), plan=HALL):
    return tally_of(plan, flow_rows, count_rows).populations[0]


def test_a_head_count_includes_the_flows_of_its_own_time():
    assert hall_after([("front", 10, 4, 0), ("front", 20, 3, 1)], [("hall", 10, 50)]) == 52


def test_a_population_is_floored_after_each_timestamp():
    assert hall_after([("front", 10, 0, 9), ("front", 20, 3, 0)]) == 3


def test_flows_of_one_timestamp_are_netted_before_the_floor():
    plan = venue(room("hall"), door("back", "hall", None), door("front", None, "hall"))
    assert hall_after([("back", 10, 5, 0), ("front", 10, 7, 0)], plan=plan) == 2


def test_a_later_figure_replaces_an_earlier_one_but_a_missing_one_does_not():
    assert hall_after([("front", 10, 9, 2), ("front", 10, 5, None)]) == 3


def test_the_venue_empties_at_its_local_time():
    plan = replace(HALL, timezone="Europe/Copenhagen", empty_at=time(3))
    three_at_night = 16 * HOURS
    drift = [("front", 0, 59, 0)]
    assert hall_after([*drift, ("front", three_at_night - 1, 1, 0)], plan=plan) == 60
    assert hall_after([*drift, ("front", three_at_night + 1, 1, 0)], plan=plan) == 1
    assert hall_after([*drift, ("front", 200 * HOURS, 1, 0)], plan=plan) == 1


def test_a_tally_refuses_unknown_doors_and_reports_from_its_past():
    with pytest.raises(NotFoundError, match="no door 'side'"):
        hall_after([("side", 0, 1, 1)])
    with pytest.raises(InvalidInputError, match="later than its data time"):
        tally_of(HALL, [("front", 10, 1, 0)]).advanced(flows(("front", 10, 2, 0)))


@pytest.mark.parametrize("count", [-1, float("inf"), 1e13])
def test_an_impossible_count_is_refused_by_place_and_time(count):
    with pytest.raises(InvalidInputError, match=r"door 'front' at 2026-03-02T10:00:05.*backward"):
        flows(("front", 5, 1, count))


def test_a_trace_gives_the_populations_at_past_times():
    reports = flows(("front", 10, 4, 0), ("front", 30, 1, 0)), head_counts(("hall", 20, 9))
    trace = Tally.empty(HALL).trace(*reports, [ms(second) for second in (5, 10, 25, 99)])
    assert [populations[0] for populations in trace] == [0, 4, 9, 10]


@pytest.mark.parametrize("seed", range(10))
def test_populations_equal_the_plain_ones(seed):
    plan = random_venue(seed)
    reports = random_batches(plan, seed)
    tally = Tally.empty(plan).advanced(*reports)
    assert by_id(plan, tally.populations) == approx(Known(plan, *reports).populations)


@pytest.mark.parametrize("counted", [1.0, 0.4])
@pytest.mark.parametrize("seed", range(10))
def test_order_repetition_batching_and_checkpoints_change_nothing(seed, counted):
    draw, plan = random.Random(seed), random_venue(seed)
    flow_rows, count_rows = random_reports(plan, seed)
    heard_from = {id: draw.choice([0, 0, 50]) for id in plan.door_ids if draw.random() < counted}
    flow_rows = [row for row in flow_rows if row[1] >= heard_from.get(row[0], 999)]
    plan = replace(plan, doors=tuple(replace(each, report_interval=None) for each in plan.doors))
    whole = tally_of(plan, flow_rows, count_rows)

    jumbled = [draw.sample(rows * 2, 2 * len(rows)) for rows in (flow_rows, count_rows)]
    assert tally_of(plan, *jumbled).populations.tolist() == whole.populations.tolist()

    tally, reports = Tally.empty(plan), (flows(*flow_rows), head_counts(*count_rows))
    for until in [*sorted(draw.sample(range(120), 6)), 120]:
        tally = tally.advanced(*(batch.between(tally.time, ms(until)) for batch in reports))
        tally = Tally.from_bytes(plan, tally.to_bytes(), {})
    assert tally.populations == approx(whole.populations)
    assert tally.history.times.tolist() == whole.history.times.tolist()


def test_a_checkpoint_opens_under_a_changed_plan():
    old = venue(room("a"), room("b"), door("in-a", None, "a"), door("in-b", None, "b"))
    new = venue(room("c"), room("b"), door("in-c", None, "c"), door("in-b", None, "b"))
    tally = tally_of(old, [("in-a", 0, 1, 0), ("in-b", 0, 2, 0), ("in-b", 30 * HOURS, 3, 0)])
    days = {day: tally.day_to_bytes(day) for day in tally.history.days}
    reopened = Tally.from_bytes(new, tally.to_bytes(), days)
    assert by_id(new, reopened.populations) == {"c": 0, "b": 5}
    assert reopened.history.last_times[1] == ms(30 * HOURS)
    assert list(reopened.history.days) == list(tally.history.days) != []


def test_a_head_count_before_the_venue_emptied_is_remembered_in_any_batches():
    plan = venue(room("a"), room("b"), empty_at=time(10, 1))
    early, late = ("a", 0, 5), ("b", 120, 7)
    whole, split = tally_of(plan, (), [early, late]), tally_of(plan, (), [early])
    for tally in (whole, split.advanced(None, head_counts(late))):
        assert Crowd(tally).basis(0) is Basis.COUNTED
        assert tally.populations.tolist() == [0, 7]


def test_a_report_from_an_unset_clock_is_refused():
    with pytest.raises(InvalidInputError, match=r"'d' at 0001-01-01T.*: a time must lie"):
        FlowReports.of([("d", datetime(1, 1, 1, tzinfo=UTC), 1, 0)])
