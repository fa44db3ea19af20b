import gc
import weakref
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from crowdmodel.forecasters import BestPerDoor, RecentMean, WeeklyProfile
from crowdmodel.instants import DAY, HOUR, MINUTE, to_millis
from crowdmodel.reports.history import WINDOW, FlowHistory
from tests.crowdmodel.forecasters.histories import (
    GREENWICH,
    MONDAY,
    counts_in_turn,
    history_of,
    office,
    reports,
)

WEEK = 7 * DAY
ALL = [RecentMean(), WeeklyProfile(), BestPerDoor()]
PROFILED = ALL[1:]


def name_of(forecaster):
    return type(forecaster).__name__


def forward(forecaster, history, time, zone=GREENWICH):
    return forecaster.rates(history, time, zone)[0, 0]


@pytest.mark.parametrize("forecaster", ALL, ids=name_of)
class TestEveryForecaster:
    def test_under_a_day_of_history_gives_the_mean_of_the_last_ten_reports(self, forecaster):
        history = counts_in_turn(*[(count, 1) for count in range(1, 16)])
        assert forecaster.rates(history, MONDAY + HOUR, GREENWICH).tolist() == [[10.5, 1]]
        assert forecaster.reach(history) == 0

    def test_passing_midnight_is_not_a_day_of_history(self, forecaster):
        history = history_of(lambda local: local.hour, start=MONDAY + 2 * HOUR, span=DAY)
        mean = history.counts[0, -WINDOW:, 0].mean()
        assert forward(forecaster, history, MONDAY + DAY + 8 * HOUR) == pytest.approx(mean)

    def test_a_missing_figure_is_not_a_zero(self, forecaster):
        history = counts_in_turn((4, np.nan), (np.nan, np.nan), (8, np.nan))
        assert forecaster.rates(history, MONDAY + HOUR, GREENWICH).tolist() == [[6, 0]]

    @pytest.mark.parametrize("doors", [0, 2])
    def test_no_reports_mean_no_flow(self, forecaster, doors):
        rates = forecaster.rates(FlowHistory.empty(doors), MONDAY, GREENWICH)
        assert rates.tolist() == [[0, 0]] * doors

    def test_a_caller_may_change_the_rates_it_was_given(self, forecaster):
        history = history_of(lambda _: 5, span=2 * DAY)
        forecaster.rates(history, MONDAY + 2 * DAY, GREENWICH)[:] = 99
        assert forward(forecaster, history, MONDAY + 2 * DAY) == 5

    def test_it_keeps_no_history_alive(self, forecaster):
        history = history_of(office, span=2 * DAY)
        forecaster.rates(history, MONDAY + 2 * DAY, GREENWICH)
        forecaster.replay(history, GREENWICH)
        remembered = weakref.ref(history), weakref.ref(history.slots.days)
        del history
        gc.collect()
        assert [each() for each in remembered] == [None, None]

    @pytest.mark.parametrize("seed", range(5))
    def test_ragged_reports_give_finite_rates(self, forecaster, seed):
        random = np.random.default_rng(seed)
        doors = [lambda _: random.choice([0, 0, 3, 1e6, np.nan], 2)] * 6
        flows = reports(*doors, span=40 * DAY, step=5 * HOUR)
        kept = random.random(len(flows)) < np.array([0, 0.005, 0.02, 0.1, 0.5, 1])[flows.place]
        history = FlowHistory.empty(6).extended(flows[kept])
        for lead in (-DAY, 0, HOUR, DAY, 100 * DAY):
            rates = forecaster.rates(history, MONDAY + 40 * DAY + lead, GREENWICH)
            assert np.isfinite(rates).all()
            assert (rates >= 0).all()


