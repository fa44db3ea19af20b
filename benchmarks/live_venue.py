"""A venue folder made live: its reports end now, in a store that a real server follows."""

import json
import os
import random
import socket
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import Case
from crowdmodel.instants import SECOND, Millis
from crowdmodel.reports import FlowReports
from crowdmodel.venue import Venue
from crowdpath.settings import Settings, open_store
from graphql_api import clock
from tests.fixtures.servers import TOKEN, Server

ROUTE = """query($venue: ID!, $from: PlaceInput!, $to: PlaceInput!) {
  route(venue: $venue, from: $from, to: $to) {
    ... on Route { distance duration contact doors { id } } } }"""


@contextmanager
def stored(case: Case, history: Millis) -> Iterator[tuple[dict[str, str], str]]:
    """A server's environment and the venue's id: in Neo4j if NEO4J_URI is set, else in SQLite."""
    venue = replace(case.venue, id=f"benchmark-{uuid.uuid4().hex[:8]}")
    with tempfile.TemporaryDirectory() as folder:
        env = {name: value for name, value in os.environ.items() if name.startswith("NEO4J_")}
        env["CROWDPATH_DB"] = str(Path(folder, "crowdpath.db"))
        with open_store(Settings.from_environment(env)) as store:
            store.save_venue(venue)
            try:
                shift = clock.now() // SECOND * SECOND - int(case.flows.time.max())
                store.add_flows(venue.id, _repeated(case.flows, shift, history))
                counts = replace(case.head_counts, time=case.head_counts.time + shift)
                store.add_populations(venue.id, counts)
                yield env, venue.id
            finally:
                store.remove_venue(venue.id)


def _repeated(flows: FlowReports, shift: Millis, history: Millis) -> Iterator[FlowReports]:
    times = np.unique(flows.time).tolist()
    period, end = times[-1] - times[0] + times[1] - times[0], times[-1] + shift
    for turn in reversed(range(history // period + 1)):
        yield replace(flows, time=flows.time + shift - turn * period).between(end - history)


def route_requests(venue: Venue, venue_id: str, count: int) -> list[bytes]:
    """Trips between random points, none of them twice."""
    chance = random.Random(1)

    def place() -> dict[str, Any]:
        partition = chance.choice(venue.partitions)
        point = partition.outline.representative_point()
        return {"point": {"x": point.x, "y": point.y, "level": partition.level}}

    trips = ({"venue": venue_id, "from": place(), "to": place()} for _ in range(count))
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
