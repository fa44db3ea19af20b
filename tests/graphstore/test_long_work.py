"""Loads, very late reports, pruning and new plans: between any two of their transactions, other
writers can go, readers see all of the work or none, and the process may die."""

import sqlite3
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import pytest

from crowdmodel.errors import NotFoundError
from crowdmodel.instants import NEVER
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.cumulative import counts_from_totals
from crowdmodel.venue import Venue
from graphstore import LongWriteError, open_sqlite
from graphstore.writing import backlog, reports, staging
from tests.building import flows
from tests.graphstore.museum import (
    assert_same_tally,
    millis,
    museum,
    random_reports,
    rows,
    samples_of,
    stored_samples,
    tally_of,
)

STEPS, STEP = 28, 100
END = STEPS * STEP


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(reports, "MOST_IN_A_SHORT_WRITE", 40)
    monkeypatch.setattr("graphstore.writing.merging._MANY", 10)
    monkeypatch.setattr(staging, "ROWS_A_STATEMENT", 40)
    monkeypatch.setattr(staging, "_ABANDONED_AFTER", 0)
    monkeypatch.setattr("graphstore.sqlite.transaction.SqliteTransaction.rows_a_turn", 40)
    monkeypatch.setattr("graphstore.neo4j.transaction.Neo4jTransaction.rows_a_turn", 40)


@pytest.fixture
def before_each_write(store, monkeypatch):
    """Sets what happens before each transaction of `store` that takes the lock."""
    run, hooks = store._database.run, [lambda: None]

    def hooked(venue_id, work, *, write, patience):
        if write:
            hooks[-1]()
        return run(venue_id, work, write=write, patience=patience)

    monkeypatch.setattr(store._database, "run", hooked)
    return hooks.append


@dataclass(frozen=True)
class History:
    """What a venue should hold."""

    plan: Venue
    flows: FlowReports
    head_counts: PopulationReports
    pruned_until: int = NEVER

    def plus(self, more):
        return replace(self, flows=counts_from_totals(FlowReports.joined([self.flows, more])))

    def is_seen_in(self, store):
        state, after = store.follow(self.plan.id), self.pruned_until
        if (state.venue, state.pruned_until) != (self.plan, after):
            return False
        expected = self.flows.within(self.plan).between(after).merged()
        return rows(store.flows(self.plan.id, after)) == rows(expected)

    def check(self, store):
        assert self.is_seen_in(store)
        for as_of in (millis(END * 0.7), millis(2 * END)):
            known = self.flows.between(until=as_of), self.head_counts.between(until=as_of)
            assert_same_tally(store.tally_at(self.plan.id, as_of), tally_of(self.plan, *known))

    def check_finished(self, store):
        self.check(store)
        assert self.plan.id not in store.backlogs()
        assert rows(store.flows(self.plan.id, until=self.pruned_until)) == []
        expected = samples_of(self.plan, self.flows, self.head_counts)
        assert stored_samples(store, self.plan.id) == expected


