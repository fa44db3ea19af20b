"""Routes on a venue folder, beside SciPy's Dijkstra and the plain implementation."""

import argparse
import json
import random
import statistics
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.measuring import Case, median_seconds, print_ratio, read_case, seconds_of
from crowdmodel.crowd import Crowd
from crowdmodel.instants import HOUR, MINUTE, NEVER, SECOND, Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.routing import (
    Nearest,
    Objective,
    Preferences,
    Route,
    Router,
    Trip,
    Walker,
    warm_up,
)
from crowdmodel.routing.network import Network
from crowdmodel.routing.planner import Planner
from crowdmodel.routing.search.landmarks import door_graph
from crowdmodel.routing.ways import Stops
from crowdmodel.venue.plan import Point
from reference.crowd import Future, Known
from reference.search import Plan, Question

ROUNDS = 7
PLAIN_TRIPS = 9

Timed = Callable[[Trip], Callable[[], object]]
"""Prepares for a trip, and gives the call to time."""


class Bench:
    def __init__(self, case: Case, folder: Path) -> None:
        self.case = case
        self.router, self.network = Router(case.venue), Network(case.venue, None)
        self.crowd = Crowd(Tally.empty(case.venue).advanced(case.flows, case.head_counts))
        self.depart: Millis = 0 if self.crowd.data_time == NEVER else self.crowd.data_time + 5000
        self.trips = [
            trip for trip in self._trips_in(folder) if isinstance(self.route(trip), Route)
        ]
        self.graph: csr_array = door_graph(self.network.interiors)

    def route(self, trip: Trip) -> object:
        route = self.router.route(self.crowd, trip, self.depart)
        return route if not isinstance(route, Route) else (route.legs and route)

    def whole(self, **preferences: object) -> Timed:
        return lambda trip: partial(
            self.route, replace(trip, preferences=Preferences(**preferences))
        )

    def search(self, objective: Objective) -> Timed:
        """From located ends to timed legs."""
        return lambda trip: partial(
            (p := self._planner(trip, objective)).way, objective, p.penalties
        )

    def search_with_rivals(self, objective: Objective) -> Timed:
        return lambda trip: self._planner(trip, objective).best

    def scipy(self, trip: Trip) -> Callable[[], object]:
        doors = self.case.venue.partition_doors[self.router.locate(trip.origin)] or (0,)
        return partial(dijkstra, self.graph, indices=doors[0], return_predecessors=True)

    def medians(self, timed: dict[str, Timed], rounds: int = ROUNDS) -> dict[str, float]:
        """The contestants take turns, so that noise falls on all alike."""
        calls = {name: [each(trip) for trip in self.trips] for name, each in timed.items()}
        seconds = [{name: median_seconds(calls[name]) for name in timed} for _ in range(rounds)]
        medians = {name: statistics.median(each[name] for each in seconds) for name in timed}
        for name, median in medians.items():
            print(f"  {name:<64} {median * 1000:>10,.3f} ms")
        return medians

    def _planner(self, trip: Trip, objective: Objective) -> Planner:
        stops = Stops.of(self.network.ends, trip)
        return Planner(self.network, self.crowd, stops, Preferences(objective), self.depart)

    def _trips_in(self, folder: Path) -> list[Trip]:
        """Those of its expected.json, or else 100 between random partitions."""
        if (listed := folder / "expected.json").exists():
            routes = json.loads(listed.read_text())["routes"]
            ends = [(Point(**route["from"]), Point(**route["to"])) for route in routes]
            return [Trip(*pair) for pair in dict.fromkeys(ends)]
        rooms = random.Random(0).choices(range(len(self.case.venue.partitions)), k=200)
        points = [self.router.anchor(room) for room in rooms]
        return [Trip(*pair) for pair in zip(points[:100], points[100:], strict=True)]


