"""Writing to Neo4j, against a bare MERGE of the same reports: `python -m benchmarks.ingest FOLDER`.

The venue is on the flow model, in a Neo4j that this starts.
The bare MERGE has one uniqueness constraint to keep, and no more.
"""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import neo4j
import numpy as np

from benchmarks.live_venue import Line, request
from benchmarks.measuring import Case, print_ratio, read_case, seconds_of
from crowdmodel.instants import SECOND, to_datetime
from crowdmodel.venue.plan import Model
from crowdpath.settings import Settings, open_store
from devtools.neo4j_server import Neo4jServer
from graphql_api import limits
from graphstore import Store
from tests.fixtures.servers import Server, environment_with

_CONSTRAINT = "CREATE CONSTRAINT FOR (r:BareReport) REQUIRE (r.venue, r.door, r.time) IS UNIQUE"
_MERGE = """UNWIND $rows AS row
  MERGE (r:BareReport {venue: $venue, door: row[0], time: datetime({epochMillis: row[1]})})
  SET r.forward = row[2], r.backward = row[3]"""
_MUTATION = """mutation($venue: ID!, $reports: [FlowReportInput!]!) {
  reportFlows(venue: $venue, reports: $reports) { accepted } }"""

_BARE_BATCH = 10_000
_LOADS, _MUTATIONS = 3, 15
_WARM_UP_LOADS, _WARM_UP_MUTATIONS = 1, 5

_Row = tuple[str, int, float, float]


def main(folder: Path) -> None:
    case = read_case(folder)
    with (
        tempfile.TemporaryDirectory() as home,
        Neo4jServer(Path(home)) as server,
        neo4j.GraphDatabase.driver(server.uri, auth=("neo4j", server.password)) as driver,
        open_store(Settings.from_environment(server.environment)) as store,
    ):
        driver.execute_query(_CONSTRAINT)
        venue_id = _load_flows(case, folder / "flows.csv", store, driver, server.environment)
        _report_from_every_door(case, venue_id, driver, server.environment)


def _load_flows(
    case: Case, file: Path, store: Store, driver: neo4j.Driver, environment: dict[str, str]
) -> str:
    """The whole command is timed, from the start of its process. Gives a loaded venue's id."""
    flows = case.flows
    doors = [flows.ids[place] for place in flows.place]
    rows = list(zip(doors, flows.time.tolist(), *flows.counts.T.tolist(), strict=True))
    pairs = []
    for turn in range(_WARM_UP_LOADS + _LOADS):
        venue = replace(case.venue, id=f"venue-{turn}", model=Model.FLOW)
        store.save_venue(venue)
        command = [sys.executable, "-m", "crowdpath", "load", "flows", file, "--venue", venue.id]
        run = partial(subprocess.run, command, env=environment_with(environment), check=True)
        load = seconds_of(partial(run, stdout=subprocess.DEVNULL))
        pairs.append((load, seconds_of(partial(_merge, driver, venue.id, rows))))
    loaded, bare = len(rows) / np.median(pairs[_WARM_UP_LOADS:], axis=0)
    what = f"load flows ({loaded:,.0f} a second) / bare MERGE ({bare:,.0f})"
    print_ratio(what, loaded / bare, at_least=0.4)
    return venue.id


def _report_from_every_door(
    case: Case, venue_id: str, driver: neo4j.Driver, environment: dict[str, str]
) -> None:
    """Over HTTP to a real server. The counts vary, so that every current figure changes."""
    random = np.random.default_rng(0)
    doors, time = case.venue.door_ids[: limits.BATCH.most], int(case.flows.time.max())
    pairs = []
    patient = environment | {"CROWDPATH_STORE_TIMEOUT": "60"}
    with Server(patient) as server, closing(Line(server)) as line:
        for _ in range(_WARM_UP_MUTATIONS + _MUTATIONS):
            time += 10 * SECOND
            rows = [
                (door, time, float(random.poisson(3)), float(random.poisson(3))) for door in doors
            ]
            stamp = to_datetime(time).isoformat()
            reports = [
                {"door": door, "time": stamp, "forward": forward, "backward": backward}
                for door, _, forward, backward in rows
            ]
            mutation = request(_MUTATION, {"venue": venue_id, "reports": reports})
            calls = partial(line.ask, mutation), partial(_merge, driver, venue_id, rows)
            pairs.append([seconds_of(call) for call in calls])
    acknowledged, bare = 1000 * np.median(pairs[_WARM_UP_MUTATIONS:], axis=0)
    what = (
        f"a report from {len(doors):,} doors ({acknowledged:.0f} ms) / bare MERGE ({bare:.0f} ms)"
    )
    print_ratio(what, acknowledged / bare, at_most=5)


def _merge(driver: neo4j.Driver, venue_id: str, rows: Sequence[_Row]) -> None:
    for start in range(0, len(rows), _BARE_BATCH):
        driver.execute_query(_MERGE, venue=venue_id, rows=rows[start : start + _BARE_BATCH])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
