"""`crowdpath backtest`."""

import argparse
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import chain

from crowdmodel.backtest import Scorecard, backtest, spread_times
from crowdmodel.errors import InvalidInputError
from crowdmodel.forecasters import forecaster_named
from crowdmodel.forecasters.naming import BUILT_IN
from crowdmodel.instants import DAY, MINUTE, NEVER, Millis, to_millis
from crowdmodel.reports.half_hours import KEPT_DAYS
from crowdmodel.venue import Venue
from crowdpath.flags import iso_time, whole_number
from crowdpath.settings import Settings, open_store

_BASELINE = "recent-mean"
_HEADINGS = "counts", "mean error", f"vs {_BASELINE}", "bias", "in interval", "interval width"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--venue", required=True, metavar="ID")
    parser.add_argument(
        "--forecaster",
        action="append",
        default=[],
        metavar="MODULE:CLASS",
        help="one of your own, to score beside the built-in ones; may be repeated",
    )
    for flag, name, edge in (("--from", "start", "first"), ("--until", "end", "last")):
        parser.add_argument(
            flag,
            dest=name,
            type=iso_time,
            metavar="TIME",
            help=f"the {edge} time to score: ISO 8601, in the venue's zone unless it has an offset",
        )
    parser.add_argument(
        "--ahead",
        type=whole_number(0, 7 * DAY // MINUTE),
        default=0,
        metavar="MINUTES",
        help="hide this many minutes before each report (default: 0, one report ahead)",
    )
    parser.add_argument(
        "--samples",
        type=whole_number(10, 10**7),
        default=10_000,
        metavar="N",
        help="score at most this many report times, spread over the span (default: 10000)",
    )
    parser.add_argument("--by-door", action="store_true", help="also score each door")


def run(arguments: argparse.Namespace) -> None:
    settings = Settings.from_environment()
    names = dict.fromkeys([*BUILT_IN, settings.forecaster, *arguments.forecaster])
    forecasters = {name: forecaster_named(name) for name in names}
    ahead = arguments.ahead * MINUTE
    with open_store(settings) as store:
        state = store.follow(arguments.venue)
        venue, newest = state.venue, int(state.tally.history.last_times.max(initial=NEVER))
        start = _in_zone(arguments.start, venue, NEVER)
        end = min(_in_zone(arguments.end, venue, newest), newest)
        # The forecasters learn from the weeks before the first report to score.
        batches = store.flows(venue.id, max(start - ahead - (KEPT_DAYS + 1) * DAY, NEVER), end)
        first = next(batches, None)
        if not first or start > end:
            raise _too_few_reports(venue)
        times = spread_times(max(start, int(first.time[0])), end, arguments.samples)
        cards = backtest(venue, chain([first], batches), forecasters, times, ahead=ahead)
    if not cards[_BASELINE].score().counts:
        raise _too_few_reports(venue)
    print("People a report and direction. The interval aims to hold 90% of the counts.\n")
    print(*_table(cards, None), sep="\n")
    for door, door_id in enumerate(venue.door_ids if arguments.by_door else ()):
        if cards[_BASELINE].score(door).counts:
            print(f"\nDoor {door_id!r}", *_table(cards, door), sep="\n")


def _table(cards: Mapping[str, Scorecard], door: int | None) -> Iterator[str]:
    baseline = cards[_BASELINE].score(door).error
    rows = [("forecaster", *_HEADINGS)]
    for name, card in cards.items():
        score = card.score(door)
        change = f"{score.error / baseline - 1:+.1%}" if baseline and name != _BASELINE else "-"
        accuracy = f"{score.error:,.2f}", change, f"{score.bias:+,.2f}"
        interval = f"{score.coverage:.1%}", f"{score.width:,.1f}"
        rows.append((name, f"{score.counts:,}", *accuracy, *interval))
    name_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        yield "  ".join([name.ljust(name_width), *map(str.rjust, cells, widths)])


def _too_few_reports(venue: Venue) -> InvalidInputError:
    return InvalidInputError(
        f"venue {venue.id!r} has no flow report to score in that span: "
        "a door needs an earlier report to forecast from"
    )


def _in_zone(time: datetime | None, venue: Venue, default: Millis) -> Millis:
    if time is None:
        return default
    return to_millis(time if time.tzinfo else time.replace(tzinfo=venue.zone_info))
