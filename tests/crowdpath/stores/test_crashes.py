"""`kill -9` during long work, beside a live counter."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from threading import Event

import numpy as np

from crowdmodel.reports import FlowReports
from loaders.counts import write_flows
from tests.building import flows
from tests.fixtures.servers import environment_with, wait_until
from tests.fixtures.stores import open_from
from tests.graphstore.museum import assert_same_tally, millis, museum, tally_of

REPORTS = 16_000


def history(plan):
    """Each door reports twice a second, up to the test's first live report."""
    rows = np.arange(REPORTS)
    figures = np.full((REPORTS, 4), np.nan)
    figures[:, :2] = np.random.default_rng(0).poisson(2, (REPORTS, 2))
    times = millis(0) - (REPORTS // 3 + 1 - rows // 3) * 500
    return FlowReports(plan.door_ids, (rows % 3).astype(np.int32), times, figures)


def test_a_killed_command_loses_nothing_and_leaves_no_half(
    store, store_env, venue_id, tmp_path, monkeypatch
):
    monkeypatch.setattr("graphstore.writing.staging._ABANDONED_AFTER", 0)
    store.save_venue(plan := museum(venue_id))
    loaded, older = history(plan), flows(("front", -4000, 50, 0))
    write_flows(loaded, tmp_path / "history.csv")
    write_flows(older, tmp_path / "older.csv")
    random, acknowledged, done = np.random.default_rng(1), [], Event()

    def count_live():
        """Within one quarter hour, so that only its first write leaves a mark on the backlog."""
        with open_from(store_env) as counter:
            for number in count(1):
                counter.add_flows(venue_id, report := flows(("front", number / 1000, 1, 0)))
                acknowledged.append(report)
                if done.wait(0.1):
                    return

    def progress():
        head = store.follow(venue_id).head
        return head.backlog, head.pruned_until

    def kill_at_work(*words):
        """At a random moment after its first mark on the store."""
        command = [sys.executable, "-m", "crowdpath", *words, "--venue", venue_id]
        before = progress()
        with subprocess.Popen(command, env=environment_with(store_env)) as process:
            wait_until(lambda: progress() != before or process.poll() is not None, 300)
            done.wait(random.uniform(0, 0.3))
            process.kill()

    def past():
        pruned_until = store.follow(venue_id).pruned_until
        return sum(map(len, store.flows(venue_id, pruned_until, millis(0))))

    with ThreadPoolExecutor() as threads:
        live = threads.submit(count_live)
        try:
            wait_until(lambda: acknowledged or live.done(), 300)
            kill_at_work("load", "flows", tmp_path / "history.csv")
            assert past() in (0, REPORTS)
            store.add_flows(venue_id, loaded)
            kill_at_work("load", "flows", tmp_path / "older.csv")
            assert past() == REPORTS + 1
            kill_at_work("prune", "--before", "2026-03-02T10:00Z")
            assert past() in (0, REPORTS + 1)
        finally:
            done.set()
        live.result()

    everything = FlowReports.joined([older, loaded, *acknowledged])
    with open_from(store_env) as restarted:
        assert_same_tally(restarted.follow(venue_id).tally, tally_of(plan, everything))
        restarted.finish_backlog(venue_id)
        assert sum(map(len, restarted.flows(venue_id))) == past() + len(acknowledged)
