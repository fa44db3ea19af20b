import shlex
import signal
from dataclasses import replace

import pytest

from crowdmodel.reports import PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.venue.plan import Closure
from crowdpath.commands import export
from loaders.geojson import write_venue
from tests.building import at, door, flows, head_counts, room, venue
from tests.fixtures.stores import open_from
from tests.graphstore.museum import (
    assert_same_tally,
    millis,
    museum,
    populations,
    random_reports,
    rows,
)

PAINT = Closure(id="paint", door="arch", start=at(0), end=at(3600), reason="Wet paint")
TOUR = Event(id="tour", time=at(900), partition="hall", kind="tour", people=25)
READINGS = flows(
    *(("front", 600 + 10 * step, total, step) for step, total in enumerate([980, 1000, 0, 12])),
    cumulative=True,
)


@pytest.fixture
def move(crowdpath, tmp_path):
    """Export a venue, then run the commands that the export prints."""

    def move(venue_id, source, target):
        exported = crowdpath(source, "export", tmp_path / "my export", f"--venue={venue_id}")
        for command in exported.out.splitlines()[1:]:
            loaded = crowdpath(target, *shlex.split(command)[1:])
            assert loaded.status == 0, loaded.err

    return move


@pytest.fixture
def copy_env(tmp_path):
    return {"CROWDPATH_DB": str(tmp_path / "copy.db")}


@pytest.mark.parametrize("order", [1, -1], ids=["to Neo4j", "from Neo4j"])
def test_a_venue_moves_between_the_stores(move, sqlite_env, neo4j_env, venue_id, order):
    source_env, target_env = (sqlite_env, neo4j_env)[::order]
    with open_from(source_env) as source, open_from(target_env) as target:
        source.save_venue(plan := museum(venue_id))
        source.add_reports(venue_id, *random_reports(plan, seed=1))
        source.add_flows(venue_id, [READINGS, flows(("arch", 0.25, None, 1 / 3))])
        source.add_closure(venue_id, PAINT)
        source.add_events(venue_id, [TOUR])
        source.add_populations(venue_id, PopulationReports.of([("shop", at(5), None, 90)]))

        move(venue_id, source_env, target_env)

        assert target.venue(venue_id) == replace(plan, closures=(PAINT,))
        assert target.follow(venue_id).events == (TOUR,)
        assert rows(target.flows(venue_id)) == rows(source.flows(venue_id))
        assert rows(target.head_counts(venue_id)) == rows(source.head_counts(venue_id))
        for store in (source, target):
            store.add_flows(venue_id, flows(("front", 700, 50, 9), cumulative=True))
        assert_same_tally(target.follow(venue_id).tally, source.follow(venue_id).tally)


@pytest.mark.parametrize("pruned_until", [300, 615, 5000])
def test_a_pruned_venue_keeps_its_people(move, sqlite_env, sqlite_store, copy_env, pruned_until):
    sqlite_store.save_venue(plan := museum("m"))
    sqlite_store.add_reports("m", *random_reports(plan, seed=2))
    sqlite_store.add_flows("m", READINGS)
    sqlite_store.prune("m", millis(pruned_until))
    move("m", sqlite_env, copy_env)
    with open_from(copy_env) as copy:
        assert populations(copy.follow("m")) == populations(sqlite_store.follow("m"))


@pytest.mark.parametrize("heard_again", [False, True])
def test_a_counter_heard_only_in_pruned_time_still_parts_its_rooms(
    move, sqlite_env, sqlite_store, copy_env, heard_again
):
    doors = door("front", None, "lobby"), door("arch", "lobby", "hall")
    sqlite_store.save_venue(venue(room("lobby"), room("hall", x=10, width=30), *doors, id="m"))
    sqlite_store.add_flows("m", flows(("front", 0, 90, 0), ("arch", 10, 10, 0)))
    sqlite_store.prune("m", millis(10))
    sqlite_store.add_flows("m", flows(("front", 3600, 20, 0)))
    if heard_again:
        sqlite_store.add_flows("m", flows(("arch", 100_000, 0, 0)))
    move("m", sqlite_env, copy_env)
    with open_from(copy_env) as copy:
        assert populations(copy.follow("m")) == {"lobby": 100, "hall": 10}


