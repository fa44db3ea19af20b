"""`crowdpath venues`, `crowdpath prune`, and loading a venue again."""

import io
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest

from crowdmodel.reports import FlowReports
from devtools.ports import free_port
from loaders.geojson import write_venue
from tests.building import flows
from tests.fixtures.servers import environment_with
from tests.graphstore.museum import museum, populations, rows


def test_venues_are_listed_and_removed(crowdpath, sqlite_env, sqlite_store):
    assert crowdpath(sqlite_env, "venues").out.startswith("There are no venues in the SQLite file")
    sqlite_store.save_venue(museum("tate", name="Two\nlines"))
    sqlite_store.save_venue(museum("louvre", name="Le Louvre"))
    sqlite_store.add_flows("louvre", flows(("front", 30, 1, 0)))
    assert crowdpath(sqlite_env, "venues", "list").out.splitlines() == [
        "ID      NAME          PARTITIONS  DOORS  NEWEST REPORT",
        "louvre  Le Louvre     3           3      2026-03-02T10:00:30Z",
        "tate    'Two\\nlines'  3           3      none",
    ]
    assert crowdpath(sqlite_env, "venues", "remove", "tate").out == "Removed 'tate'.\n"
    again = crowdpath(sqlite_env, "venues", "remove", "tate")
    assert (again.status, again.err) == (1, "crowdpath: there is no venue 'tate'\n")
    assert [venue.id for venue in sqlite_store.venues()] == ["louvre"]


@pytest.mark.parametrize(("answer", "left"), [("y\n", 0), ("\n", 1), ("", 1)])
def test_a_terminal_is_asked_first(crowdpath, sqlite_env, sqlite_store, monkeypatch, answer, left):
    sqlite_store.save_venue(museum("tate"))
    terminal = io.StringIO(answer)
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", terminal)
    assert crowdpath(sqlite_env, "venues", "remove", "tate").status == left
    assert len(sqlite_store.venues()) == left


def test_a_new_plan_names_what_it_deletes(crowdpath, sqlite_env, tmp_path):
    def load(**changes):
        write_venue(museum("m", **changes), tmp_path / "m.geojson")
        return crowdpath(sqlite_env, "load", "venue", tmp_path / "m.geojson").out

    assert "deleted" not in load() + load(name="Renamed")
    told = load(without=["shop", "turnstile"])
    for kind, id_ in (("doors", "turnstile"), ("partitions", "shop")):
        assert (
            f"{kind} no longer in the plan, deleted with their reports and closures: {id_}" in told
        )


def test_a_name_that_the_terminal_cannot_show_is_escaped(sqlite_env, sqlite_store):
    sqlite_store.save_venue(museum("m", name="東京"))
    environment = environment_with(sqlite_env | {"PYTHONIOENCODING": "latin-1"})
    listed = subprocess.check_output([sys.executable, "-m", "crowdpath", "venues"], env=environment)
    assert rb"\u6771\u4eac" in listed


def test_an_unreachable_store_is_a_plain_message(crowdpath):
    uri = f"bolt://127.0.0.1:{free_port()}"
    result = crowdpath({"NEO4J_URI": uri, "NEO4J_PASSWORD": "s3cret"}, "venues")
    assert (result.status, result.err) == (1, f"crowdpath: cannot reach Neo4j at {uri}\n")


def test_prune_drops_by_age_in_every_venue(crowdpath, sqlite_env, sqlite_store):
    now = datetime.now(UTC)
    reports = FlowReports.of(("front", now - timedelta(days), 1, 0) for days in (40, 31, 29, 0))
    for venue_id in ("a", "b"):
        sqlite_store.save_venue(museum(venue_id))
        sqlite_store.add_flows(venue_id, reports)
    result = crowdpath(sqlite_env, "prune", "--older-than", "30d")
    assert result.out == "Dropped 2 reports of 'a'.\nDropped 2 reports of 'b'.\n"
    assert rows(sqlite_store.flows("b")) == rows(reports[2:])
    assert populations(sqlite_store.follow("b"))["lobby"] == 4


def test_prune_reads_a_time_in_the_venues_zone(crowdpath, store_env, store, venue_id):
    store.save_venue(museum(venue_id, timezone="Europe/Berlin"))
    store.add_flows(venue_id, flows(("front", 59, 1, 0), ("front", 60, 2, 0)))
    crowdpath(store_env, "prune", "--venue", venue_id, "--before", "2026-03-02T11:01")
    assert rows(store.flows(venue_id)) == [("front", 60, 2, 0)]


@pytest.mark.parametrize(
    "flags", [[], ["--older-than=30"], ["--older-than=-1d"], ["--older-than=3M"]]
)
def test_prune_never_guesses_an_age(crowdpath, sqlite_env, flags):
    with pytest.raises(SystemExit, match="2"):
        crowdpath(sqlite_env, "prune", *flags)
