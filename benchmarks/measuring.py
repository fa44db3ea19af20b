"""What the benchmarks share: reading a venue folder, timing, and printing ratios."""

import statistics
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue
from loaders.counts import read_flows, read_populations
from loaders.plans.venue_file import read_venue


class Case(NamedTuple):
    venue: Venue
    flows: FlowReports
    head_counts: PopulationReports


def read_case(folder: Path) -> Case:
    """A folder with venue.geojson, and perhaps flows.csv and populations.csv."""
    venue = read_venue(folder / "venue.geojson")
    flows, populations = folder / "flows.csv", folder / "populations.csv"
    return Case(
        venue,
        read_flows(flows, venue) if flows.exists() else FlowReports.none(),
        read_populations(populations, venue) if populations.exists() else PopulationReports.none(),
    )


def seconds_of(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def median_seconds(calls: Iterable[Callable[[], object]]) -> float:
    """Times each call once."""
    return statistics.median(map(seconds_of, calls))


def print_ratio(
    what: str, ratio: float, *, at_most: float | None = None, at_least: float | None = None
) -> None:
    target = ""
    if at_most is not None:
        target = f"at most {at_most:,g}: {'met' if ratio <= at_most else 'MISSED'}"
    if at_least is not None:
        target = f"at least {at_least:,.4g}: {'met' if ratio >= at_least else 'MISSED'}"
    print(f"{what:<66} {ratio:>10,.2f} ×  {target}".rstrip(), flush=True)
