"""Makes worlds from a seed, and prints the errors of both models and a blind guess on each."""

import argparse
import os
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from benchmarks.truth import real
from benchmarks.truth.scoring import Examiner, people
from benchmarks.truth.tables import MARKDOWN_HEAD, Rivals, as_markdown, as_text
from benchmarks.truth.world import World
from crowdmodel import Model

BUILDINGS = ("ferry", "metro", "museum", "college", "clinic")
REAL = ("robod", "calit2", "doors")
"""These need the shared folder. `doors` scores the door forecasters, and runs only if named."""


def main() -> None:
    options = _parse()
    if options.markdown:
        print(MARKDOWN_HEAD)
    for world in _worlds(options):
        if options.write:
            world.write(options.write / world.name)
            print(options.write / world.name)
        else:
            examiner = Examiner(world)
            models = examiner.model(Model.FLOW), examiner.model(Model.PAPER)
            rivals, ahead = Rivals(*models, examiner.blind_guess()), people(world.intervals_ahead)
            row = as_markdown(world.name, rivals, ahead)
            print(row if options.markdown else as_text(world.name, rivals), flush=True)
    printers = real.print_robod_head_counts, real.print_calit2, real.print_door_forecasts
    for name, print_figures in zip(REAL, printers, strict=True):
        if name in options.names and not options.write:
            print_figures(options.shared)


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.truth", description=__doc__)
    parser.add_argument(
        "names", nargs="*", help=f"of {', '.join(BUILDINGS + REAL)}, or worlds such as ferry-few"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--markdown", action="store_true", help="print the table of the docs")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="write the worlds; no scores")
    parser.add_argument(
        "--shared",
        type=Path,
        default=os.environ.get("CROWDPATH_SHARED"),
        metavar="FOLDER",
        help="holds real counts in samples/counts (default: $CROWDPATH_SHARED)",
    )
    parser.add_argument(
        "--cache",
        type=Path,
        default=Path.home() / ".cache/crowdpath/truth",
        metavar="FOLDER",
        help="where JuPedSim's results are kept",
    )
    options = parser.parse_args()
    options.names = options.names or BUILDINGS + (REAL[:-1] if options.shared else ())
    for name in options.names:
        if name in REAL and not options.shared:
            parser.error(f"{name} needs --shared")
        if name not in REAL and name.partition("-")[0] not in BUILDINGS:
            parser.error(f"no {name!r}; there are {', '.join(BUILDINGS + REAL)}")
    return options


def _worlds(options: argparse.Namespace) -> Iterator[World]:
    for building in BUILDINGS:
        if not (names := {name for name in options.names if name.startswith(building)}):
            continue
        # Imported when wanted, since only the ferry needs JuPedSim.
        module = import_module(f"{__package__}.{building}")
        worlds = {world.name: world for world in module.worlds(options.seed, options.cache)}
        if unknown := names - {building, *worlds}:
            raise SystemExit(f"no world {unknown.pop()!r}; there are {', '.join(worlds)}")
        yield from (world for name, world in worlds.items() if names & {building, name})
    if "robod" in options.names:
        yield from real.worlds(options.shared, options.seed)


if __name__ == "__main__":
    main()
