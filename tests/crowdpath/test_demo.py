import gzip
import logging
import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from crowdmodel.instants import DAY, MINUTE, SECOND, to_datetime
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdpath.commands.demo.feed import DemoFeed
from crowdpath.settings import Settings, open_store
from loaders.generated.demo import bare_terminal, demo_reports, demo_venue
from tests.building import room, venue
from tests.fixtures.servers import Server, wait_until
from tests.fixtures.stores import open_from

NOW = 20_458 * DAY + 7 * MINUTE
DEMO = demo_venue()


def assert_up_to_date(store, venue_id, now):
    stored, expected = store.follow(venue_id).tally, Tally.empty(DEMO)
    assert stored.time == now
    # The flow model learns from all its history, which differs, so a few people may too.
    people = expected.advanced(*demo_reports(now)).populations
    assert stored.populations == pytest.approx(people, abs=3)


def test_it_prints_a_query_that_works_and_goes_on_reporting(sqlite_env):
    with Server(sqlite_env, command=("demo",)) as server:
        assert f"{server.url}/graphql" in server.log
        query = re.search(r"^\{.*^\}", server.log, re.MULTILINE | re.DOTALL)[0]
        assert server.query(query)["route"]["steps"][-1]["text"].startswith("Arrive at Gate B4")

        globe = server.query(query.replace('"demo"', '"demo-globe"'))
        assert globe["route"]["steps"][-1]["text"].startswith("Arrive at Gate B4")

        ask = '{ venue(id: "demo") { dataTime } }'
        first = server.query(ask)
        wait_until(lambda: server.query(ask) != first)
    assert server.process.returncode == 0


def test_a_restart_carries_on_in_the_same_venue(store_env, venue_id):
    for now in (NOW, NOW + 70 * SECOND):
        with open_from(store_env) as store:
            DemoFeed(store, replace(DEMO, id=venue_id)).tick(now)
            assert_up_to_date(store, venue_id, now)


def test_a_restart_days_later_catches_up_and_drops_the_old_reports(sqlite_store):
    DemoFeed(sqlite_store, DEMO).tick(NOW)
    later = NOW + 3 * DAY + 53 * MINUTE
    DemoFeed(sqlite_store, DEMO).tick(later)
    assert_up_to_date(sqlite_store, "demo", later)
    assert next(sqlite_store.flows("demo")).time.min() > NOW


def test_the_first_releases_demo_is_upgraded_in_place(sqlite_env):
    """That release wrote the file: its demo, and a minute of reports that begins at `start`."""
    start = NOW - 7 * MINUTE
    released = Path(__file__).with_name("released_demo.db.gz").read_bytes()
    Path(sqlite_env["CROWDPATH_DB"]).write_bytes(gzip.decompress(released))
    with open_from(sqlite_env) as store:
        assert store.follow("demo").tally.time == start + MINUTE
        DemoFeed(store, DEMO).tick(start + 2 * MINUTE)
        assert [each.id for each in store.venues()] == ["demo"]
        assert store.venue("demo") == DEMO
        assert_up_to_date(store, "demo", start + 2 * MINUTE)


def test_the_timetable_stays_ahead_and_a_cancelled_flight_stays_cancelled(sqlite_store):
    feed = DemoFeed(sqlite_store, DEMO)
    feed.tick(NOW)
    last = max(sqlite_store.follow("demo").events, key=lambda event: event.time)
    assert last.time > to_datetime(NOW + 120 * MINUTE)
    sqlite_store.remove_event("demo", last.id)
    feed.tick(NOW + 5 * MINUTE)
    events = sqlite_store.follow("demo").events
    assert last not in events
    assert max(event.time for event in events) > last.time


@pytest.mark.parametrize(
    "own",
    [
        venue(room("office"), id="demo"),
        replace(DEMO, timezone="Asia/Tokyo"),
        replace(bare_terminal(), name="An edited copy of the first release"),
    ],
)
def test_a_users_own_venue_is_left_alone(sqlite_store, own):
    sqlite_store.save_venue(own)
    before = sqlite_store.venues()
    for now in (NOW, NOW + MINUTE):
        DemoFeed(sqlite_store, DEMO).tick(now)
    assert sqlite_store.venues()[:-1] == before
    assert_up_to_date(sqlite_store, "demo-2", NOW + MINUTE)


def test_a_venue_loaded_over_the_running_demo_is_left_alone_too(sqlite_store):
    feed = DemoFeed(sqlite_store, DEMO)
    feed.tick(NOW)
    sqlite_store.save_venue(replace(DEMO, name="Mine"))
    before = sqlite_store.venues()
    feed.tick(NOW + MINUTE)
    assert sqlite_store.venues()[:-1] == before
    assert_up_to_date(sqlite_store, "demo-2", NOW + MINUTE)


def test_a_visitors_newer_report_makes_the_demo_skip_none_of_its_own(sqlite_store):
    feed = DemoFeed(sqlite_store, DEMO)
    feed.tick(NOW)
    report = ("duty-free", to_datetime(NOW + 2 * MINUTE), 5)
    sqlite_store.add_populations("demo", PopulationReports.of([report]))
    feed.tick(NOW + MINUTE)
    stored = FlowReports.joined(sqlite_store.flows("demo", NOW))
    assert len(stored) == len(demo_reports(NOW + MINUTE, after=NOW)[0])


def test_it_waits_for_a_store_that_is_away_and_says_so_once(sqlite_env, caplog):
    caplog.set_level(logging.INFO, logger="crowdpath")
    with open_from(sqlite_env) as store:
        DemoFeed(store, DEMO).tick(NOW)
    impatient = Settings.from_environment(sqlite_env | {"CROWDPATH_STORE_TIMEOUT": "1"})
    with open_store(impatient, serving=True) as store:
        feed = DemoFeed(store, DEMO)
        with closing(sqlite3.connect(sqlite_env["CROWDPATH_DB"])) as other:
            other.execute("BEGIN EXCLUSIVE")
            feed.tick(NOW + MINUTE)
            feed.tick(NOW + 2 * MINUTE)
        feed.tick(NOW + 3 * MINUTE)
        assert_up_to_date(store, "demo", NOW + 3 * MINUTE)
    assert [record.levelname for record in caplog.records] == ["WARNING", "INFO"]
