"""Writes this folder's stores and answers. Run it from a checkout of commit 1200455:

PYTHONPATH=. python PATH/TO/THIS/write.py
"""

import json
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from crowdmodel import Closure
from devtools.neo4j_server import Neo4jServer
from graphstore import open_neo4j, open_sqlite
from tests.building import at, flows
from tests.graphstore.museum import millis, museum, random_reports, rows
from tests.graphstore.neo4j.conftest import analyst

FOLDER = Path(__file__).parent
HOURS = 3600


def fill(store):
    """Three days, of which two are pruned. One door has a cumulative counter in the end."""
    plan = museum("m", timezone="Europe/Berlin")
    store.save_venue(plan)
    store.add_reports("m", *random_reports(plan, seed=1, steps=24, step=3 * HOURS))
    totals = [(40, 100, 40), (50, 130, 45), (70, 150, 48)]
    readings = (("front", hours * HOURS, *pair) for hours, *pair in totals)
    store.add_flows("m", flows(*readings, cumulative=True))
    store.add_closure("m", Closure(id="paint", door="arch", end=at(60)))
    store.prune("m", millis(48 * HOURS))
    return {
        "flows": rows(store.flows("m")),
        "head_counts": rows(store.head_counts("m")),
        "populations": {
            hours: store.tally_at("m", millis(hours * HOURS)).populations.tolist()
            for hours in (48, 60, 72)
        },
    }


def plain(value):
    return {"bytes": value.hex()} if isinstance(value, bytes) else {"time": value.iso_format()}


with tempfile.TemporaryDirectory() as home:
    with open_sqlite(Path(home, "a.db")) as store:
        answers = fill(store)
    with closing(sqlite3.connect(Path(home, "a.db"))) as file:
        pragmas = [
            f"PRAGMA {name} = {file.execute(f'PRAGMA {name}').fetchone()[0]};"
            for name in ("application_id", "user_version")
        ]
        (FOLDER / "sqlite.sql").write_text("\n".join([*pragmas, *file.iterdump(), ""]))
    with Neo4jServer(Path(home), short_lived=True) as server, analyst(server) as cypher:
        with open_neo4j(server.uri, password=server.password, timeout=300) as store:
            assert fill(store) == answers
        indexes = "INDEXES YIELD * WHERE type = 'RANGE' AND owningConstraint IS NULL"
        graph = {
            "schema": [
                statement
                for shown in ("CONSTRAINTS YIELD *", indexes)
                for (statement,) in cypher(f"SHOW {shown} RETURN createStatement")
            ],
            "nodes": cypher("MATCH (n) RETURN elementId(n), labels(n)[0], properties(n)"),
            "doors": cypher("MATCH (a)-[d]->(b) RETURN elementId(a), elementId(b), properties(d)"),
        }
(FOLDER / "neo4j.json").write_text(json.dumps(graph, default=plain) + "\n")
(FOLDER / "answers.json").write_text(json.dumps(answers) + "\n")
