"""The results in Markdown."""

import re
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from benchmarks.paper.benefits import arrival_errors, savings
from benchmarks.paper.comparison import Measures
from benchmarks.paper.optimality import Misses
from benchmarks.paper.published import Published
from benchmarks.paper.trips import aiming, route_of
from benchmarks.paper.worlds import World
from crowdmodel.routing import Objective, Trip


def comparison_table(measures: Mapping[str, Measures], paper: Mapping[str, Published]) -> str:
    """With the paper's figures in brackets, where it has some."""
    rows = []
    for name, ours in measures.items():
        cells = [f"{ours.alone_ms:.1f}", f"{ours.kilobytes:,.0f}", f"{ours.hit_percent:.0f}"]
        cells.append(f"{ours.relative_error:.2g}")
        if name in paper:
            cells = [f"{cell} ({its:,g})" for cell, its in zip(cells, paper[name], strict=True)]
        rows.append([name, f"{ours.shared_ms:.2f}", *cells])
    times = "ms, shared forecast", "ms, own forecast"
    return _table(["algorithm", *times, "memory, KB", "hit rate, %", "relative error"], rows)


def benefits_of(world: World, trips: Sequence[Trip]) -> dict[str, str]:
    shortest = [route_of(world, world.truth, aiming(trip, Objective.SHORTEST)) for trip in trips]
    cells = {
        "Shortest route: mean metres": f"{fmean(route.distance for route in shortest):,.0f}",
        "Shortest route: mean seconds": f"{fmean(route.duration for route in shortest):,.0f}",
    }
    for route, cost, objective in (
        ("Fastest", "time", Objective.FASTEST),
        ("Least crowded", "contact", Objective.LEAST_CROWDED),
    ):
        saved = savings(world, trips, objective)
        cells |= {
            f"{route}: {cost} saved over the shortest route": f"{saved.over_shortest:.2%}",
            f"{route}: the same with perfect foresight": f"{saved.with_hindsight:.2%}",
            f"{route}: {cost} saved over knowing only the present": f"{saved.over_present:.2%}",
            f"{route}: trips worse than the shortest": f"{saved.worse_than_shortest:.0%}",
            f"{route}: extra distance": f"{saved.extra_distance:.1%}",
        }
    beliefs = "with the forecast", "knowing only the present", "ignoring crowds"
    errors = zip(beliefs, arrival_errors(world, trips), strict=True)
    return cells | {f"Arrival error {belief}, seconds": f"{error:.1f}" for belief, error in errors}


def benefits_table(by_venue: Mapping[str, Mapping[str, str]]) -> str:
    measures = next(iter(by_venue.values()))
    rows = [[measure, *(cells[measure] for cells in by_venue.values())] for measure in measures]
    return _table(["", *by_venue], rows)


def misses_table(by_unit_interval: Mapping[int, Mapping[str, Misses]]) -> str:
    rows = [
        [
            f"{query}, TI = {unit_interval} s",
            f"{len(excesses):,} of {trips:,}",
            *(f"{figure(excesses):.1%}" if excesses else "-" for figure in (fmean, max)),
        ]
        for unit_interval, by_query in by_unit_interval.items()
        for query, (trips, excesses) in by_query.items()
    ]
    return _table(["", "misses", "mean excess cost of a miss", "worst"], rows)


def with_section(page: str, name: str, text: str) -> str:
    """The page with the text between its markers of that name, which are added if missing."""
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    section = f"{start}\n{text}\n{end}"
    marked = re.compile(f"{re.escape(start)}.*?{re.escape(end)}", re.DOTALL)
    page, found = marked.subn(lambda _: section, page)
    return page if found else f"{page}\n## {name}\n\n{section}\n"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["---:"] * (len(headings) - 1)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, rule, *rows))
