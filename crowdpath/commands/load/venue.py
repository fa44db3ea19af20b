"""`crowdpath load venue`."""

import argparse

from crowdmodel.errors import NotFoundError
from crowdmodel.venue import Venue
from crowdpath.plan_options import add_plan_arguments, print_report, read_as_asked
from crowdpath.settings import open_store
from graphstore import Store
from loaders.plans.report import PlanReport


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    venue, report = read_as_asked(arguments)
    with open_store() as store:
        _warn_of_deletions(store, venue, report)
        store.save_venue(venue)
    print_report(report, arguments, f"\n\nLoaded {venue.id!r}.")


def _warn_of_deletions(store: Store, venue: Venue, report: PlanReport) -> None:
    try:
        stored = store.venue(venue.id)
    except NotFoundError:
        return
    for kind, before, after in (
        ("doors", stored.door_ids, venue.door_indices),
        ("partitions", stored.partition_ids, venue.partition_indices),
    ):
        if gone := [id_ for id_ in before if id_ not in after]:
            message = f"{kind} no longer in the plan, deleted with their reports and closures"
            report.warn(message, *gone)
