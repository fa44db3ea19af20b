"""What `load flows`, `load populations` and `load events` share."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from tqdm import tqdm

from crowdmodel.instants import to_datetime
from crowdmodel.reports import FlowReports, PopulationReports
from crowdpath.commands.load.table_flags import number, positive_number, reading_from
from loaders.counts import CountReading
from loaders.counts.name_maps import read_name_map
from loaders.tables.words import counted


def add_place_flags(parser: argparse.ArgumentParser, kind: str) -> None:
    add = parser.add_argument_group(f"{kind}s").add_argument
    add(f"--{kind}", dest="place", metavar="ID", help=f"the one {kind} of the whole file")
    add(
        f"--{kind}-column",
        dest="place_columns",
        action="append",
        metavar="COLUMN",
        help="the name; repeat it for a name in several columns, joined by slashes",
    )
    add(
        "--map",
        type=_pair,
        action="append",
        default=[],
        metavar="NAME=ID",
        help=f"the {kind} that a name or a heading in the file stands for; repeat it for each",
    )
    add("--map-file", type=Path, metavar="PATH", help="a NAME=ID on each line")
    add("--ignore-unknown", action="store_true", help=f"pass over names of no {kind}")


def add_count_flags(parser: argparse.ArgumentParser, kind: str) -> None:
    add_place_flags(parser, kind)
    add = parser.add_argument_group("figures").add_argument
    add("--count-column", metavar="COLUMN", help="the one figure on each row")
    add("--missing", action="append", metavar="TEXT", help="another way to write a missing figure")
    add(
        "--duplicates",
        choices=("last", "sum"),
        help="what to make of several rows of one counter and time",
    )
    add("--shift", type=number, metavar="SECONDS", help="add to every time: to stamp its end")
    add("--blanks-are-zeros", action="store_true", help="an empty cell means closed, or nobody")
    add("--omits-zeros", action="store_true", help="the export leaves out intervals of nobody")
    add("--interval", type=positive_number, metavar="SECONDS", help="between those reports")
    add(
        "--outage-after",
        type=positive_number,
        metavar="HOURS",
        help="a longer gap is a silent counter, not zeros",
    )
    parser.set_defaults(refuse=parser.error)


def count_reading(arguments: argparse.Namespace) -> CountReading:
    has_gaps = arguments.omits_zeros or getattr(arguments, "row_per_person", False)
    if (arguments.interval or arguments.outage_after) and not has_gaps:
        arguments.refuse("--interval and --outage-after go with --omits-zeros or --row-per-person")
    return reading_from(CountReading, arguments, names=mapped_names(arguments))


def mapped_names(arguments: argparse.Namespace) -> dict[str, str]:
    names = read_name_map(arguments.map_file) if arguments.map_file else {}
    return names | dict(arguments.map)


@contextmanager
def storing_bar() -> Iterator[Callable[[int, int], None]]:
    """A progress bar on a terminal, once the store has taken a second."""
    with tqdm(desc="storing", unit="", unit_scale=True, delay=1, leave=False, disable=None) as bar:

        def show(written: int, total: int) -> None:
            bar.total = total
            bar.update(written - bar.n)

        yield show


def print_outcome(reports: FlowReports | PopulationReports, arguments: argparse.Namespace) -> None:
    """Enough to hold against the file: how many, from when to when, and the sums."""
    what = "flow report" if isinstance(reports, FlowReports) else "head count"
    places = counted(len(np.unique(reports.place)), reports.KIND)
    verb = "Would load" if arguments.dry_run else "Loaded"
    print(f"{verb} {counted(len(reports), what)} of {places} into {arguments.venue}")
    if len(reports):
        first, last = (to_datetime(time).isoformat() for time in reports.time[[0, -1]])
        print(f"  from {first} to {last}")
    for name, figures in zip(reports.COLUMNS[:2], reports.figures.T, strict=False):
        if np.isnan(figures).all():
            continue
        if name == "wait":
            print(f"  longest wait: {np.nanmax(figures):,.15g} s")
        else:
            print(f"  sum of {name}: {round(np.nansum(figures), 3):,.15g}")


def _pair(text: str) -> tuple[str, str]:
    name, equals, id_ = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=ID")
    return name, id_