@pytest.mark.parametrize(
    "delete",
    [
        lambda store, id_: store.prune(id_, millis(300)),
        lambda store, id_: store.save_venue(museum(id_, without=["arch"])),
    ],
    ids=["pruning", "a new plan"],
)
def test_reports_deleted_meanwhile_leave_no_export_with_a_gap(
    crowdpath, store, store_env, venue_id, tmp_path, monkeypatch, delete
):
    store.save_venue(plan := museum(venue_id))
    store.add_reports(venue_id, *random_reports(plan, seed=3))

    def write_venue_slowly(*arguments):
        write_venue(*arguments)
        delete(store, venue_id)

    monkeypatch.setattr(export, "write_venue", write_venue_slowly)
    result = crowdpath(store_env, "export", tmp_path / "out", "--venue", venue_id)
    assert (result.status, list((tmp_path / "out").iterdir())) == (1, [])
    assert "export it again" in result.err


def test_sigterm_leaves_no_draft(crowdpath, sqlite_env, sqlite_store, tmp_path, monkeypatch):
    sqlite_store.save_venue(museum("m"))
    (tmp_path / "out" / ".crowdpath-export-killed").mkdir(parents=True)
    monkeypatch.setattr(export, "write_events", lambda *_: signal.raise_signal(signal.SIGTERM))
    assert crowdpath(sqlite_env, "export", tmp_path / "out", "--venue", "m").status == 130
    assert list((tmp_path / "out").iterdir()) == []


def test_samples_are_written(crowdpath, sqlite_env, sqlite_store, tmp_path):
    sqlite_store.save_venue(museum("m"))
    sqlite_store.add_flows(
        "m", flows(("front", 0, 3, 0), ("front", 600, 6, 0), ("front", 900, 0, 0))
    )
    crowdpath(sqlite_env, "export", tmp_path, "--venue", "m")
    header, row = (tmp_path / "samples.csv").read_text().splitlines()
    assert header.startswith("time,partition,mean,peak")
    assert row.startswith("2026-03-02T10:00:00Z,lobby,5,9")


def test_a_venue_without_reports_moves_too(move, sqlite_env, sqlite_store, copy_env):
    sqlite_store.save_venue(museum("-m"))
    move("-m", sqlite_env, copy_env)
    with open_from(copy_env) as copy:
        assert copy.venue("-m") == museum("-m")


def test_ids_are_no_formulas_yet_come_back(move, sqlite_env, sqlite_store, copy_env, tmp_path):
    sqlite_store.save_venue(venue(room("007"), door("=1+1", None, "007"), id="m"))
    sqlite_store.add_reports("m", flows(("=1+1", 10, 2, 0)), head_counts(("007", 0, 5)))
    move("m", sqlite_env, copy_env)
    assert ",=1+1" not in (tmp_path / "my export" / "flows.csv").read_text()
    with open_from(copy_env) as copy:
        assert populations(copy.follow("m")) == {"007": 7}


def test_nothing_is_overwritten_unasked(crowdpath, sqlite_env, sqlite_store, tmp_path):
    sqlite_store.save_venue(museum("m"))
    (theirs := tmp_path / "flows.csv").write_text("precious")
    refused = crowdpath(sqlite_env, "export", tmp_path, "--venue", "m")
    assert (refused.status, theirs.read_text()) == (1, "precious")
    assert "--overwrite" in refused.err
    assert crowdpath(sqlite_env, "export", tmp_path, "--venue", "m", "--overwrite").status == 0
    assert theirs.read_text() == "time,door,forward,backward\n"
