"""Checkpoints change how much is read, and never what is answered."""

from itertools import pairwise

import numpy as np
import pytest

from crowdmodel.instants import NEVER, now, to_datetime
from crowdmodel.reports import FlowReports
from crowdmodel.venue.plan import Model
from graphstore.history.reading import Reader, chunk_size
from tests.building import flows, head_counts
from tests.graphstore.museum import (
    assert_same_tally,
    millis,
    museum,
    random_reports,
    samples_of,
    stored_samples,
    tally_of,
)

HOURS = 3600


@pytest.fixture
def reports_read(monkeypatch):
    """Gives how many reports a call took from the database."""
    sizes, chunk = [], Reader.chunk

    def counting(*arguments):
        reports, until = chunk(*arguments)
        sizes.append(len(reports))
        return reports, until

    def measure(call):
        sizes.clear()
        call()
        return sum(sizes)

    monkeypatch.setattr(Reader, "chunk", counting)
    return measure


@pytest.mark.parametrize(
    ("store_env", "model", "seed", "step"),
    [
        ("sqlite", Model.PAPER, 0, 10),
        ("sqlite", Model.PAPER, 1, 20 * HOURS),
        ("sqlite", Model.FLOW, 2, 10),
        ("sqlite", Model.FLOW, 3, 120),
        ("sqlite", Model.FLOW, 4, 20 * HOURS),
        ("neo4j", Model.PAPER, 5, 20 * HOURS),
        ("neo4j", Model.FLOW, 6, 120),
    ],
    indirect=["store_env"],
)
def test_only_the_reports_decide_not_their_order_or_repetition(
    store, other_store, venue_id, restart, model, seed, step
):
    store.save_venue(venue := museum(venue_id, model=model))
    random = np.random.default_rng(seed)
    crossings, counted = random_reports(venue, seed, steps=36, step=step)
    mistaken, _ = random_reports(venue, seed + 100, steps=36, step=step)
    store.add_flows(venue.id, mistaken[random.choice(len(mistaken) // 2, 10)])
    roughly_in_order = np.argsort(np.arange(len(crossings)) + random.normal(0, 15, len(crossings)))
    turns = zip(np.array_split(roughly_in_order, 6), random.permutation(6), strict=True)
    for part, count in turns:
        repeated = random.choice(part, 3)
        writer = random.choice([store, other_store])
        writer.add_reports(venue.id, crossings[np.r_[part, repeated]], counted[count : count + 1])
        assert_same_tally(store.follow(venue.id).tally, restart(venue.id).tally)
    for state in (store.follow(venue.id), other_store.follow(venue.id), restart(venue.id)):
        assert_same_tally(state.tally, tally_of(venue, crossings, counted))
    store.finish_backlog(venue.id)
    if step < HOURS:
        assert stored_samples(store, venue.id) == samples_of(venue, crossings, counted)


@pytest.mark.parametrize(
    ("store_env", "step"),
    [("sqlite", 10), ("sqlite", 20 * HOURS), ("neo4j", 10)],
    indirect=["store_env"],
)
def test_the_past_is_replayed_as_it_was(store, venue, step):
    crossings, counted = random_reports(venue, seed=3, step=step)
    store.add_reports(venue.id, crossings, counted)
    for steps in (-1, 0, 7, 7.5, 8, 23, 40.2, 58, 59, 100):
        as_of = millis(steps * step)
        known = crossings.between(until=as_of), counted.between(until=as_of)
        assert_same_tally(store.tally_at(venue.id, as_of), tally_of(venue, *known))


@pytest.mark.parametrize("pruned_until", [-1, 14 * HOURS + 600])
@pytest.mark.parametrize("store_env", ["sqlite"], indirect=True)
def test_a_day_is_kept_whole_if_only_head_counts_pass_midnight(
    store, venue_id, restart, pruned_until
):
    """Its populations are then finished at one checkpoint, and its flows at a later one."""
    store.save_venue(plan := museum(venue_id, model=Model.FLOW))
    crossings = flows(*(("front", day * 24 * HOURS + n, 3, 1) for day in (0, 1) for n in range(60)))
    counted = head_counts(*(("hall", 14 * HOURS + 60 * n, 2) for n in range(60)))
    for after, until in pairwise([NEVER, millis(20 * HOURS), millis(48 * HOURS)]):
        store.add_reports(venue_id, crossings.between(after, until), counted.between(after, until))
        expected = tally_of(plan, crossings.between(until=until), counted.between(until=until))
        assert_same_tally(restart(venue_id).tally, expected)
    store.prune(venue_id, millis(pruned_until))
    found = restart(venue_id).tally
    assert_same_tally(found, expected)
    night = store.tally_at(venue_id, millis(20 * HOURS))
    for tally in (found, night):
        np.testing.assert_equal(tally.ledger.daily.days, expected.ledger.daily.days)


@pytest.mark.parametrize("store_env", ["sqlite"], indirect=True)
def test_nothing_reads_a_whole_history(store, other_store, venue, restart, reports_read):
    store.add_reports(venue.id, *random_reports(venue, seed=4, steps=300))
    chunk = chunk_size(venue)
    assert 0 < reports_read(lambda: restart(venue.id)) < 2 * chunk
    assert 0 < reports_read(lambda: store.tally_at(venue.id, millis(1500))) <= chunk + 3
    assert reports_read(lambda: store.add_flows(venue.id, flows(("arch", 3000, 1, 0)))) == 0
    assert reports_read(lambda: store.add_flows(venue.id, flows(("arch", 2985, 1, 0)))) == 0
    very_late = flows(("arch", 2705, 1, 0))
    # It is replayed for the present, for the checkpoints and for the samples.
    assert 90 <= reports_read(lambda: store.add_flows(venue.id, very_late)) < 3 * (100 + chunk)

    other_store.follow(venue.id)
    store.add_flows(venue.id, flows(("arch", 3010, 1, 0)))
    assert reports_read(lambda: other_store.follow(venue.id)) == 1
    store.add_flows(venue.id, flows(("front", 3000, 1, 0)))
    assert reports_read(lambda: other_store.follow(venue.id)) == 3


def test_a_reader_that_slept_through_many_changes_catches_up(store, other_store, venue):
    store.add_flows(venue.id, flows(("front", 0, 1, 0), ("front", 100, 1, 0)))
    other_store.follow(venue.id)
    for second in range(50, 86):
        store.add_flows(venue.id, flows(("front", second, 1, 0)))
    assert other_store.follow(venue.id).tally.populations.tolist() == [38, 0, 0]


def test_the_present_is_known_from_memory_though_clocks_run_ahead(store, venue, monkeypatch):
    present = now()
    monkeypatch.setattr("graphstore.history.checkpoints.now", lambda: present)
    ahead = (("front", to_datetime(present + second * 1000), 1, 0) for second in range(-9, 200))
    store.add_flows(venue.id, FlowReports.of(ahead))
    state = store.follow(venue.id)
    assert state.tally_at(present + 1).populations.tolist() == [10, 0, 0]
    assert state.next_report_after(present + 1) == present + 1000