def compare_with_baselines(bench: Bench) -> None:
    timed: dict[str, Timed] = {"SciPy's Dijkstra": bench.scipy}
    for objective in Objective:
        timed[f"{objective.name} route"] = bench.whole(objective=objective)
        timed[f"{objective.name} search"] = bench.search(objective)
        timed[f"{objective.name} search and its rivals"] = bench.search_with_rivals(objective)
    ms = bench.medians(timed)
    for objective, faster in zip(Objective, (5, None, None), strict=True):
        name, scipy = objective.name, ms["SciPy's Dijkstra"]
        route, plain = ms[f"{name} route"], _plain_seconds(bench, objective)
        print(f"  {f'{name} by the plain implementation':<64} {plain * 1000:>10,.0f} ms")
        print_ratio(f"{name}: plain over route", plain / route)
        print_ratio(f"{name}: route over SciPy", route / scipy, at_most=2)
        print_ratio(f"{name}: SciPy over search", scipy / ms[f"{name} search"], at_least=faster)
        with_rivals = ms[f"{name} search and its rivals"]
        print_ratio(f"{name}: SciPy over search and its rivals", scipy / with_rivals)


def compare_queries(bench: Bench) -> None:
    router, crowd, depart = bench.router, bench.crowd, bench.depart
    places = [trip.destination for trip in bench.trips[:10]]
    category = statistics.mode(each.category for each in bench.case.venue.partitions)

    def changed(**changes: object) -> Timed:
        return lambda trip: partial(bench.route, replace(trip, **changes))

    def asked(question: Callable[[Trip], object]) -> Timed:
        return lambda trip: partial(question, trip)

    timed = {
        "plain": bench.whole(),
        "least crowded": bench.whole(objective=Objective.LEAST_CROWDED),
        "maxDetour": bench.whole(objective=Objective.LEAST_CROWDED, max_detour=1.25),
        "step-free": bench.whole(walker=Walker(step_free=True)),
        "with directions": asked(lambda trip: router.route(crowd, trip, depart).steps()),
        "via two stops": changed(via=tuple(places[:2])),
        "nearest of ten places": changed(destination=Nearest(tuple(places))),
        "nearest exit": changed(destination=Nearest(category="exit")),
        f"nearest {category}": changed(destination=Nearest(category=category)),
        "arrive by": asked(
            lambda trip: router.latest_departure(lambda _: crowd, trip, depart + HOUR)
        ),
        "three alternatives": asked(lambda trip: router.alternatives(crowd, trip, depart)),
        "matrix of 1 by 10": asked(
            lambda trip: router.matrix(crowd, [trip.origin], places, depart)
        ),
        "best of 13 departures": asked(
            lambda trip: router.departures(crowd, trip, depart, depart + HOUR, 5 * MINUTE)
        ),
    }
    ms = bench.medians(timed, rounds=3)
    print_ratio("maxDetour 1.25 over a plain route", ms["maxDetour"] / ms["plain"], at_most=20)


def compare_fresh_reports(bench: Bench) -> None:
    """The case's newest reports arrive, and then a route is asked for."""
    venue, flows, head_counts = bench.case
    earlier = bench.crowd.data_time - 1
    before = Tally.empty(venue).advanced(
        flows.between(until=earlier), head_counts.between(until=earlier)
    )
    newest = flows.between(earlier).within(venue), head_counts.between(earlier).within(venue)

    def first_route(trip: Trip) -> object:
        return bench.router.route(Crowd(before.advanced(*newest)), trip, bench.depart).legs

    def forecast() -> None:
        Crowd(bench.crowd.tally).prepare(bench.crowd.data_time + 2 * HOUR)

    ms = bench.medians(
        {
            "warm route": bench.whole(),
            "first route after new reports": lambda trip: partial(first_route, trip),
            "two-hour forecast": lambda _: forecast,
        }
    )
    ratio = ms["first route after new reports"] / ms["warm route"]
    print_ratio("first route after new reports over a warm one", ratio, at_most=25)


def _plain_seconds(bench: Bench, objective: Objective) -> float:
    """Like the router, it has the distances and a forecast that all trips share."""
    future, plan = Future(Known(*bench.case)), Plan(bench.case.venue)

    def answer(trip: Trip) -> None:
        ends = trip.origin, trip.destination
        Question(plan, future, *ends, bench.depart / SECOND, Walker().speed).search(objective.name)

    trips: Sequence[Trip] = bench.trips[:PLAIN_TRIPS]
    for trip in trips:
        answer(trip)
    return float(np.median([seconds_of(partial(answer, trip)) for trip in trips]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    warm_up()
    bench = Bench(read_case(folder), folder)
    print(f"{bench.case.venue.name}: medians of {len(bench.trips)} trips")
    compare_with_baselines(bench)
    compare_queries(bench)
    if bench.crowd.data_time != NEVER:
        compare_fresh_reports(bench)


if __name__ == "__main__":
    main()
