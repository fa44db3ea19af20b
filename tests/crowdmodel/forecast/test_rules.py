from dataclasses import replace
from datetime import time

import numpy as np
import pytest
from pytest import approx

from crowdmodel.crowd import Estimator
from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.instants import MINUTE
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Closure
from tests.building import at, door, room, venue
from tests.crowdmodel.crowds import crowd_of, ms, people

HALL = venue(room("hall"), door("front", None, "hall", report_interval=10))
TWO_ENTER = [("front", 0, 2, 0)]


def hall(crowd, *seconds, **options):
    return crowd.series(0, [ms(second) for second in seconds], **options).tolist()


def flows_through(crowd, until, door=0):
    return [((time - ms(0)) / 1000, *pair) for time, *pair in crowd.flows(door, ms(until))]


def test_the_papers_rectifying_example():
    plan = venue(
        *(room(id) for id in ("v1", "v2", "v3")),
        door("d12", "v1", "v2", report_interval=10),
        door("d13", "v1", "v3", report_interval=10),
        door("d23", "v2", "v3", report_interval=10),
    )
    rates = [("d12", 0, 4, 2), ("d13", 0, 2, 0), ("d23", 0, 0, 1)]
    crowd = crowd_of(plan, rates, [("v1", 0, 3), ("v2", 0, 7), ("v3", 0, 5)])
    assert people(crowd, 10) == approx({"v1": 2, "v2": 8, "v3": 5})
    assert flows_through(crowd, 10) == [(10, 2, 2)]


def test_a_population_changes_at_report_times_only():
    assert hall(crowd_of(HALL, TWO_ENTER), -50, 0, 9.999, 10, 19, 20) == [2, 2, 2, 4, 4, 6]


def test_the_rate_is_the_mean_of_the_last_ten_reports():
    rows = [("front", 0, 1000, 0), *(("front", 10 * n, n, 0) for n in range(1, 11))]
    assert flows_through(crowd_of(HALL, rows), 110) == [(110, 5.5, 0)]


def test_report_times_go_on_from_the_doors_last_report():
    crowd = crowd_of(HALL, [("front", 3.4, 2, 0)], [("hall", 25, 0)])
    assert [time for time, *_ in flows_through(crowd, 53)] == [33, 43, 53]


def test_without_a_stated_interval_it_is_the_median_gap():
    plan = venue(room("hall"), door("front", None, "hall"))
    rows = [("front", second, 1, 0) for second in (0, 19.98, 39.97, 300)]
    assert [time for time, *_ in flows_through(crowd_of(plan, rows), 345)] == [320, 340]
    assert flows_through(crowd_of(plan, rows[:1]), 345) == []


@pytest.mark.parametrize(("interval", "expected"), [(0.25, 82), (2.5, 10)])
def test_an_interval_need_not_be_whole_seconds(interval, expected):
    plan = venue(room("hall"), door("front", None, "hall", report_interval=interval))
    assert hall(crowd_of(plan, TWO_ENTER), 10) == [expected]


def test_past_the_horizon_populations_are_held():
    crowd = crowd_of(HALL, TWO_ENTER, horizon=MINUTE)
    assert hall(crowd, 59, 60, 61, 1e9) == [12, 14, 14, 14]
    assert crowd.horizon_end == ms(60)
    assert flows_through(crowd, 80)[-1] == (80, 2, 0)


def test_without_reports_every_partition_is_empty():
    assert hall(crowd_of(HALL), -1e9, 0, 1e9) == [0, 0, 0]
    assert flows_through(crowd_of(HALL), 100) == []


@pytest.mark.parametrize("estimator", Estimator)
@pytest.mark.parametrize("place", [{"door": "front"}, {"partition": "hall"}])
def test_no_flow_is_forecast_through_a_closure(place, estimator):
    crowd = crowd_of(HALL, TWO_ENTER, closures=[Closure(id="c", start=at(20), end=at(40), **place)])
    assert hall(crowd, 10, 20, 30, 40, estimator=estimator) == [4, 4, 4, 6]
    assert [forward for _, forward, _ in flows_through(crowd, 40)] == [2, 0, 0, 2]
    assert [crowd.closed_partitions(ms(s))[0] for s in (19, 20, 40)] == [False, True, False]


def test_a_closed_partition_drains():
    plan = replace(HALL, partitions=(room("hall", opening_hours=OpeningHours("06:00-10:00")),))
    assert hall(crowd_of(plan, [("front", 0, 9, 4)]), 0, 10, 20) == [5, 1, 0]


def test_a_closure_of_a_door_that_is_gone_is_ignored():
    assert hall(crowd_of(HALL, TWO_ENTER, closures=[Closure(id="c", door="gone")]), 10) == [4]


@pytest.mark.parametrize("second", [20, 25, 31, 32])
def test_the_forecast_empties_with_the_venue(second):
    crowd = crowd_of(replace(HALL, empty_at=time(10, 0, second)), TWO_ENTER)
    before, refilled = 2 + (second - 1) // 10 * 2, (5 - second // 10) * 2
    assert hall(crowd, second - 1, second, 50) == [before, 0, refilled]


def test_the_venue_empties_past_the_horizon_too():
    crowd = crowd_of(replace(HALL, empty_at=time(20)), TWO_ENTER, horizon=MINUTE)
    assert hall(crowd, 35_999, 36_000) == [14, 0]


def test_known_past_populations_serve_times_before_the_data_time():
    crowd = crowd_of(HALL, TWO_ENTER, past=([ms(-60), ms(-30)], np.array([[7.0], [8.0]])))
    assert hall(crowd, -99, -31, -30, -0.1, 0, 10) == [7, 7, 8, 8, 2, 4]


class Constant:
    def __init__(self, rate):
        self.rate = rate

    def rates(self, history, time, zone):
        return np.array([[self.rate, 0]])

    def reach(self, history):
        return 24 * 60 * MINUTE


def test_a_forecaster_is_replaceable_and_sets_the_horizon():
    assert hall(crowd_of(HALL, TWO_ENTER, forecaster=Constant(1)), 10, 86_400) == [3, 8642]


@pytest.mark.parametrize("rate", [-1, np.nan, np.inf])
def test_a_forecaster_that_gives_nonsense_is_named(rate):
    with pytest.raises(InvalidInputError, match="Constant must give two finite rates"):
        hall(crowd_of(HALL, TWO_ENTER, forecaster=Constant(rate)), 10)


def test_an_endless_flow_forecast_is_refused():
    with pytest.raises(LimitExceededError, match="20,000 reports"):
        flows_through(crowd_of(HALL, TWO_ENTER), 1e9)
