"""One parameter varied at a time, with the others at the paper's defaults."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.figure import Figure

from benchmarks.paper.comparison import ESTIMATORS, QUERIES, Measures, compare
from benchmarks.paper.trips import trips_of_about
from benchmarks.paper.worlds import Setting, synthetic_world


class Sweep(NamedTuple):
    parameter: str
    label: str
    values: tuple[int, ...]


SWEEPS = {
    "s2t": Sweep("distance", "s2t (m)", (900, 1100, 1300, 1500, 1700)),
    "ti": Sweep("unit_interval", "TI (s)", (5, 10, 15, 20)),
    "floors": Sweep("floors", "floors", (3, 5, 7, 9)),
    "people": Sweep("most_people", "|o|", (300, 600, 900, 1200, 1500)),
}

Results = Mapping[int, Mapping[str, Measures]]
"""By the parameter's value, then by algorithm."""

_TITLES = "ms, own forecast", "ms, shared forecast", "memory (KB)", "hit rate (%)", "relative error"
_STYLES = {
    "": ("exact, local", "#0072b2", "o"),
    "-G": ("exact, global", "#56b4e9", "x"),
    "-PP": ("PP", "#009e73", "s"),
    "-NT": ("NT", "#d55e00", "^"),
}


def run_sweep(sweep: Sweep, trip_count: int, seed: int) -> Results:
    results = {}
    for value in sweep.values:
        setting = Setting(**{sweep.parameter: value})
        world = synthetic_world(setting, seed)
        trips = trips_of_about(world, setting.distance, trip_count, seed)
        results[value] = compare(world, trips, tuple(ESTIMATORS))
    return results


def plot(sweep: Sweep, results: Results, path: Path) -> None:
    """A row for each query and a column for each measure. Every axis starts at zero."""
    figure = Figure(figsize=(13, 5), layout="constrained")
    rows = figure.subplots(len(QUERIES), len(_TITLES), sharex=True)
    for query, row in zip(QUERIES, rows, strict=True):
        for column, (title, axes) in enumerate(zip(_TITLES, row, strict=True)):
            for variant, (label, colour, marker) in _STYLES.items():
                figures = [measures[query + variant][column] for measures in results.values()]
                axes.plot(list(results), figures, label=label, color=colour, marker=marker)
            axes.set_title(f"{query}: {title}", fontsize="medium")
            axes.set(xticks=list(results), ylim=(0, axes.dataLim.y1 * 1.1 or 1))
            axes.spines[["top", "right"]].set_visible(False)
    for axes in rows[-1]:
        axes.set_xlabel(sweep.label)
    legend = rows[0, 0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside upper center", ncols=len(_STYLES), frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "the same ids in each run"}):
        figure.savefig(path, metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
