"""Quiet seasons, doors that are shut, and counters that are dead."""

import numpy as np
import pytest

from crowdmodel.forecasters import BestPerDoor, RecentMean, WeeklyProfile
from crowdmodel.forecasters.lately import stuck_since
from crowdmodel.instants import DAY, HOUR, MINUTE, NEVER
from crowdmodel.reports.history import FlowHistory
from tests.crowdmodel.forecasters.histories import (
    GREENWICH,
    MONDAY,
    changing,
    office,
    reports,
    shop,
)

pytestmark = pytest.mark.parametrize("step", [10 * MINUTE, HOUR], ids=["often", "hourly"])


def zero(count):
    return 0


def blank(count):
    return np.nan


def history_until(day, hour, *doors, step):
    """As a tally has it: without the rows that have no figure."""
    flows = reports(*doors, span=day * DAY + hour * HOUR + 1, step=step)
    return FlowHistory.empty(len(doors)).extended(flows[~np.isnan(flows.counts[:, 0])])


def rate(history, day, hour, forecaster=None):
    time = MONDAY + day * DAY + int(hour * HOUR)
    return (forecaster or BestPerDoor()).rates(history, time, GREENWICH)[0, 0]


@pytest.mark.parametrize("level", [0.1, 0.5, 2])
@pytest.mark.parametrize("day", [25, 27, 33])
def test_a_new_season_is_followed_through_the_night(step, level, day):
    season = changing(shop, range(21, 99), lambda count: count * level)
    history = history_until(day - 1, 23, season, step=step)
    assert rate(history, day, 12) == pytest.approx(120 * level, rel=0.1)


def test_one_odd_day_says_little_about_the_next(step):
    history = history_until(22, 23, changing(shop, [22], lambda count: 3 * count), step=step)
    assert 120 <= rate(history, 23, 12) < 180


@pytest.mark.parametrize("when_shut", [0, np.nan])
@pytest.mark.parametrize("days", [3, 40])
def test_nobody_is_expected_while_a_door_is_shut_for_the_night(step, when_shut, days):
    random = np.random.default_rng(0)

    def by_day(local):
        return random.poisson(100) if 8 <= local.hour < 18 else when_shut

    history = history_until(days, 17, by_day, shop, step=step)
    assert [rate(history, days, hour) for hour in (18, 19, 25, 31)] == [0] * 4
    assert rate(history, days + 1, 8) == pytest.approx(100, rel=0.2)


def test_a_door_that_reports_only_on_saturdays_is_shut_on_other_days(step):
    history = history_until(21, 9, lambda t: 50 if t.weekday() == 5 else np.nan, shop, step=step)
    assert [rate(history, day, 12) for day in (21, 26)] == pytest.approx([0, 50])


@pytest.mark.parametrize("sends", [zero, blank])
@pytest.mark.parametrize("days", [9, 38])
def test_a_door_that_has_counted_nobody_for_weeks_is_shut(step, sends, days):
    history = history_until(10 + days, 11, changing(shop, range(10, 99), sends), shop, step=step)
    assert rate(history, 10 + days, 12) == 0


@pytest.mark.parametrize("sends", [zero, blank])
def test_people_are_still_expected_at_a_dead_counter(step, sends):
    history = history_until(16, 11, changing(shop, range(14, 99), sends), shop, step=step)
    for forecaster in (BestPerDoor(), WeeklyProfile()):
        assert rate(history, 16, 12, forecaster) == pytest.approx(120)


def test_the_recent_mean_stays_the_papers_at_a_dead_counter(step):
    history = history_until(16, 11, changing(shop, range(14, 99), zero), shop, step=step)
    assert rate(history, 16, 12, RecentMean()) == 0


@pytest.mark.parametrize("sends", [zero, blank])
def test_a_long_outage_leaves_no_trace_once_the_counter_is_back(step, sends):
    history = history_until(26, 8, changing(shop, range(10, 26), sends), shop, step=step)
    assert [rate(history, day, 12) for day in (26, 27)] == pytest.approx([120, 120])


@pytest.mark.parametrize(
    ("door", "other"),
    [
        pytest.param(*[changing(shop, [19], zero)] * 2, id="a holiday"),
        pytest.param(lambda t: shop(t) * (t.weekday() < 5), shop, id="shut at weekends"),
        pytest.param(lambda t: shop(t) * (t.weekday() != 5), shop, id="shut on Saturdays"),
        pytest.param(changing(lambda t: 0.1, [19], zero), office, id="hardly used"),
    ],
)
def test_zeros_with_a_reason_are_no_outage(step, door, other):
    assert (stuck_since(history_until(19, 16, door, other, step=step), GREENWICH) == NEVER).all()
