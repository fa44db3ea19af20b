"""`crowdpath load events`."""

import argparse
from collections import Counter

from crowdmodel.reports.events import Event
from crowdpath.commands.load.count_files import add_place_flags, mapped_names
from crowdpath.commands.load.table_flags import add_table_flags, number, print_notes, reading_from
from crowdpath.settings import open_store
from loaders.counts import EventReading, read_events
from loaders.notes import first_few
from loaders.tables.words import counted, folded


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_flags(parser)
    add_place_flags(parser, "partition")
    add = parser.add_argument_group("events").add_argument
    add("--kind", metavar="WORD", help="of the events for which the file names none")
    add("--kind-column", metavar="COLUMN", help="a word such as arrival, departure or lecture")
    add("--id-column", metavar="COLUMN", help="an event replaces the stored one with its id")
    add("--ignore-ids", action="store_true", help="make ids from the time, partition and kind")
    add("--people-column", metavar="COLUMN", help="how many people the event is expected to move")
    add("--missing", action="append", metavar="TEXT", help="another way to write a missing figure")
    add("--shift", type=number, metavar="SECONDS", help="add to every time")


def run(arguments: argparse.Namespace) -> None:
    # Unlike a count, an event may lie in the future.
    reading = reading_from(EventReading, arguments, names=mapped_names(arguments), latest=None)
    with open_store() as store:
        events = read_events(arguments.path, store.venue(arguments.venue), reading)
        print_notes(reading.notes)
        if not arguments.dry_run:
            store.add_events(arguments.venue, events)
    _print_outcome(events, arguments)


def _print_outcome(events: list[Event], arguments: argparse.Namespace) -> None:
    verb = "Would load" if arguments.dry_run else "Loaded"
    places = counted(len({event.partition for event in events}), "partition")
    print(f"{verb} {counted(len(events), 'event')} of {places} into {arguments.venue}")
    if events:
        print(f"  from {events[0].time.isoformat()} to {events[-1].time.isoformat()}")
        kinds = Counter(folded(event.kind) for event in events).most_common()
        print(f"  kinds: {first_few([f'{kind} ({number:,})' for kind, number in kinds])}")