@pytest.mark.parametrize("forecaster", PROFILED, ids=name_of)
class TestWithAProfile:
    def test_it_sees_the_rush_of_tomorrow_morning(self, forecaster):
        history = history_of(office, span=2 * WEEK + 12 * HOUR)
        tuesday = MONDAY + 2 * WEEK + DAY
        rates = [forward(forecaster, history, tuesday + hour * HOUR) for hour in (7, 8, 9)]
        assert rates == pytest.approx([10, 100, 10])
        assert forecaster.reach(history) == DAY

    def test_saturday_is_not_friday(self, forecaster):
        history = history_of(office, span=WEEK + 5 * DAY)
        assert forward(forecaster, history, MONDAY + WEEK + 5 * DAY + 8 * HOUR) == pytest.approx(10)

    def test_a_peak_of_one_weekday_stays_whole(self, forecaster):
        history = history_of(lambda t: 80 if (t.weekday(), t.hour) == (0, 9) else 5, span=3 * WEEK)
        assert forward(forecaster, history, MONDAY + 3 * WEEK + 9 * HOUR) == pytest.approx(80)

    def test_the_rush_follows_the_clocks_when_they_change(self, forecaster):
        zone = ZoneInfo("Europe/Zurich")
        monday_after = to_millis(datetime(2026, 3, 30, tzinfo=zone))
        history = history_of(office, start=monday_after - 2 * WEEK, span=2 * WEEK, zone=zone)
        rates = [forward(forecaster, history, monday_after + h * HOUR, zone) for h in (8, 9)]
        assert rates == pytest.approx([100, 10])

    def test_an_hourly_counter_has_a_profile_between_its_reports(self, forecaster):
        history = history_of(office, start=MONDAY + 5 * MINUTE, span=WEEK, step=HOUR)
        time = MONDAY + WEEK + 8 * HOUR - MINUTE
        assert forward(forecaster, history, time) == pytest.approx(100)

    def test_a_new_counter_has_its_recent_mean_beside_an_old_one(self, forecaster):
        flows = reports(office, lambda local: local.hour, span=WEEK)
        flows = flows[(flows.place == 0) | (flows.time >= MONDAY + WEEK - 20 * HOUR)]
        history = FlowHistory.empty(2).extended(flows)
        rates = forecaster.rates(history, MONDAY + WEEK + 8 * HOUR, GREENWICH)
        assert rates[:, 0] == pytest.approx([100, 21])


def test_a_busy_day_scales_the_profile_and_fades():
    history = history_of(lambda t: office(t) * (2 if t.day == 12 else 1), span=WEEK + 8 * HOUR)
    today, tomorrow = (MONDAY + WEEK + 8 * HOUR + days * DAY for days in (0, 1))
    assert 170 < forward(WeeklyProfile(), history, today) < 200
    assert 100 < forward(WeeklyProfile(), history, tomorrow) < 110


def test_each_door_follows_the_forecaster_that_has_done_better_there():
    def trains(local):
        return 60 if local.minute == 30 else 0

    def trains_until_today(local):
        return 20 if local.day == 12 else trains(local)

    history = history_of(trains, trains_until_today, span=WEEK + 12 * HOUR + MINUTE)
    time = MONDAY + WEEK + 12 * HOUR + 30 * MINUTE
    assert BestPerDoor().rates(history, time, GREENWICH)[:, 0] == pytest.approx([60, 20])


@pytest.mark.parametrize(
    ("forecaster", "tolerance"), [(RecentMean(), 1e-9), (WeeklyProfile(), 0.03)]
)
def test_a_replay_repeats_the_forecasts_made_at_the_time(forecaster, tolerance):
    """The profile's replay differs a little, since it takes today's level of the last days."""
    random = np.random.default_rng(0)
    flows = reports(lambda local: random.poisson(office(local), 2), span=WEEK + DAY + 2 * HOUR)
    made = [
        forecaster.rates(FlowHistory.empty(1).extended(flows[:row]), flows.time[row], GREENWICH)[0]
        for row in range(len(flows) - WINDOW, len(flows))
    ]
    replay = forecaster.replay(FlowHistory.empty(1).extended(flows), GREENWICH)[0]
    assert replay == pytest.approx(np.array(made), rel=tolerance)
