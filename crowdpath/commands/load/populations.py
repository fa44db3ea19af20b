"""`crowdpath load populations`."""

import argparse

from crowdpath.commands.load import count_files
from crowdpath.commands.load.table_flags import add_table_flags, print_notes
from crowdpath.settings import open_store
from loaders.counts import read_populations


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_flags(parser)
    count_files.add_count_flags(parser, "partition")
    parser.add_argument_group("queues").add_argument(
        "--wait-column", metavar="COLUMN", help="the measured wait, in seconds"
    )


def run(arguments: argparse.Namespace) -> None:
    reading = count_files.count_reading(arguments)
    with open_store() as store:
        head_counts = read_populations(arguments.path, store.venue(arguments.venue), reading)
        print_notes(reading.notes)
        if not arguments.dry_run:
            with count_files.storing_bar() as bar:
                store.add_populations(arguments.venue, head_counts, progress=bar)
    count_files.print_outcome(head_counts, arguments)
