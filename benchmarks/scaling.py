"""Ten times the venue, and counters that report out of step, on the paper's synthetic setting."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import psutil

from benchmarks.measuring import Case, print_ratio, read_case, seconds_of
from crowdmodel.crowd import Crowd, Estimator
from crowdmodel.instants import HOUR, MINUTE, SECOND
from crowdmodel.populations.tally import Tally
from crowdmodel.routing import Router, warm_up
from crowdmodel.venue.plan import Model
from graphstore import open_sqlite
from loaders.generated.synthetic import synthetic_reports, synthetic_venue
from loaders.plans.venue_file import read_venue, write_venue

FLOORS = (7, 69, 690)
"""About 1,000, 10,000 and 100,000 partitions."""


def measure(path: Path) -> dict[str, float]:
    """In a process of its own, so that the memory is this venue's."""
    warm_up()
    process = psutil.Process()
    before = process.memory_info().rss
    kept = {}

    def load() -> None:
        with tempfile.TemporaryDirectory() as folder, open_sqlite(Path(folder, "db")) as store:
            store.save_venue(venue := read_venue(path))
        kept["router"] = Router(venue)

    repeats = 1 if path.stat().st_size > 2e7 else 3
    loading = min(seconds_of(load) for _ in range(repeats))
    venue = kept["router"].venue
    tally = Tally.empty(venue).advanced(*synthetic_reports(venue, duration=2 * MINUTE))
    forecasting = min(seconds_of(lambda: two_hours_of(tally)) for _ in range(3 * repeats))
    kept["crowd"] = two_hours_of(tally)
    memory = process.memory_info().rss
    return {
        "partitions": len(venue.partitions),
        "load time": loading,
        "forecast time": forecasting,
        "memory": memory - before,
        "process": memory,
    }


def two_hours_of(tally: Tally) -> Crowd:
    crowd = Crowd(tally)
    crowd.prepare(tally.time + 2 * HOUR)
    return crowd


def compare_sizes(model: Model) -> None:
    print(f"The {model.value} model")
    most = 12 if model is Model.PAPER else 15
    sizes = []
    with tempfile.TemporaryDirectory() as folder:
        for floors in FLOORS:
            venue = replace(synthetic_venue(floors), model=model)
            write_venue(venue, path := Path(folder, f"{floors}.geojson"))
            command = [sys.executable, "-m", "benchmarks.scaling", "--measure", os.fspath(path)]
            sizes.append(size := json.loads(subprocess.check_output(command)))
            print(
                f"  {size['partitions']:>7,} partitions: load {size['load time']:.2f} s, "
                f"two-hour forecast {size['forecast time'] * 1000:,.0f} ms, "
                f"{size['memory'] / 1e6:,.0f} MB in a process of {size['process'] / 1e6:,.0f} MB"
            )
    for small, large in pairwise(sizes):
        for what in ("load time", "forecast time", "memory"):
            step = f"{small['partitions']:,} → {large['partitions']:,} partitions: {what}"
            print_ratio(step, large[what] / small[what], at_most=most)


def compare_phases(case: Case) -> None:
    venue, flows, head_counts = case
    flows = flows.within(venue)
    delays = np.random.default_rng(0).integers(10 * SECOND, size=len(venue.doors))
    costs = []
    for name, reports in (
        ("aligned", flows),
        ("out of step", replace(flows, time=flows.time + delays[flows.place])),
    ):
        tally = Tally.empty(venue).advanced(reports, head_counts)
        seconds = np.median([seconds_of(lambda t=tally: two_hours_of(t)) for _ in range(31)])
        timeline = two_hours_of(tally).forecasts.of(Estimator.GLOBAL).through(0)
        memory = timeline.log.nbytes + timeline.bookmarks.nbytes
        print(f"  {name}: two-hour forecast {seconds * 1000:.1f} ms, {memory / 1e6:.1f} MB")
        costs.append(np.array([seconds, memory]))
    for what, ratio in zip(("forecast time", "memory"), costs[1] / costs[0], strict=True):
        print_ratio(f"out of step over aligned: {what}", ratio, at_most=3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="a venue whose counters are aligned")
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        print(json.dumps(measure(arguments.measure)))
        return
    warm_up()
    venue = synthetic_venue(FLOORS[0])
    folder = arguments.folder
    compare_phases(read_case(folder) if folder else Case(venue, *synthetic_reports(venue)))
    for model in Model:
        compare_sizes(model)


if __name__ == "__main__":
    main()
