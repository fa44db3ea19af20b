import numpy as np
import pytest

from crowdmodel.instants import DAY, HOUR, MINUTE, NEVER
from crowdmodel.reports.half_hours import KEPT_DAYS, SLOT
from crowdmodel.reports.history import FlowHistory
from tests.crowdmodel.forecasters.histories import MONDAY, history_of, office, reports


def contents(history):
    return history.to_arrays(), dict(history.days)


def ragged_reports(random):
    flows = reports(*[lambda _: random.choice([0, 1, 7, np.nan], 2)] * 3, span=70 * DAY, step=HOUR)
    days_with_reports = random.random(70) < 0.6
    kept = days_with_reports[(flows.time - MONDAY) // DAY] & (random.random(len(flows)) < 0.5)
    return flows[kept]


@pytest.mark.parametrize("seed", range(4))
def test_any_split_of_the_reports_with_checkpoints_between_gives_the_same_history(seed):
    random = np.random.default_rng(seed)
    flows = ragged_reports(random)
    history = FlowHistory.empty(3)
    for rows in np.split(np.arange(len(flows)), np.sort(random.integers(len(flows), size=30))):
        history = FlowHistory.from_arrays(*contents(history.extended(flows[rows])))
    np.testing.assert_equal(contents(history), contents(FlowHistory.empty(3).extended(flows)))


def test_extending_leaves_the_earlier_version_as_it_was():
    flows = reports(office, span=2 * DAY, step=10 * MINUTE)
    earlier = FlowHistory.empty(1).extended(flows[:200])
    earlier.extended(flows[200:])
    np.testing.assert_equal(contents(earlier), contents(FlowHistory.empty(1).extended(flows[:200])))


def test_it_keeps_four_weeks():
    today = MONDAY // DAY + 59
    assert list(history_of(office, span=60 * DAY).days) == list(range(today - KEPT_DAYS, today))


def test_a_slot_holds_the_mean_of_the_figures_given():
    def count(local):
        return local.minute, np.nan if local.minute == 0 else 6

    history = history_of(count, span=HOUR, step=10 * MINUTE)
    assert history.slots.of(MONDAY // SLOT).tolist() == [[10, 6]]
    assert history.slots.of(MONDAY // SLOT + 1) is None


def test_the_interval_is_the_median_gap():
    flows = reports(office, office, office, span=10 * MINUTE, step=MINUTE)
    minutes = (flows.time - MONDAY) // MINUTE
    kept = np.where(flows.place == 0, np.isin(minutes, [0, 2, 4, 9]), flows.place == minutes + 1)
    history = FlowHistory.empty(3).extended(flows[kept])
    np.testing.assert_equal(history.intervals, [120, np.nan, np.nan])


def test_doors_of_a_new_plan_keep_their_past():
    history = history_of(lambda _: 1, lambda _: 2, span=2 * DAY).of_doors(np.array([1, -1]))
    assert history.last_times.tolist() == [MONDAY + 2 * DAY - SLOT, NEVER]
    np.testing.assert_equal(history.slots.of(MONDAY // SLOT), [[2, 2], [np.nan, np.nan]])


def test_a_new_door_counts_in_the_running_half_hour():
    flows = reports(lambda _: 1, lambda _: 4, span=HOUR, step=10 * MINUTE)
    before = FlowHistory.empty(1).extended(flows[(flows.place == 0) & (flows.time == MONDAY)])
    history = before.of_doors(np.array([0, -1])).extended(flows.between(MONDAY))
    np.testing.assert_equal(history.slots.of(MONDAY // SLOT), [[1, 1], [4, 4]])
