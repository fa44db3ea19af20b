"""`crowdpath venues`: list the stored venues, or remove one."""

import argparse
import sys

from crowdmodel.errors import CrowdpathError
from crowdmodel.instants import NEVER, to_datetime
from crowdpath.settings import open_store
from graphstore import VenueSummary

_HEADINGS = ("ID", "NAME", "PARTITIONS", "DOORS", "NEWEST REPORT")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(act=_list)
    actions = parser.add_subparsers(title="actions", metavar="ACTION")
    actions.add_parser("list", help="list the venues (the default)")
    remove = actions.add_parser("remove", help="delete a venue with its reports and closures")
    remove.add_argument("venue", metavar="ID")
    remove.add_argument("--yes", action="store_true", help="do not ask first on a terminal")
    remove.set_defaults(act=_remove)


def run(arguments: argparse.Namespace) -> None:
    arguments.act(arguments)


def _list(_: argparse.Namespace) -> None:
    with open_store() as store:
        venues = store.venues()
    if not venues:
        print(f"There are no venues in {store.description}.")
        return
    rows = [_HEADINGS, *map(_cells, venues)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def _cells(venue: VenueSummary) -> tuple[str, ...]:
    newest = "none"
    if venue.data_time != NEVER:
        newest = f"{to_datetime(venue.data_time):%Y-%m-%dT%H:%M:%SZ}"
    # A name could hold a line break, or a terminal's control codes.
    texts = (text if text.isprintable() else repr(text) for text in (venue.id, venue.name))
    return *texts, f"{venue.partitions:,}", f"{venue.doors:,}", newest


def _remove(arguments: argparse.Namespace) -> None:
    with open_store() as store:
        if sys.stdin.isatty() and not arguments.yes:
            print(
                f"Delete {arguments.venue!r} and all its reports from {store.description}? [y/N] ",
                end="",
                flush=True,
            )
            if sys.stdin.readline().strip().lower() not in ("y", "yes"):
                raise CrowdpathError("nothing was removed")
        store.remove_venue(arguments.venue)
    print(f"Removed {arguments.venue!r}.")
