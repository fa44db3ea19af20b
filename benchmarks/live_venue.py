"""A venue folder made live: its reports end now, in a store that a real server follows."""

import argparse
import json
import random
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import Case, read_case
from crowdmodel.errors import NotFoundError
from crowdmodel.instants import SECOND, Millis, now
from crowdmodel.reports import FlowReports
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Model
from crowdpath.settings import Settings, open_store
from devtools.neo4j_server import Neo4jServer
from tests.fixtures.servers import TOKEN, Server

ROUTE = """query($venue: ID!, $from: PlaceInput!, $to: PlaceInput!) {
  route(venue: $venue, from: $from, to: $to) {
    ... on Route { distance duration contact doors { id } } } }"""


@contextmanager
def case_and_store(description: str | None) -> Iterator[tuple[Case, dict[str, str]]]:
    """What the command line names, and the environment of a new, throwaway store."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="with venue.geojson and flows.csv")
    parser.add_argument("--sqlite", action="store_true", help="instead of starting a Neo4j")
    parser.add_argument("--model", choices=[model.value for model in Model], default="flow")
    arguments = parser.parse_args()
    case = read_case(arguments.folder)
    case = case._replace(venue=replace(case.venue, model=Model(arguments.model)))
    if len(np.unique(case.flows.time)) < 2:
        parser.error("the folder needs flows stamped at two times or more")
    with tempfile.TemporaryDirectory() as folder:
        if arguments.sqlite:
            yield case, {"CROWDPATH_DB": str(Path(folder, "crowdpath.db"))}
        else:
            with Neo4jServer(Path(folder)) as neo4j:
                yield case, neo4j.environment


def load(case: Case, env: dict[str, str], history: Millis) -> None:
    """Store the venue afresh, with its flows repeated to fill the history."""
    venue_id, shift = case.venue.id, now() // SECOND * SECOND - int(case.flows.time.max())
    with open_store(Settings.from_environment(env)) as store:
        with suppress(NotFoundError):
            store.remove_venue(venue_id)
        store.save_venue(case.venue)
        counts = replace(case.head_counts, time=case.head_counts.time + shift)
        for flows in _repeated(case.flows, shift, history):
            store.add_flows(venue_id, flows)
        store.add_populations(venue_id, counts)


def _repeated(flows: FlowReports, shift: Millis, history: Millis) -> Iterator[FlowReports]:
    times = np.unique(flows.time).tolist()
    period, end = times[-1] - times[0] + times[1] - times[0], times[-1] + shift
    for turn in reversed(range(history // period + 1)):
        yield replace(flows, time=flows.time + shift - turn * period).between(end - history)


def route_requests(venue: Venue, count: int) -> list[bytes]:
    """Trips between random points, none of them twice."""
    chance = random.Random(1)

    def place() -> dict[str, Any]:
        partition = chance.choice(venue.partitions)
        point = partition.outline.representative_point()
        return {"point": {"x": point.x, "y": point.y, "level": partition.level}}

    trips = ({"venue": venue.id, "from": place(), "to": place()} for _ in range(count))
    return [request(ROUTE, trip) for trip in trips]


def request(text: str, variables: dict[str, Any] | None = None) -> bytes:
    body = json.dumps({"query": text, "variables": variables}).encode()
    head = (
        "POST /graphql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
        f"Authorization: Bearer {TOKEN}\r\nContent-Length: {len(body)}\r\n\r\n"
    )
    return head.encode() + body


class Line:
    """A bare HTTP connection. A client library would cost more than the server it measures."""

    def __init__(self, server: Server) -> None:
        self._socket = socket.create_connection(("127.0.0.1", server.http.base_url.port))
        self._answers = self._socket.makefile("rb")

    def send(self, message: bytes) -> None:
        self._socket.sendall(message)

    def receive(self) -> bytes:
        length = 0
        while (line := self._answers.readline()).strip():
            if line.startswith(b"content-length:"):
                length = int(line[15:])
        body = self._answers.read(length)
        if not body.startswith(b'{"data"') or b'"errors"' in body:
            raise RuntimeError(f"the server answered {body[:300]!r}")
        return body

    def ask(self, message: bytes) -> bytes:
        self.send(message)
        return self.receive()

    def close(self) -> None:
        self._answers.close()
        self._socket.close()
