"""`crowdpath export`: a venue with all that is stored of it, as files that the loaders read."""

import argparse
import shlex
import shutil
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from crowdmodel.errors import CrowdpathError, InvalidInputError
from crowdmodel.instants import NEVER, Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdpath.settings import open_store
from graphstore import Store, VenueState
from loaders.counts import write_events, write_flows, write_populations, write_samples
from loaders.plans.venue_file import write_venue

_LOADED = {
    "venue": "venue.geojson",
    "flows": "flows.csv",
    "populations": "populations.csv",
    "events": "events.csv",
}
_FILES = _LOADED | {"samples": "samples.csv"}
_DRAFT_PREFIX = ".crowdpath-export-"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="made if it is missing")
    parser.add_argument("--venue", required=True, metavar="ID")
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier export")


def run(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.folder
    taken = [name for name in _FILES.values() if (folder / name).exists()]
    if taken and not arguments.overwrite:
        raise InvalidInputError(f"{folder / taken[0]} exists; give --overwrite to replace it")
    with open_store() as store:
        state = store.follow(arguments.venue)
        folder.mkdir(parents=True, exist_ok=True)
        # An export that fails leaves the one before it as it was.
        with _draft_in(folder) as draft:
            _write(store, state, draft)
            for name in _FILES.values():
                (draft / name).replace(folder / name)
    print(f"Exported {arguments.venue!r}. To load it into another store:")
    for kind, name in _LOADED.items():
        venue = [] if kind == "venue" else [f"--venue={arguments.venue}"]
        print(" ", shlex.join(["crowdpath", "load", kind, str(folder / name), *venue]))


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """It goes on SIGTERM too. One that `kill -9` left goes with the next export."""
    for left in folder.glob(f"{_DRAFT_PREFIX}*"):
        shutil.rmtree(left, ignore_errors=True)
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with TemporaryDirectory(prefix=_DRAFT_PREFIX, dir=folder) as draft:
            yield Path(draft)
    finally:
        signal.signal(signal.SIGTERM, handler)


def _write(store: Store, state: VenueState, folder: Path) -> None:
    venue = replace(state.venue, closures=state.venue.closures + state.closures)
    write_venue(venue, folder / _FILES["venue"])
    # Both files end at the same moment, though counters report meanwhile.
    flows = store.flows(venue.id, state.pruned_until, state.newest)
    head_counts = store.head_counts(venue.id, state.pruned_until, state.newest)
    if state.pruned_until != NEVER:
        tally = store.tally_at(venue.id, state.pruned_until)
        readings = store.flows(venue.id, until=state.pruned_until)
        flows = chain([FlowReports.joined([_last_flows(tally), *readings]).merged()], flows)
        head_counts = chain([_opening(tally, state.pruned_until)], head_counts)
    write_flows(flows, folder / _FILES["flows"])
    write_populations(head_counts, folder / _FILES["populations"])
    write_events(state.events, folder / _FILES["events"])
    write_samples(store.samples(venue.id, until=state.newest), folder / _FILES["samples"])
    # The reports were read in many transactions, so bulk work meanwhile has left a gap.
    if _bulk_work(store.follow(venue.id)) != _bulk_work(state):
        raise CrowdpathError(
            f"venue {venue.id!r} was pruned, loaded or given a new plan meanwhile; export it again"
        )


def _bulk_work(state: VenueState) -> tuple[int, ...]:
    return state.plan_version, state.load_version, state.pruned_until


def _last_flows(tally: Tally) -> FlowReports:
    """Without a report, a door would have no counter in the copy, and its zones would merge."""
    history = tally.history
    heard = np.flatnonzero(history.last_times != NEVER)
    figures = np.pad(history.reported[heard, -1], ((0, 0), (0, 2)), constant_values=np.nan)
    return FlowReports(
        tally.venue.door_ids, heard.astype(np.int32), history.last_times[heard], figures
    )


def _opening(tally: Tally, time: Millis) -> PopulationReports:
    """Head counts that stand in for the pruned reports."""
    counted = tally.ledger.head_counts.times != NEVER
    derived = tally.ledger.zones.with_any(tally.history.last_times != NEVER)
    known = np.flatnonzero(counted | derived | (tally.populations > 0))
    return PopulationReports(
        tally.venue.partition_ids,
        known.astype(np.int32),
        np.full(len(known), time),
        tally.populations[known, np.newaxis],
    )
