"""`crowdpath prune`: drop old reports, without changing any present population or forecast."""

import argparse
import re
from datetime import datetime

from crowdmodel.instants import DAY, HOUR, MINUTE, SECOND, Millis, now, to_millis
from crowdpath.flags import iso_time
from crowdpath.settings import open_store
from graphstore import Store

_UNITS = {"s": SECOND, "m": MINUTE, "h": HOUR, "d": DAY, "w": 7 * DAY}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--older-than", type=_age, metavar="AGE", help="such as 90m, 12h, 30d or 8w")
    add("--before", type=iso_time, metavar="TIME", help="in the venue's zone if it has no offset")
    parser.add_argument("--venue", metavar="ID", help="default: every venue")


def run(arguments: argparse.Namespace) -> None:
    with open_store() as store:
        every = arguments.venue is None
        venue_ids = [venue.id for venue in store.venues()] if every else [arguments.venue]
        for venue_id in venue_ids:
            dropped = store.prune(venue_id, _cutoff(store, venue_id, arguments) - 1)
            reports = "report" if dropped == 1 else "reports"
            print(f"Dropped {dropped:,} {reports} of {venue_id!r}.", flush=True)
        if not venue_ids:
            print(f"There are no venues in {store.description}.")


def _cutoff(store: Store, venue_id: str, arguments: argparse.Namespace) -> Millis:
    before: datetime | None = arguments.before
    if before is None:
        return now() - int(arguments.older_than)
    return to_millis(before.replace(tzinfo=before.tzinfo or store.venue(venue_id).zone_info))


def _age(text: str) -> Millis:
    if not (match := re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?([smhdw])", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not an age such as 90m, 12h, 30d or 8w")
    return round(float(match[1]) * _UNITS[match[2]])
