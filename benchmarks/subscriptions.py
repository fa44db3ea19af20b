"""Subscriptions on a real server: `python -m benchmarks.subscriptions FOLDER`."""

import itertools
import json
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager

import numpy as np

from benchmarks.live_venue import Line, case_and_store, load, route_requests
from benchmarks.measuring import Case, print_ratio, seconds_of
from benchmarks.serving import ms, paced_latencies, report_from_every_door
from crowdmodel.instants import MINUTE, now, to_datetime
from crowdmodel.reports import FlowReports
from crowdmodel.venue import Venue
from crowdpath.settings import Settings, open_store
from graphql_api import limits
from graphstore import Store
from tests.fixtures.servers import Server, Socket

_CROWDS = """subscription($venue: ID!) {
  populationUpdates(venue: $venue) { dataTime partitionIds counts } }"""
_ROUTE = """subscription($venue: ID!, $from: PlaceInput!, $to: PlaceInput!) {
  routeUpdates(venue: $venue, from: $from, to: $to) {
    reason route { ... on Route { duration doors { id } } } } }"""

_PAUSE_SECONDS = 0.5
"""Longer than the least gap between two updates, which would otherwise be measured."""


def main(case: Case, env: dict[str, str]) -> None:
    load(case, env, 30 * MINUTE)
    with Server(env) as server, closing(Line(server)) as counters:
        with open_store(Settings.from_environment(env)) as store:
            _delay(server, counters, store, case.venue)
        _tail(server, counters, case.venue)


def _delay(server: Server, counters: Line, store: Store, venue: Venue) -> None:
    """How soon a subscriber sees a report from every door."""

    def arrival(socket: Socket, sent_after: float) -> float:
        while np.datetime64(socket.next()["dataTime"][:-1], "ms").astype(int) < sent_after:
            pass
        return time.perf_counter()

    rounds = []
    with server.socket(max_size=None) as socket, ThreadPoolExecutor(1) as listener:
        socket.subscribe(_CROWDS, venue=venue.id)
        for _ in range(11):
            flows = FlowReports.of((door, to_datetime(now()), 1, 1) for door in venue.door_ids)
            written = seconds_of(lambda flows=flows: store.add_flows(venue.id, flows))
            time.sleep(2 * _PAUSE_SECONDS)
            arriving = listener.submit(arrival, socket, now())
            reports, sent = report_from_every_door(venue), time.perf_counter()
            counters.ask(reports)
            acknowledged = time.perf_counter()
            arrived = arriving.result()
            rounds.append((written, max(arrived - acknowledged, 0), arrived - sent))
    written, after_acknowledging, after_sending = np.median(rounds, axis=0)
    what = f"acknowledgement to update ({ms(after_acknowledging)}) / write ({ms(written)})"
    print_ratio(what, after_acknowledging / written, at_most=3)
    print_ratio(f"sending to update ({ms(after_sending)}) / write", after_sending / written)


def _tail(server: Server, counters: Line, venue: Venue) -> None:
    """Spells with and without subscribers take turns. Each starts as every door reports."""
    routes = route_requests(venue, 5_000)
    trips, alone, beside = itertools.cycle(routes[limits.SUBSCRIPTIONS.most :]), [], []

    def spell() -> list[float]:
        counters.send(report_from_every_door(venue))
        latencies = paced_latencies(line, trips)
        counters.receive()
        return latencies

    with closing(Line(server)) as line:
        for _ in range(3):
            alone += spell()
            with _watching(server, routes[: limits.SUBSCRIPTIONS.most]):
                beside += spell()
    quiet, loaded = np.quantile(alone, 0.99), np.quantile(beside, 0.99)
    what = f"route p99, 1,000 route subscriptions ({ms(loaded)}) / none ({ms(quiet)})"
    print_ratio(what, loaded / quiet, at_most=3)


@contextmanager
def _watching(server: Server, routes: Sequence[bytes]) -> Iterator[None]:
    """A subscription to the trip of each of these requests, once all have their first answer."""
    each = limits.SUBSCRIPTIONS_A_CONNECTION.most
    with ExitStack() as stack:
        for start in range(0, len(routes), each):
            socket = stack.enter_context(server.socket(max_queue=None))
            for number, route in enumerate(routes[start : start + each]):
                trip = json.loads(route.partition(b"\r\n\r\n")[2])["variables"]
                socket.subscribe(_ROUTE, id=str(number), **trip)
                socket.next()
        yield


if __name__ == "__main__":
    with case_and_store(__doc__) as given:
        main(*given)
