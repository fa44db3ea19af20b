"""Runs the paper's experiments: `python -m benchmarks.paper [FOLDER ...] [--into PAGE ...]`."""

import argparse
import os
import platform
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.paper import published
from benchmarks.paper.comparison import compare
from benchmarks.paper.optimality import misses
from benchmarks.paper.sweeps import SWEEPS, plot, run_sweep
from benchmarks.paper.tables import (
    benefits_of,
    benefits_table,
    comparison_table,
    misses_table,
    with_section,
)
from benchmarks.paper.trips import trips_of_about
from benchmarks.paper.worlds import Setting, synthetic_world, world_of_folder
from crowdpath.flags import whole_number


def main(argv: Sequence[str] | None = None) -> None:
    arguments = _parser().parse_args(argv)
    start = time.monotonic()
    sections = {}
    for name, text in _sections(arguments):
        print(f"## {name}\n\n{text}\n", flush=True)
        sections[name] = text
    sections["run"] = (
        f"{arguments.trips} trips a setting, seed {arguments.seed}, on {_machine()}. "
        f"The run took {time.monotonic() - start:.0f} s."
    )
    print(sections["run"])
    if arguments.into:
        _renew(arguments.into, sections)


def _renew(paths: Sequence[Path], sections: dict[str, str]) -> None:
    """Each section goes to the page that has its markers, or else to the last."""
    pages = {path: path.read_text(encoding="utf-8") if path.exists() else "" for path in paths}
    for name, text in sections.items():
        path = next((path for path in paths if f"<!-- {name} -->" in pages[path]), paths[-1])
        pages[path] = with_section(pages[path], name, text)
    for path, page in pages.items():
        path.write_text(page, encoding="utf-8")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper")
    parser.add_argument(
        "folders", nargs="*", type=Path, metavar="FOLDER", help="a venue to compare on as well"
    )
    parser.add_argument(
        "--into", nargs="+", type=Path, metavar="PAGE", help="Markdown pages to renew"
    )
    parser.add_argument("--trips", type=whole_number(1, 10_000), default=100, metavar="N")
    parser.add_argument("--seed", type=whole_number(0, 2**63), default=0, metavar="N")
    parser.add_argument("--sweeps", nargs="*", choices=SWEEPS, default=list(SWEEPS))
    return parser


def _sections(arguments: argparse.Namespace) -> Iterator[tuple[str, str]]:
    count, seed = arguments.trips, arguments.seed
    worlds = {"synthetic": synthetic_world(Setting(), seed)}
    worlds |= {each.resolve().name: world_of_folder(each, seed) for each in arguments.folders}
    benefits = {}
    for name, world in worlds.items():
        trips = trips_of_about(world, Setting().distance, count, seed)
        paper = published.MALL if len(world.venue.partitions) == published.MALL_PARTITIONS else {}
        paper = published.SYNTHETIC if name == "synthetic" else paper
        yield name, comparison_table(compare(world, trips), paper)
        benefits[name] = benefits_of(world, trips)
    yield "benefits", benefits_table(benefits)
    yield "misses", misses_table({unit: misses(unit, count, seed) for unit in (10, 1)})
    for name in arguments.sweeps:
        sweep = SWEEPS[name]
        results = run_sweep(sweep, count, seed)
        if arguments.into:
            image = arguments.into[-1].with_name(f"sweep-{name}.svg")
            plot(sweep, results, image)
            yield f"sweep-{name}", f"![Time, memory and accuracy by {sweep.label}]({image.name})"
        else:
            for value, measures in results.items():
                yield f"{sweep.label} = {value}", comparison_table(measures, {})


def _machine() -> str:
    processors = Path("/proc/cpuinfo")
    lines = processors.read_text().splitlines() if processors.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    model = models[0] if models else platform.processor()
    return f"one of {os.cpu_count()} cores ({model}), Python {platform.python_version()}"


if __name__ == "__main__":
    main()
