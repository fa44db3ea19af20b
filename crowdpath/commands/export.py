"""`crowdpath export`: a venue with its reports and closures, as files that the loaders read."""

import argparse
import shlex
from dataclasses import replace
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import NEVER
from crowdmodel.reports import PopulationReports
from crowdpath.settings import open_store
from graphstore import Store, VenueState
from loaders.counts import write_flows, write_populations
from loaders.geojson import write_venue

_FILES = {"venue": "venue.geojson", "flows": "flows.csv", "populations": "populations.csv"}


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
        with TemporaryDirectory(dir=folder) as draft:
            _write(store, state, Path(draft))
            for name in _FILES.values():
                Path(draft, name).replace(folder / name)
    print(f"Exported {arguments.venue!r}. To load it into another store:")
    for kind, name in _FILES.items():
        venue = [] if kind == "venue" else [f"--venue={arguments.venue}"]
        print(" ", shlex.join(["crowdpath", "load", kind, str(folder / name), *venue]))


def _write(store: Store, state: VenueState, folder: Path) -> None:
    venue = replace(state.venue, closures=state.venue.closures + state.closures)
    write_venue(venue, folder / _FILES["venue"])
    # Both files end at the same moment, though counters report meanwhile.
    write_flows(store.flows(venue.id, until=state.newest), folder / _FILES["flows"])
    head_counts = store.head_counts(venue.id, until=state.newest)
    write_populations(chain([_opening(store, state)], head_counts), folder / _FILES["populations"])


def _opening(store: Store, state: VenueState) -> PopulationReports:
    """Head counts that stand in for the pruned reports."""
    if state.pruned_until == NEVER:
        return PopulationReports.none()
    tally = store.tally_at(state.venue.id, state.pruned_until)
    counted = tally.ledger.head_counts.times != NEVER
    derived = tally.ledger.zones.with_any(tally.history.last_times != NEVER)
    known = np.flatnonzero(counted | derived | (tally.populations > 0))
    return PopulationReports(
        tally.venue.partition_ids,
        known.astype(np.int32),
        np.full(len(known), state.pruned_until),
        tally.populations[known, np.newaxis],
    )
