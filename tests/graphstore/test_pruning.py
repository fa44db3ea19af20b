from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import NEVER
from crowdmodel.reports import FlowReports
from tests.building import flows
from tests.graphstore.museum import (
    assert_same_tally,
    millis,
    museum,
    populations,
    random_reports,
    rows,
    tally_of,
)


@pytest.mark.parametrize(
    ("store_env", "step", "steps_dropped"),
    [
        *product(["sqlite"], [10, 72_000], [25, 58, 1000]),
        ("neo4j", 10, 1000),
        ("neo4j", 72_000, 25),
    ],
    indirect=["store_env"],
)
def test_pruning_changes_nothing_present(store, other_store, venue, restart, step, steps_dropped):
    crossings, counted = random_reports(venue, seed=1, step=step)
    store.add_reports(venue.id, crossings, counted)
    other_store.follow(venue.id)
    until = millis(steps_dropped * step)

    dropped = store.prune(venue.id, until)

    assert dropped == len(crossings.between(until=until)) + len(counted.between(until=until))
    assert rows(store.flows(venue.id)) == rows(crossings.between(after=until))
    assert rows(store.head_counts(venue.id)) == rows(counted.between(after=until))
    assert store.prune(venue.id, until) == 0
    assert_same_tally(restart(venue.id).tally, tally_of(venue, crossings, counted))

    later = flows(("front", 60 * step, 7, 0))
    other_store.add_flows(venue.id, later)
    expected = tally_of(venue, FlowReports.joined([crossings, later]), counted)
    assert_same_tally(store.follow(venue.id).tally, expected)


def test_what_is_left_can_still_be_replayed_corrected_and_replanned(store, venue, restart):
    crossings, counted = random_reports(venue, seed=2)
    store.add_reports(venue.id, crossings, counted)
    store.prune(venue.id, millis(205))
    known = crossings.between(until=millis(205)), counted.between(until=millis(205))
    assert_same_tally(store.tally_at(venue.id, millis(205)), tally_of(venue, *known))

    late = flows(("front", 201, 30, 0))
    store.add_flows(venue.id, late)
    reordered = replace(venue, doors=venue.doors[::-1])
    store.save_venue(reordered)
    expected = tally_of(reordered, FlowReports.joined([crossings, late]), counted)
    assert_same_tally(restart(venue.id).tally, expected)


@pytest.mark.parametrize("step", [10, 72_000], ids=["minutes", "weeks"])
def test_a_place_that_comes_back_has_no_pruned_past(store, venue, restart, step):
    crossings, _ = random_reports(venue, seed=4, step=step)
    store.add_flows(venue.id, crossings)
    store.prune(venue.id, millis(50 * step))
    store.save_venue(museum(venue.id, without=["shop", "turnstile"]))
    store.save_venue(venue)
    state = restart(venue.id)
    assert populations(state)["shop"] == 0
    history, turnstile = state.tally.history, venue.door_index("turnstile")
    assert history.last_times[turnstile] == NEVER
    assert all(np.isnan(means[turnstile]).all() for means in history.days.values())


def test_the_pruned_time_is_closed(store, venue):
    store.add_reports(venue.id, *random_reports(venue, seed=3))
    store.prune(venue.id, millis(200))
    with pytest.raises(InvalidInputError, match=r"up to 2026-03-02T10:03:20.* has been pruned"):
        store.add_flows(venue.id, flows(("front", 200, 1, 0)))
    with pytest.raises(InvalidInputError, match=r"up to 2026-03-02T10:03:20.* have been pruned"):
        store.tally_at(venue.id, millis(199))


def test_pruning_nothing_leaves_the_past_open(store, venue):
    assert store.prune(venue.id, millis(1000)) == 0
    assert store.add_flows(venue.id, flows(("front", 0, 1, 0))).changed == 1
