"""Stores that an earlier release wrote. See `format_1/write.py`."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest

from crowdmodel.instants import HOUR
from crowdmodel.reports import PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.reports.samples import Period
from crowdmodel.venue.plan import Closure, Model
from tests.building import at, flows
from tests.fixtures.stores import open_from
from tests.graphstore.museum import millis, museum, populations, rows
from tests.graphstore.neo4j.conftest import analyst

FOLDER = Path(__file__).with_name("format_1")
ANSWERS = json.loads((FOLDER / "answers.json").read_text())
HOURS = 3600


@pytest.fixture
def released_sqlite(sqlite_env):
    with closing(sqlite3.connect(sqlite_env["CROWDPATH_DB"])) as connection:
        connection.executescript((FOLDER / "sqlite.sql").read_text())
    return sqlite_env


@pytest.fixture
def released_neo4j(own_neo4j_server):
    def typed(value):
        if value.keys() == {"time"}:
            return datetime.fromisoformat(value["time"]).astimezone(UTC)
        return bytes.fromhex(value["bytes"]) if value.keys() == {"bytes"} else value

    graph = json.loads((FOLDER / "neo4j.json").read_text(), object_hook=typed)
    with analyst(own_neo4j_server) as cypher:
        cypher("MATCH (n) DETACH DELETE n")
        for kind, which in (("CONSTRAINT", "true"), ("INDEX", "type = 'RANGE'")):
            for (name,) in cypher(f"SHOW {kind} YIELD name, type WHERE {which} RETURN name"):
                cypher(f"DROP {kind} `{name}`")
        for statement in graph["schema"]:
            cypher(statement)
        create = "CREATE (n:{} $properties) RETURN elementId(n)"
        ids = {
            id_: cypher(create.format(label), properties=properties)[0][0]
            for id_, label, properties in graph["nodes"]
        }
        join = "MATCH (a), (b) WHERE elementId(a) = $a AND elementId(b) = $b"
        for a, b, properties in graph["doors"]:
            cypher(f"{join} CREATE (a)-[:DOOR $door]->(b)", a=ids[a], b=ids[b], door=properties)
    return own_neo4j_server.environment | {"CROWDPATH_STORE_TIMEOUT": "60"}


@pytest.fixture(params=["sqlite", "neo4j"])
def store_env(request):
    return request.getfixturevalue(f"released_{request.param}")


def test_format_1_opens_whole_and_carries_on(store, store_env):
    state = store.follow("m")
    assert state.venue == museum("m", timezone="Europe/Berlin", model=Model.PAPER)
    assert state.closures == (Closure(id="paint", door="arch", end=at(60)),)
    assert state.window.checksum() == state.head.checksum
    assert len(state.tally.history.days) == 3
    assert list(map(list, rows(store.flows("m")))) == ANSWERS["flows"]
    assert list(map(list, rows(store.head_counts("m")))) == ANSWERS["head_counts"]
    for hours, people in ANSWERS["populations"].items():
        assert store.tally_at("m", millis(int(hours) * HOURS)).populations.tolist() == people

    assert store.backlogs() == {"m": ("taking samples",)}
    store.finish_backlog("m")
    hour = millis(60 * HOURS)
    (sampled,) = store.population_history("m", "lobby", hour, hour + HOUR, Period.HOUR)
    assert sampled.mean == ANSWERS["populations"]["60"][0]

    store.add_flows("m", flows(("front", 72 * HOURS, 160, 48), cumulative=True))
    store.add_populations("m", PopulationReports.of([("shop", at(72 * HOURS), None, 90)]))
    store.add_events("m", [Event(id="tour", time=at(80 * HOURS), partition="hall", kind="tour")])
    lobby = populations(state)["lobby"] + 10
    assert populations(store.follow("m"))["lobby"] == lobby

    store.save_venue(replace(state.venue, model=Model.FLOW))
    pruned = store.tally_at("m", state.pruned_until).populations
    assert pruned.tolist() == pytest.approx(ANSWERS["populations"]["48"])
    store.save_venue(state.venue)
    with open_from(store_env) as restarted:
        assert populations(restarted.follow("m"))["lobby"] == lobby
