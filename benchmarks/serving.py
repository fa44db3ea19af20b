"""A real server over HTTP: `python -m benchmarks.serving FOLDER`."""

import itertools
import statistics
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import partial

import numpy as np
import psutil

from benchmarks.live_venue import Line, case_and_store, load, request, route_requests
from benchmarks.measuring import Case, median_seconds, print_ratio, seconds_of
from crowdmodel.instants import MINUTE, now, to_datetime
from crowdmodel.venue import Venue
from graphql_api import limits
from tests.fixtures.servers import Server

_HEAT_MAP = """query($venue: ID!) {
  heatMap(venue: $venue) { time partitionIds counts densities bases stale } }"""
_REPORT = """mutation($venue: ID!, $reports: [FlowReportInput!]!) {
  reportFlows(venue: $venue, reports: $reports) { accepted } }"""

_ROUNDS = 5
_REPORT_SECONDS = 10
_PACE_SECONDS = 0.005


def main(case: Case, env: dict[str, str]) -> None:
    load(case, env, 30 * MINUTE)
    with Server(env) as server:
        routes = route_requests(case.venue, 1_000 * _ROUNDS)
        reports = partial(_report_from_every_door, case.venue)
        _throughput(server, routes)
        with closing(Line(server)) as line, closing(Line(server)) as counters:
            _heat_map(line, routes, request(_HEAT_MAP, {"venue": case.venue.id}))
            _first_route(line, routes, reports)
            _tail(line, counters, routes, reports)
        megabytes = psutil.Process(server.process.pid).memory_info().rss / 1e6
        print_ratio(
            f"the server's memory ({megabytes:.0f} MB) / 400 MB", megabytes / 400, at_most=1
        )


def _throughput(server: Server, routes: Sequence[bytes]) -> None:
    """Eight connections keep the server busy, so that the client's pace does not count."""

    def a_second(messages: Sequence[bytes]) -> float:
        start = time.perf_counter()
        for line, message in zip(lines, messages, strict=False):
            line.send(message)
        for index in range(len(messages)):
            line = lines[index % len(lines)]
            line.receive()
            if index + len(lines) < len(messages):
                line.send(messages[index + len(lines)])
        return len(messages) / (time.perf_counter() - start)

    with ExitStack() as stack:
        lines = [stack.enter_context(closing(Line(server))) for _ in range(8)]
        empty = [request("{ __typename }")] * 1_000
        rounds = [(a_second(routes[each::_ROUNDS]), a_second(empty)) for each in range(_ROUNDS)]
    routed, bare = np.median(rounds, axis=0)
    what = f"routes a second ({routed:,.0f}) / {{ __typename }} ({bare:,.0f})"
    print_ratio(what, routed / bare, at_least=1 / 3)


def _heat_map(line: Line, routes: Sequence[bytes], heat_map: bytes) -> None:
    pairs = [
        [seconds_of(partial(line.ask, each)) for each in (heat_map, route)]
        for route in routes[:500]
    ]
    heat, route = np.median(pairs, axis=0)
    print_ratio(f"whole heat map ({_ms(heat)}) / one route ({_ms(route)})", heat / route, at_most=3)


def _first_route(line: Line, routes: Sequence[bytes], reports: Callable[[], bytes]) -> None:
    warm = median_seconds(partial(line.ask, route) for route in routes[:500])
    firsts = []
    for route in routes[:15]:
        line.ask(reports())
        firsts.append(seconds_of(partial(line.ask, route)))
    first = statistics.median(firsts)
    what = f"first route after new reports ({_ms(first)}) / warm ({_ms(warm)})"
    print_ratio(what, first / warm, at_most=25)


def _tail(
    line: Line, counters: Line, routes: Sequence[bytes], reports: Callable[[], bytes]
) -> None:
    """Idle and busy spells take turns, so that a change in the machine's load hits both."""

    def spell() -> list[float]:
        latencies, end = [], time.monotonic() + _REPORT_SECONDS
        while time.monotonic() < end:
            latencies.append(seconds_of(partial(line.ask, next(trips))))
            time.sleep(_PACE_SECONDS)
        return latencies

    trips, idle, busy = itertools.cycle(routes), [], []
    for _ in range(3):
        idle += spell()
        counters.send(reports())
        busy += spell()
        counters.receive()
    quiet, loaded = np.quantile(idle, 0.99), np.quantile(busy, 0.99)
    what = f"route p99, every door reporting ({_ms(loaded)}) / idle ({_ms(quiet)})"
    print_ratio(what, loaded / quiet, at_most=3)


def _report_from_every_door(venue: Venue) -> bytes:
    stamp = to_datetime(now()).isoformat()
    doors = venue.door_ids[: limits.BATCH.most]
    reports = [{"door": door, "time": stamp, "forward": 1, "backward": 1} for door in doors]
    return request(_REPORT, {"venue": venue.id, "reports": reports})


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:.2f} ms"


if __name__ == "__main__":
    with case_and_store(__doc__) as given:
        main(*given)
