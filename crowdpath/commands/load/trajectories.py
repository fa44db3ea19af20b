"""`crowdpath load trajectories`."""

import argparse

from crowdpath.commands.load.count_files import print_outcome, storing_bar
from crowdpath.commands.load.table_flags import (
    add_table_flags,
    positive_number,
    print_notes,
    reading_from,
)
from crowdpath.settings import open_store


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_flags(parser)
    add = parser.add_argument_group("positions").add_argument
    add("--object-column", metavar="COLUMN", help="who was there; it is never stored")
    add("--x-column", metavar="COLUMN", help="in the venue's coordinates: metres or longitude")
    add("--y-column", metavar="COLUMN", help="metres or latitude")
    add("--level-column", metavar="COLUMN", help="a level's number or name")
    add("--level", type=float, help="the one level of the whole file")
    add(
        "--interval",
        type=positive_number,
        metavar="SECONDS",
        help="between the reports made; otherwise the door's reportInterval, or 10",
    )
    add(
        "--forget-after",
        type=positive_number,
        metavar="SECONDS",
        help="count an object only from its first position until so long after its last",
    )


def run(arguments: argparse.Namespace) -> None:
    # The router takes a while to import, and no other kind of load needs it.
    from loaders.trajectories import TrajectoryReading, read_trajectories

    reading = reading_from(TrajectoryReading, arguments)
    with open_store() as store:
        venue = store.venue(arguments.venue)
        flows, head_counts = read_trajectories(arguments.path, venue, reading)
        print_notes(reading.notes)
        if not arguments.dry_run:
            with storing_bar() as bar:
                store.add_reports(venue.id, flows, head_counts, progress=bar)
    print_outcome(flows, arguments)
    print_outcome(head_counts, arguments)
