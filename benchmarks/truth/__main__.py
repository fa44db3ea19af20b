"""Makes worlds from a seed, and prints the errors of both models and a blind guess on each."""

import argparse
from importlib import import_module
from pathlib import Path

from benchmarks.truth.scoring import Examiner, Figures
from crowdmodel import Model

BUILDINGS = ("ferry", "museum", "college")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.truth", description=__doc__)
    parser.add_argument("names", nargs="*", help="buildings or worlds, such as museum or ferry-few")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="write the worlds; no scores")
    parser.add_argument(
        "--cache",
        type=Path,
        default=Path.home() / ".cache/crowdpath/truth",
        help="where JuPedSim's results are kept",
    )
    options = parser.parse_args()
    names = options.names or BUILDINGS
    buildings = dict.fromkeys(name.partition("-")[0] for name in names)
    if unknown := buildings.keys() - BUILDINGS:
        parser.error(f"no building {unknown.pop()!r}; there are {', '.join(BUILDINGS)}")
    for building in buildings:
        # Imported when wanted, since only the ferry needs JuPedSim.
        for world in import_module(f"{__package__}.{building}").worlds(options.seed, options.cache):
            if building not in names and world.name not in names:
                continue
            if options.write:
                world.write(options.write / world.name)
                print(options.write / world.name)
            else:
                examiner = Examiner(world)
                models = examiner.model(Model.FLOW), examiner.model(Model.PAPER)
                print_table(world.name, *models, examiner.blind_guess())


def print_table(title: str, flow: Figures, paper: Figures, blind: Figures) -> None:
    """A row is marked where the flow model errs more than another."""
    print(f"\n{title:<36}{'flow':>9}{'paper':>9}{'blind':>9}")
    for name in dict.fromkeys([*blind, *flow]):
        cells = (f"{each[name]:9.1f}" if name in each else " " * 9 for each in (flow, paper, blind))
        loses = name in blind and round(flow[name], 1) > round(min(paper[name], blind[name]), 1)
        print(f"  {name:<34}{''.join(cells)}{'  loses' * loses}".rstrip(), flush=True)


if __name__ == "__main__":
    main()