def load(history):
    """It corrects some stored reports, and has more between them."""
    more = FlowReports.joined(
        [random_reports(history.plan, 7, STEPS // 2, STEP * 2)[0], *[flows(("arch", 7, 1, 0))] * 2]
    )
    more = FlowReports.joined([more, replace(more, time=more.time + 1000)])
    return lambda store: store.add_flows(history.plan.id, more), history.plus(more)


def late_report(history):
    late = flows(("front", -30, 50, 0))
    return lambda store: store.add_flows(history.plan.id, late), history.plus(late)


def prune(history):
    until = millis(1700)
    return lambda store: store.prune(history.plan.id, until), replace(history, pruned_until=until)


def new_plan(history):
    plan = museum(history.plan.id, without=["shop", "turnstile"])
    crossings, counted = history.flows, history.head_counts
    kept = (
        crossings[crossings.place != crossings.ids.index("turnstile")],
        counted[np.array(counted.ids)[counted.place] != "shop"],
    )
    return lambda store: store.save_venue(plan), History(plan, *kept)


def stored_history(store, venue_id):
    plan = museum(venue_id)
    history = History(plan, *random_reports(plan, 1, STEPS, STEP))
    store.save_venue(plan)
    store.add_reports(venue_id, history.flows, history.head_counts)
    return history


every_work = pytest.mark.parametrize("work", [load, late_report, prune, new_plan])


@every_work
def test_live_counts_go_between_its_transactions(
    store, other_store, venue_id, before_each_write, work
):
    before = stored_history(other_store, venue_id)
    do, after = work(before)
    seconds, sent = count(END), []

    def report_and_look():
        sent.append(flows(("front", next(seconds), 1, 0)))
        assert other_store.add_reports(venue_id, sent[-1], PopulationReports.none(), quick=True)
        live = FlowReports.joined(sent)
        assert before.plus(live).is_seen_in(other_store) or after.plus(live).is_seen_in(other_store)

    before_each_write(report_and_look)
    do(store)
    assert len(sent) >= 4
    after.plus(FlowReports.joined(sent)).check_finished(other_store)


@every_work
@pytest.mark.parametrize("store_env", ["sqlite"], indirect=True)
def test_dying_at_any_point_leaves_all_or_nothing(
    store, store_env, venue_id, before_each_write, tmp_path, work
):
    before = stored_history(store, venue_id)
    do, after = work(before)
    outcomes = []

    def check_what_would_be_left():
        with closing(sqlite3.connect(store_env["CROWDPATH_DB"])) as connection:
            connection.execute("VACUUM INTO ?", [str(copy := tmp_path / f"{len(outcomes)}.db")])
        with open_sqlite(copy) as survivor:
            outcomes.append(after.is_seen_in(survivor))
            left = after if outcomes[-1] else before
            left.check(survivor)
            survivor.finish_backlog(venue_id)
            left.check_finished(survivor)

    before_each_write(check_what_would_be_left)
    do(store)
    assert outcomes == sorted(outcomes)
    assert set(outcomes) == {False, True}


@pytest.mark.parametrize("moment", [1, 2, 4, 6, 9, 12, 15])
@pytest.mark.parametrize("store_env", ["sqlite"], indirect=True)
def test_a_write_into_the_midst_of_a_load_is_not_lost(
    store, other_store, venue, before_each_write, moment
):
    """One gives the other direction of a report of the load, and one a reading among its own."""
    steps = range(0, 1200, 20)
    loaded = FlowReports.joined(
        [
            flows(*(("arch", time, 2, None) for time in steps)),
            flows(*(("front", time, 100 + time, None) for time in steps), cumulative=True),
        ]
    )
    others = flows(("arch", 600, None, 1)), flows(("front", 910, 1013, None), cumulative=True)
    writes = count(1)

    def interfere():
        if next(writes) == moment:
            for each in others:
                other_store.add_flows(venue.id, each)

    before_each_write(interfere)
    store.add_flows(venue.id, loaded)
    assert next(writes) > moment
    History(venue, loaded, PopulationReports.none()).plus(
        FlowReports.joined(others)
    ).check_finished(other_store)


def test_live_writes_finish_what_a_dead_process_left(store, other_store, venue, monkeypatch):
    history = History(venue, *random_reports(venue, 2, STEPS, STEP))
    with monkeypatch.context() as patch:
        patch.setattr(backlog, "after_commit", lambda *_, **__: None)
        store.add_reports(venue.id, history.flows, history.head_counts)
    assert "copying a committed load" in store.backlogs()[venue.id]
    monkeypatch.setattr(backlog, "_ABANDONED_AFTER", 0)
    for second in range(END - STEP + 1, END):
        other_store.add_flows(venue.id, live := flows(("front", second, 1, 0)))
        history = history.plus(live)
        if venue.id not in store.backlogs():
            break
    history.check_finished(store)


def test_bad_input_at_the_very_end_stores_nothing(store, venue):
    with pytest.raises(NotFoundError, match="hatch"):
        store.add_flows(venue.id, [random_reports(venue, seed=1)[0], flows(("hatch", 9000, 1, 0))])
    assert rows(store.flows(venue.id)) == []


def test_a_quick_write_refuses_to_replay_history(store, venue_id):
    history = stored_history(store, venue_id)
    with pytest.raises(LongWriteError):
        store.add_reports(venue_id, flows(("front", 1, 1, 0)), PopulationReports.none(), quick=True)
    history.check(store)
