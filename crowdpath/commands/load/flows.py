"""`crowdpath load flows`."""

import argparse

from crowdmodel.reports.cumulative import counts_from_totals
from crowdpath.commands.load import count_files
from crowdpath.commands.load.table_flags import add_table_flags, print_notes
from crowdpath.settings import open_store
from loaders.counts import read_flows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_flags(parser)
    count_files.add_count_flags(parser, "door")
    add = parser.add_argument_group("flows").add_argument
    add("--forward-column", metavar="COLUMN", help="people from the door's `from` to its `to`")
    add("--backward-column", metavar="COLUMN", help="people the other way")
    add("--direction-column", metavar="COLUMN", help="if there is a row for each direction")
    for direction in ("forward", "backward"):
        add(
            f"--{direction}-value",
            dest=f"{direction}_values",
            action="append",
            metavar="TEXT",
            help=f"means {direction} in that column, or at either end of a counter's heading",
        )
    add("--direction", choices=("forward", "backward"), help="of figures that name none")
    add("--cumulative", action="store_true", help="the figures are running totals")
    add(
        "--row-per-person",
        action="store_true",
        help="each row is one person passing; --interval sums them into regular reports",
    )


def run(arguments: argparse.Namespace) -> None:
    reading = count_files.count_reading(arguments)
    with open_store() as store:
        venue = store.venue(arguments.venue)
        flows = read_flows(arguments.path, venue, reading)
        print_notes(reading.notes)
        if not arguments.dry_run:
            with count_files.storing_bar() as bar:
                store.add_flows(arguments.venue, flows, progress=bar)
    count_files.print_outcome(counts_from_totals(flows, venue), arguments)
