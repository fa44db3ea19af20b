"""A real server over HTTP: `python -m benchmarks.serving FOLDER`."""

import itertools
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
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
        reports = partial(report_from_every_door, case.venue)
        _throughput(server, routes)
        with closing(Line(server)) as line, closing(Line(server)) as counters:
            _one_route(line, routes)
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
    print_ratio(what, routed / bare, at_least=1 / 3.5)


def _one_route(line: Line, routes: Sequence[bytes]) -> None:
    """Both go through the executor, on the event loop."""
    route, bare = _in_turn(line, routes, request("{ __typename }"))
    print_ratio(
        f"one route ({ms(route)}) / {{ __typename }} ({ms(bare)})", route / bare, at_most=3.5
    )


def _in_turn(line: Line, routes: Sequence[bytes], other: bytes) -> tuple[float, float]:
    """The median seconds of a route and of the other request."""
    pairs = [
        [seconds_of(partial(line.ask, each)) for each in (route, other)] for route in routes[:500]
    ]
    route, another = np.median(pairs, axis=0)
    return route, another


def _heat_map(line: Line, routes: Sequence[bytes], heat_map: bytes) -> None:
    route, heat = _in_turn(line, routes, heat_map)
    print_ratio(f"whole heat map ({ms(heat)}) / one route ({ms(route)})", heat / route, at_most=3)


def _first_route(line: Line, routes: Sequence[bytes], reports: Callable[[], bytes]) -> None:
    warm = median_seconds(partial(line.ask, route) for route in routes[:500])
    firsts = []
    for route in routes[:15]:
        line.ask(reports())
        firsts.append(seconds_of(partial(line.ask, route)))
    first = statistics.median(firsts)
    what = f"first route after new reports ({ms(first)}) / warm ({ms(warm)})"
    print_ratio(what, first / warm, at_most=25)


def _tail(
    line: Line, counters: Line, routes: Sequence[bytes], reports: Callable[[], bytes]
) -> None:
    """Idle and busy spells take turns, so that a change in the machine's load hits both."""
    trips, idle, busy = itertools.cycle(routes), [], []
    for _ in range(3):
        idle += paced_latencies(line, trips)
        counters.send(reports())
        busy += paced_latencies(line, trips)
        counters.receive()
    quiet, loaded = np.quantile(idle, 0.99), np.quantile(busy, 0.99)
    what = f"route p99, every door reporting ({ms(loaded)}) / idle ({ms(quiet)})"
    print_ratio(what, loaded / quiet, at_most=3)


def paced_latencies(line: Line, requests: Iterator[bytes]) -> list[float]:
    """The seconds that each takes, with a pause between them, for one report interval."""
    latencies, end = [], time.monotonic() + _REPORT_SECONDS
    while time.monotonic() < end:
        latencies.append(seconds_of(partial(line.ask, next(requests))))
        time.sleep(_PACE_SECONDS)
    return latencies


def report_from_every_door(venue: Venue) -> bytes:
    stamp = to_datetime(now()).isoformat()
    doors = venue.door_ids[: limits.BATCH.most]
    reports = [{"door": door, "time": stamp, "forward": 1, "backward": 1} for door in doors]
    return request(_REPORT, {"venue": venue.id, "reports": reports})


def ms(seconds: float) -> str:
    return f"{seconds * 1000:.2f} ms"


if __name__ == "__main__":
    with case_and_store(__doc__) as given:
        main(*given)
