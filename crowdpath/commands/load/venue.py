"""`crowdpath load venue`."""

import argparse
from pathlib import Path

from crowdpath.settings import open_store
from loaders.geojson import read_venue
from loaders.reading import Reading


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="PATH")
    parser.add_argument("--id", help="the venue's id, instead of the file's")


def run(arguments: argparse.Namespace) -> None:
    venue = read_venue(arguments.path, Reading(id=arguments.id, show_progress=True))
    with open_store() as store:
        store.save_venue(venue)
    print(f"Loaded {venue.id}")
