"""`crowdpath load venue`."""

import argparse

from crowdpath.plan_options import add_plan_arguments, print_report, read_as_asked
from crowdpath.settings import open_store


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    venue, report = read_as_asked(arguments)
    with open_store() as store:
        store.save_venue(venue)
    print_report(report, arguments, f"\n\nLoaded {venue.id!r}.")
