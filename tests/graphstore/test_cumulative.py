import numpy as np
import pytest

from crowdmodel.reports.cumulative import counts_from_totals
from tests.building import flows
from tests.graphstore.museum import assert_same_tally, millis, populations, rows, tally_of


def readings(*totals, start=0):
    timed = (("front", start + 10 * step, total, None) for step, total in enumerate(totals))
    return flows(*timed, cumulative=True)


def forward_counts(store, venue):
    return [row[2] for row in rows(store.flows(venue.id))]


@pytest.mark.parametrize(
    ("totals", "counts"),
    [
        ((980, 1000, 0, 12), [None, 20, 0, 12]),
        ((65_530, 4), [None, 10]),
        ((500, 510, 0, 530), [None, 10, None, 20]),
        ((100, 110, 900, 130), [None, 10, None, 20]),
        ((500, 510, *[0] * 12, 640), [None, 10, *[0] * 12, 130]),
    ],
    ids=["reset", "wrap", "false zero", "spike", "many false zeros"],
)
def test_readings_sent_one_by_one_become_counts(store, venue, totals, counts):
    for step, total in enumerate(totals):
        store.add_flows(venue.id, readings(total, start=10 * step))
    assert forward_counts(store, venue) == counts
    assert populations(store.follow(venue.id))["lobby"] == sum(filter(None, counts))


def test_a_late_reading_splits_the_count_after_it(store, venue):
    store.add_flows(venue.id, readings(100, None, 130, 131))
    assert store.add_flows(venue.id, readings(110, start=10)).changed == 2
    assert forward_counts(store, venue) == [None, 10, 20, 1]


def test_only_the_new_end_of_a_repeated_file_changes_anything(store, venue):
    store.add_flows(venue.id, readings(100, 110, 130))
    assert store.add_flows(venue.id, readings(100, 110, 130)).changed == 0
    assert store.add_flows(venue.id, readings(100, 110, 130, 131)).changed == 1
    assert forward_counts(store, venue) == [None, 10, 20, 1]


def test_a_reading_outweighs_a_count_for_the_same_time(store, venue):
    store.add_flows(venue.id, readings(100, 110))
    store.add_flows(venue.id, flows(("front", 10, 99, 2)))
    assert rows(store.flows(venue.id))[1] == ("front", 10, 10, 2, 110)


def test_a_counter_carries_on_after_its_history_is_pruned(store, venue):
    store.add_flows(venue.id, readings(*range(100, 200)))
    assert store.prune(venue.id, millis(5000)) == 99
    store.add_flows(venue.id, readings(205, start=6000))
    assert populations(store.follow(venue.id))["lobby"] == 105


def test_a_false_zero_at_the_end_of_the_pruned_time_adds_nobody(store, venue):
    store.add_flows(venue.id, readings(500, 510, 520, 0))
    store.prune(venue.id, millis(30))
    store.add_flows(venue.id, readings(540, start=40))
    assert populations(store.follow(venue.id))["lobby"] == 40


def faulty_totals(random, steps):
    """(steps, 2 doors, 2 directions), with resets, spikes, runs of zeros and missing readings."""
    totals = (1000 + random.poisson(9, (steps, 2, 2)).cumsum(axis=0)) % random.choice([70, 1300])
    totals = totals + 400.0 * (random.random(totals.shape) < 0.05)
    for start in random.integers(0, steps, 3):
        totals[start : start + random.choice([1, 2, 5, 25]), random.integers(2)] = 0
    totals[random.random(totals.shape) < 0.2] = np.nan
    return totals


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_readings_does_not_matter(store, venue, restart, seed):
    random = np.random.default_rng(seed)
    totals = faulty_totals(random, 60)
    all_readings = flows(
        *(
            (door, 10 * step, *totals[step, index])
            for step in range(60)
            for index, door in enumerate(["front", "arch"])
        ),
        cumulative=True,
    )
    with_repeats = random.permutation(np.r_[0:120, random.choice(120, 20)])
    for part in np.array_split(with_repeats, 12):
        store.add_flows(venue.id, all_readings[part])
    expected = counts_from_totals(all_readings[~np.isnan(all_readings.totals).all(axis=1)])
    assert rows(store.flows(venue.id)) == rows(expected)
    assert_same_tally(restart(venue.id).tally, tally_of(venue, expected))
