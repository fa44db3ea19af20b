"""`crowdpath generate`."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import MINUTE
from crowdpath.flags import whole_number
from loaders.counts import write_flows, write_populations
from loaders.generated.synthetic import synthetic_venue
from loaders.generated.synthetic.crowd import synthetic_crowd
from loaders.plans.venue_file import write_venue

_FILES = _VENUE, _POPULATIONS, _FLOWS = "venue.geojson", "populations.csv", "flows.csv"

_NUMBERS = (
    # flag, default, lowest, highest, help
    ("--seed", 0, 0, 2**63, "the same seed gives the same files"),
    ("--floors", 5, 1, 1000, "each has 141 partitions and 216 doors"),
    ("--people", 600, 0, 10**6, "the most that a partition starts with, the paper's |o|"),
    ("--interval", 10, 1, 3600, "counters report every 1 to 5 times this many seconds, TI"),
    ("--minutes", 10, 0, 10080, "the span of the flow reports"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help=f"for {', '.join(_FILES)}")
    for flag, default, lowest, highest, meaning in _NUMBERS:
        parser.add_argument(
            flag,
            type=whole_number(lowest, highest),
            default=default,
            metavar="N",
            help=f"{meaning} (default: {default})",
        )
    parser.add_argument("--force", action="store_true", help="replace files that are there")


def run(arguments: argparse.Namespace) -> None:
    folder, seed = arguments.folder, arguments.seed
    present = [name for name in _FILES if (folder / name).exists()]
    if present and not arguments.force:
        raise InvalidInputError(
            f"{folder} already has {', '.join(present)}: add --force to replace"
        )
    folder.mkdir(parents=True, exist_ok=True)
    venue = synthetic_venue(arguments.floors, unit_interval=arguments.interval, seed=seed)
    head_counts, moments = synthetic_crowd(
        venue, arguments.people, arguments.minutes * MINUTE, seed
    )
    with TemporaryDirectory(dir=folder) as name:
        drafts = Path(name)
        write_venue(venue, drafts / _VENUE)
        write_populations(head_counts, drafts / _POPULATIONS)
        write_flows((moment.flows for moment in moments), drafts / _FLOWS)
        for file in _FILES:
            (drafts / file).replace(folder / file)
    print(f"Wrote {len(venue.partitions):,} partitions and {len(venue.doors):,} doors to {folder}")
