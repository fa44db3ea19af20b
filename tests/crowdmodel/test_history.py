import numpy as np
import pytest

from crowdmodel.instants import DAY, HOUR, MINUTE, NEVER
from crowdmodel.reports.cumulative import counts_from_totals
from crowdmodel.reports.half_hours import KEPT_DAYS, SLOT
from crowdmodel.reports.history import FlowHistory
from tests.building import flows
from tests.crowdmodel.forecasters.histories import MONDAY, history_of, office, reports


def contents(history):
    return history.to_arrays(), dict(history.days)


def ragged_reports(random):
    counted = reports(
        *[lambda _: random.choice([0, 1, 7, np.nan], 2)] * 3, span=70 * DAY, step=HOUR
    )
    days_with_reports = random.random(70) < 0.6
    kept = days_with_reports[(counted.time - MONDAY) // DAY] & (random.random(len(counted)) < 0.5)
    return counted[kept]


@pytest.mark.parametrize("seed", range(4))
def test_any_split_of_the_reports_with_checkpoints_between_gives_the_same_history(seed):
    random = np.random.default_rng(seed)
    counted = ragged_reports(random)
    history = FlowHistory.empty(3)
    for rows in np.split(np.arange(len(counted)), np.sort(random.integers(len(counted), size=30))):
        history = FlowHistory.from_arrays(*contents(history.extended(counted[rows])))
    np.testing.assert_equal(contents(history), contents(FlowHistory.empty(3).extended(counted)))


def test_extending_leaves_the_earlier_version_as_it_was():
    counted = reports(office, span=2 * DAY, step=10 * MINUTE)
    earlier = FlowHistory.empty(1).extended(counted[:200])
    earlier.extended(counted[200:])
    np.testing.assert_equal(
        contents(earlier), contents(FlowHistory.empty(1).extended(counted[:200]))
    )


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
    counted = reports(office, office, office, span=10 * MINUTE, step=MINUTE)
    minutes = (counted.time - MONDAY) // MINUTE
    kept = np.where(
        counted.place == 0, np.isin(minutes, [0, 2, 4, 9]), counted.place == minutes + 1
    )
    history = FlowHistory.empty(3).extended(counted[kept])
    np.testing.assert_equal(history.intervals, [120, np.nan, np.nan])


def test_doors_of_a_new_plan_keep_their_past():
    history = history_of(lambda _: 1, lambda _: 2, span=2 * DAY).of_doors(np.array([1, -1]))
    assert history.last_times.tolist() == [MONDAY + 2 * DAY - SLOT, NEVER]
    np.testing.assert_equal(history.slots.of(MONDAY // SLOT), [[2, 2], [np.nan, np.nan]])


def test_a_new_door_counts_in_the_running_half_hour():
    counted = reports(lambda _: 1, lambda _: 4, span=HOUR, step=10 * MINUTE)
    before = FlowHistory.empty(1).extended(counted[(counted.place == 0) & (counted.time == MONDAY)])
    history = before.of_doors(np.array([0, -1])).extended(counted.between(MONDAY))
    np.testing.assert_equal(history.slots.of(MONDAY // SLOT), [[1, 1], [4, 4]])


def running_total(*readings):
    """The history of one door, from pairs of a minute and a reading."""
    rows = (("d0", 60 * minute, total, None) for minute, total in readings)
    counted = counts_from_totals(flows(*rows, cumulative=True))
    return counted[~np.isnan(counted.counts[:, 0])]


STEADY = [(minute, 1000 + 10 * minute) for minute in range(11)]


def test_what_a_running_total_gathered_in_a_gap_is_spread_over_the_gap():
    history = FlowHistory.empty(1).extended(running_total(*STEADY, (130, 2300)))
    assert (history.counts[0, -1, 0], history.reported[0, -1, 0]) == (10, 1200)
    assert history.slots.sums[0, 0] / history.slots.reports[0, 0] == 10
    assert history.slots.people[0, 0] == 1200


def test_a_count_from_a_reading_after_the_gap_is_not_spread():
    counted = running_total(*STEADY, (130, 2300), (131, 2310))
    history = FlowHistory.empty(1).extended(counted[counted.counts[:, 0] < 100])
    assert history.counts[0, -1, 0] == 10


def test_a_plain_count_after_a_gap_is_one_reports():
    counted = flows(*(("d0", 60 * minute, 10, None) for minute in (0, 1, 2, 3, 130)))
    assert FlowHistory.empty(1).extended(counted).counts[0, -1, 0] == 10


@pytest.mark.parametrize("seed", range(3))
def test_gaps_are_spread_alike_for_any_split(seed):
    random = np.random.default_rng(seed)
    minutes = np.cumsum(
        np.where(np.arange(60) % 4 == 3, random.choice([1, 3, 900], 60), 1)
    ).tolist()
    counted = running_total(*((minute, 7 * minute) for minute in minutes))
    history = FlowHistory.empty(1)
    for row in range(len(counted)):
        history = FlowHistory.from_arrays(*contents(history.extended(counted[row : row + 1])))
    np.testing.assert_equal(contents(history), contents(FlowHistory.empty(1).extended(counted)))
    assert history.counts[0, :, 0].tolist() == pytest.approx([7] * 20)


def test_the_last_days_are_totalled():
    finished = history_of(lambda t: (t.day, 1), span=10 * DAY + HOUR, step=HOUR).slots.finished
    assert finished.people[0].tolist() == [[24 * day, 24] for day in range(8, 15)] + [[0, 0]]
    assert finished.reports[0].tolist() == [24] * 7 + [0]


def test_a_checkpoint_of_format_1_opens_and_goes_on():
    counted = reports(office, span=3 * DAY, step=10 * MINUTE)
    arrays, days = contents(FlowHistory.empty(1).extended(counted[:200]))
    stored = "times", "counts", "first_times", "finished_slots", "slot_sums", "slot_reports"
    history = FlowHistory.from_arrays({name: arrays[name] for name in stored}, days)
    history, whole = history.extended(counted[200:]), FlowHistory.empty(1).extended(counted)
    np.testing.assert_equal((history.reported, history.days), (whole.reported, whole.days))
