"""`crowdpath load flows`."""

import argparse
from pathlib import Path

from crowdpath.settings import open_store
from loaders.counts import read_flows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="PATH")
    parser.add_argument("--venue", required=True, metavar="ID")


def run(arguments: argparse.Namespace) -> None:
    with open_store() as store:
        store.add_flows(arguments.venue, read_flows(arguments.path, store.venue(arguments.venue)))
