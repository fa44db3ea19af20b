"""`crowdpath venues`: list the stored venues, finish their backlogs, or remove one."""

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
    finish = actions.add_parser(
        "finish", help="do the work that an interrupted load or an upgrade has left"
    )
    finish.add_argument("venue", nargs="?", metavar="ID", help="default: every venue")
    finish.set_defaults(act=_finish)
    remove = actions.add_parser("remove", help="delete a venue with its reports and closures")
    remove.add_argument("venue", metavar="ID")
    remove.add_argument("--yes", action="store_true", help="do not ask first on a terminal")
    remove.set_defaults(act=_remove)


def run(arguments: argparse.Namespace) -> None:
    arguments.act(arguments)


def _list(_: argparse.Namespace) -> None:
    with open_store() as store:
        venues = store.venues()
        backlogs = store.backlogs()
    if not venues:
        print(f"There are no venues in {store.description}.")
        return
    rows = [_HEADINGS, *map(_cells, venues)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    for venue_id, left in backlogs.items():
        print(f"Unfinished in {venue_id!r}: {', '.join(left)}.")
    if backlogs:
        print("Unless a command is at it now, `crowdpath venues finish` does that work.")


def _finish(arguments: argparse.Namespace) -> None:
    with open_store() as store:
        venue_ids = list(store.backlogs()) if arguments.venue is None else [arguments.venue]
        for venue_id in venue_ids:
            store.finish_backlog(venue_id)
            print(f"Finished the work on {venue_id!r}.", flush=True)
    if not venue_ids:
        print("There is no unfinished work.")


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
