"""`crowdpath backtest`."""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import chain, groupby, product
from typing import NamedTuple

import numpy as np

from crowdmodel import Crowd, FlowReports, Model, PopulationReports, Tally, Venue
from crowdmodel.backtest import Scorecard, backtest, backtest_crowds, spread_times
from crowdmodel.errors import InvalidInputError
from crowdmodel.forecasters import Forecaster, forecaster_named
from crowdmodel.forecasters.naming import BUILT_IN
from crowdmodel.instants import DAY, MINUTE, NEVER, Millis, to_millis
from crowdmodel.reports.half_hours import KEPT_DAYS
from crowdpath.flags import iso_time, whole_number
from crowdpath.settings import Settings, open_store
from graphstore import Store, VenueState

_BASELINE = "recent-mean"
_DOOR_HEADINGS: tuple[str, ...] = (
    "forecaster",
    "counts",
    "mean error",
    f"vs {_BASELINE}",
    "bias",
    "in interval",
    "interval width",
)
_CROWD_HEADINGS: tuple[str, ...] = (
    "ahead",
    "figures",
    "flow model",
    "paper's model",
    "nothing changes",
    "in interval",
)

_AHEADS = tuple(minutes * MINUTE for minutes in (1, 5, 15, 60, 180, 360))
_MOST_AHEADS = 4
_MOST_TIMES = 100
"""Each takes a forecast of the whole venue by both models."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--venue", required=True, metavar="ID")
    parser.add_argument(
        "--forecaster",
        action="append",
        default=[],
        metavar="FILE.py:CLASS",
        help="one of your own, from a file or as MODULE:CLASS, to score too; may be repeated",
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
        help="forecast this far ahead (default: one report for doors, several times for the rest)",
    )
    parser.add_argument(
        "--samples",
        type=whole_number(10, 10**7),
        default=10_000,
        metavar="N",
        help="score at most this many report times, spread over the span (default: 10000)",
    )
    parser.add_argument("--by-door", action="store_true", help="also score each door")
    parser.add_argument(
        "--only",
        choices=("doors", "crowds"),
        help="score only the door forecasters, or only populations and waits",
    )


def run(arguments: argparse.Namespace) -> None:
    settings = Settings.from_environment()
    names = dict.fromkeys([*BUILT_IN, settings.forecaster, *arguments.forecaster])
    forecasters = {name: forecaster_named(name) for name in names}
    with open_store(settings) as store:
        state = store.follow(arguments.venue)
        start = _in_zone(arguments.start, state.venue, NEVER)
        end = min(_in_zone(arguments.end, state.venue, state.tally.time), state.tally.time)
        span, only, tables = _Span(store, state, start, end), arguments.only, 0
        for table in chain(
            () if only == "crowds" else _door_tables(span, forecasters, arguments),
            ()
            if only == "doors"
            else _crowd_tables(span, forecasters[settings.forecaster], arguments),
        ):
            print(*[""] * bool(tables), *table, sep="\n", flush=True)
            tables += 1
    if not tables:
        raise InvalidInputError(
            f"venue {state.venue.id!r} has no flow report to score in that span, and no head "
            "count: each needs an earlier report to forecast from"
        )


class _Span(NamedTuple):
    """The part of a stored history that is scored."""

    store: Store
    state: VenueState
    start: Millis
    end: Millis

    def learning_from(self, ahead: Millis) -> Millis:
        """Forecasts learn from the weeks before the first report to score."""
        return max(self.start - ahead - (KEPT_DAYS + 1) * DAY, NEVER)


def _door_tables(
    span: _Span, forecasters: Mapping[str, Forecaster], arguments: argparse.Namespace
) -> Iterator[list[str]]:
    venue, ahead = span.state.venue, arguments.ahead * MINUTE
    end = min(span.end, int(span.state.tally.history.last_times.max(initial=NEVER)))
    batches = span.store.flows(venue.id, span.learning_from(ahead), end)
    if span.start > end or not (first := next(batches, None)):
        return
    times = spread_times(max(span.start, int(first.time[0])), end, arguments.samples)
    cards = backtest(venue, chain([first], batches), forecasters, times, ahead=ahead)
    if cards[_BASELINE].score().counts:
        heading = "People a report and direction. The interval aims to hold 90% of the counts."
        yield [heading, "", *_door_table(cards, None)]
    for door, door_id in enumerate(venue.door_ids if arguments.by_door else ()):
        if cards[_BASELINE].score(door).counts:
            yield [f"Door {door_id!r}", *_door_table(cards, door)]


def _door_table(cards: Mapping[str, Scorecard], door: int | None) -> Iterator[str]:
    baseline = cards[_BASELINE].score(door).error
    rows = [_DOOR_HEADINGS]
    for name, card in cards.items():
        score = card.score(door)
        change = f"{score.error / baseline - 1:+.1%}" if baseline and name != _BASELINE else "-"
        accuracy = f"{score.error:,.2f}", change, f"{score.bias:+,.2f}"
        interval = f"{score.coverage:.1%}", f"{score.width:,.1f}"
        rows.append((name, f"{score.counts:,}", *accuracy, *interval))
    return _aligned(rows)


def _crowd_tables(
    span: _Span, forecaster: Forecaster, arguments: argparse.Namespace
) -> Iterator[list[str]]:
    store, state, venue = span.store, span.state, span.state.venue
    ahead = arguments.ahead * MINUTE
    after = max(span.learning_from(ahead or _AHEADS[-1]), state.pruned_until)
    head_counts = PopulationReports.joined(store.head_counts(venue.id, after, span.end))
    batches = store.flows(venue.id, after, span.end)
    first = next(batches, FlowReports.none())
    questions = _questions(span, first, head_counts, ahead, min(arguments.samples, _MOST_TIMES))
    comparisons = backtest_crowds(
        _tallies_at(span, after),
        chain([first], batches),
        head_counts,
        questions,
        partial(Crowd, forecaster=forecaster, closures=state.closures, events=state.events),
    )
    for subject, scores in groupby(comparisons.items(), key=lambda item: item[0][0]):
        rows = [_CROWD_HEADINGS]
        for (_, lead), score in scores:
            errors = (
                f"{score.mean_error(rival):,.2f}" for rival in (Model.FLOW, Model.PAPER, None)
            )
            held = f"{score.held / score.figures:.1%}"
            rows.append((f"{lead // MINUTE:,} min", f"{score.figures:,}", *errors, held))
        note = (
            f"Mean errors. The venue is on the {venue.model.value} model, whose interval is shown."
        )
        yield [f"{subject.value}.", note, "", *_aligned(rows)]


def _questions(
    span: _Span, first_flows: FlowReports, head_counts: PopulationReports, ahead: Millis, count: int
) -> set[tuple[Millis, Millis]]:
    """The times at which to forecast, each with how far ahead."""
    # Nothing is learnt from a forecast so short that no report comes within it.
    step = _usual_step(first_flows if len(first_flows) else head_counts)
    suitable = [each for each in _AHEADS if each >= 0.9 * step] or [round(step)]
    aheads, questions = [ahead] if ahead else suitable[:_MOST_AHEADS], set()
    if len(first_flows):
        start = max(span.start - aheads[0], int(first_flows.time[0]))
        questions |= set(product(spread_times(start, span.end, count).tolist(), aheads))
    if len(times := np.unique(head_counts.between(span.start - 1).time)):
        counted_at, chosen = set(times.tolist()), times[spread_times(0, len(times), count)]
        # Where head counts are regular, one forecast serves for every time ahead.
        questions |= {
            (time if time + ahead in counted_at else time - ahead, ahead)
            for time, ahead in product(chosen.tolist(), aheads)
        }
    return {question for question in questions if span.start <= sum(question) <= span.end}


def _usual_step(reports: FlowReports | PopulationReports) -> float:
    """The median of the milliseconds between two reports of one place."""
    order = np.lexsort((reports.time, reports.place))
    gaps = np.diff(reports.time[order])[np.diff(reports.place[order]) == 0]
    return float(np.median(gaps)) if len(gaps) else 0.0


def _tallies_at(span: _Span, time: Millis) -> dict[Model, Tally]:
    """Both models start from the populations that the venue's own had then."""
    venue, people = span.state.venue, None
    if time != NEVER and (known := span.store.tally_at(venue.id, time)).time != NEVER:
        places, times = (
            np.arange(len(venue.partitions), dtype=np.int32),
            np.full(len(venue.partitions), time),
        )
        people = PopulationReports(venue.partition_ids, places, times, known.populations[:, None])
    return {
        model: Tally.empty(replace(venue, model=model)).advanced(None, people)
        for model in dict.fromkeys([venue.model, *Model])
    }


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    name_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        yield "  ".join([name.ljust(name_width), *map(str.rjust, cells, widths)])


def _in_zone(time: datetime | None, venue: Venue, default: Millis) -> Millis:
    if time is None:
        return default
    return to_millis(time if time.tzinfo else time.replace(tzinfo=venue.zone_info))
