"""What the flow model costs against the paper's: `python -m benchmarks.models FOLDER`."""

import argparse
import statistics
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import psutil

from benchmarks.live_venue import Line, load, route_requests
from benchmarks.measuring import Case, median_seconds, print_ratio, read_case, seconds_of
from benchmarks.routing import Bench
from benchmarks.scaling import two_hours_of
from crowdmodel import Model, Objective
from crowdmodel.instants import HOUR
from crowdmodel.routing import warm_up
from tests.fixtures.servers import Server

ROUNDS = 7


def compare(
    what: str, measure: dict[Model, Callable[[], float]], at_most: float, rounds: int = ROUNDS
) -> None:
    """The models take turns, so that noise falls on both alike. `measure` gives seconds."""
    turns = [{model: each() for model, each in measure.items()} for _ in range(rounds)]
    flow, paper = (statistics.median(each[m] for each in turns) for m in (Model.FLOW, Model.PAPER))
    print_ratio(
        f"{what} ({flow * 1000:,.2f} / {paper * 1000:,.2f} ms)", flow / paper, at_most=at_most
    )


def compare_in_process(benches: dict[Model, Bench]) -> None:
    forecasts = {m: partial(two_hours_of, bench.crowd.tally) for m, bench in benches.items()}
    compare("a two-hour forecast", {m: partial(seconds_of, f) for m, f in forecasts.items()}, 10)
    for objective in Objective:
        routes = {m: list(map(b.whole(objective=objective), b.trips)) for m, b in benches.items()}
        timed = {model: partial(median_seconds, calls) for model, calls in routes.items()}
        compare(f"a {objective.name} route", timed, 1.5)

    bench = benches[Model.FLOW]
    seconds = bench.medians(
        {
            "SciPy's Dijkstra": bench.scipy,
            "FASTEST search": bench.search(Objective.FASTEST),
            "LEAST_CROWDED route": bench.whole(objective=Objective.LEAST_CROWDED),
        }
    )
    scipy, search, route = seconds.values()
    print_ratio("flow model: SciPy over a FASTEST search", scipy / search, at_least=5)
    print_ratio("flow model: a LEAST_CROWDED route over SciPy", route / scipy, at_most=2)


def compare_in_store(cases: dict[Model, Case]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        envs = {model: {"CROWDPATH_DB": str(Path(folder, model.value))} for model in cases}
        loads = {m: partial(seconds_of, partial(load, cases[m], envs[m], HOUR)) for m in cases}
        compare("loading an hour of reports into SQLite", loads, 1.5, rounds=3)
        flow, paper = (_server_megabytes(cases[m], envs[m]) for m in (Model.FLOW, Model.PAPER))
    print_ratio(f"the server's memory ({flow:.0f} / {paper:.0f} MB)", flow / paper, at_most=1.5)


def _server_megabytes(case: Case, env: dict[str, str]) -> float:
    with Server(env) as server, closing(Line(server)) as line:
        for request in route_requests(case.venue, 500):
            line.ask(request)
        return psutil.Process(server.process.pid).memory_info().rss / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    warm_up()
    case = read_case(folder)
    cases = {model: case._replace(venue=replace(case.venue, model=model)) for model in Model}
    print(f"{case.venue.name}: the flow model over the paper's")
    compare_in_process({model: Bench(each, folder) for model, each in cases.items()})
    compare_in_store(cases)


if __name__ == "__main__":
    main()
