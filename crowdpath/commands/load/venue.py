"""`crowdpath load venue`."""

import argparse
from dataclasses import replace

from crowdmodel.errors import NotFoundError
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Model
from crowdpath.plan_options import add_plan_arguments, print_report, read_as_asked
from crowdpath.settings import open_store
from graphstore import Store
from loaders.plans.report import PlanReport


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    venue, report = read_as_asked(arguments)
    with open_store() as store:
        stored = _stored(store, venue.id)
        report.model = report.model or (stored.model if stored else Model.FLOW)
        if stored:
            _warn_of_deletions(stored, venue, report)
        store.save_venue(replace(venue, model=report.model))
    print_report(report, arguments, f"\n\nLoaded {venue.id!r}. {_model_remark(report.model)}")


def _stored(store: Store, venue_id: str) -> Venue | None:
    try:
        return store.venue(venue_id)
    except NotFoundError:
        return None


def _model_remark(model: Model) -> str:
    other = Model.PAPER if model is Model.FLOW else Model.FLOW
    return f"It is on the {model.value} model; to switch, load it again with --model {other.value}."


def _warn_of_deletions(stored: Venue, venue: Venue, report: PlanReport) -> None:
    for kind, before, after in (
        ("doors", stored.door_ids, venue.door_indices),
        ("partitions", stored.partition_ids, venue.partition_indices),
    ):
        if gone := [id_ for id_ in before if id_ not in after]:
            message = f"{kind} no longer in the plan, deleted with their reports and closures"
            report.warn(message, *gone)
