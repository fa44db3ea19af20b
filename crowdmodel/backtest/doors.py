"""Scores the door forecasters."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.errors import InvalidInputError
from crowdmodel.forecasters.intervals import COVERAGE, bounds
from crowdmodel.forecasters.lately import stuck_since
from crowdmodel.forecasters.protocol import Forecaster
from crowdmodel.instants import NEVER, SECOND, Millis
from crowdmodel.reports import FlowReports
from crowdmodel.reports.history import FlowHistory
from crowdmodel.venue import Venue


@dataclass(frozen=True)
class Score:
    """Means over the counts scored, in people a report and direction. NaN if there were none."""

    counts: int
    error: float
    """The mean absolute error."""
    bias: float
    """Forecast minus counted."""
    coverage: float
    """The share of counts within the prediction interval."""
    width: float


class Scorecard:
    """One forecaster's running totals by door."""

    def __init__(self, door_count: int) -> None:
        self._totals = np.zeros((door_count, 5))

    def add(self, reports: FlowReports, expected: Floats, low: Floats, high: Floats) -> None:
        counted = reports.counts
        held = (low <= counted) & (counted <= high)
        figures = [
            np.ones_like(low),
            np.abs(expected - counted),
            expected - counted,
            held,
            high - low,
        ]
        self._totals[reports.place] += np.sum(figures, axis=2, where=~np.isnan(counted)).T

    def score(self, door: int | None = None) -> Score:
        """Of one door, or of them all."""
        counts, *sums = self._totals.sum(axis=0) if door is None else self._totals[door]
        return Score(int(counts), *(float(total / counts) if counts else np.nan for total in sums))


def spread_times(first: Millis, last: Millis, count: int) -> Ints:
    """`first`, then one time in each equal span. Even steps could all fall on one hour of day."""
    places = (np.arange(count) + np.append(0, np.random.default_rng(0).random(count - 1))) / count
    return np.array(first + places * (last - first), dtype=np.int64)


def backtest(
    venue: Venue,
    batches: Iterable[FlowReports],
    forecasters: Mapping[str, Forecaster],
    times: Ints,
    *,
    ahead: Millis = 0,
    coverage: float = COVERAGE,
) -> dict[str, Scorecard]:
    """Forecast the first reports from each of the ascending `times` on, and score them once.

    The forecasters see only the reports stamped over `ahead` before those, and a door they have
    not heard from is not scored. Nor are the zeros of a counter that they show to be stuck, which
    say nothing about people. Batches must come in order of time.
    """
    zone, door_count = venue.zone_info, len(venue.doors)
    cards = {name: Scorecard(door_count) for name in forecasters}
    for history, reports in _held_out(venue, batches, times, ahead):
        time, doors = int(reports.time[0]), reports.place
        next_times = history.last_times[doors] + history.intervals[doors] * SECOND
        leads = np.fmax(time - next_times, 0)
        if history.days:
            stuck = (stuck_since(history, zone) != NEVER)[doors]
            reports.counts[stuck & (reports.counts == 0)] = np.nan
        for name, forecaster in forecasters.items():
            expected = _checked(name, forecaster.rates(history, time, zone), door_count)[doors]
            interval = bounds(forecaster, history, zone, doors, expected, leads, coverage)
            cards[name].add(reports, expected, *interval)
    return cards


def _held_out(
    venue: Venue, batches: Iterable[FlowReports], times: Ints, ahead: Millis
) -> Iterator[tuple[FlowHistory, FlowReports]]:
    """The reports of one timestamp, with the history that may be known of them."""
    history, unseen = FlowHistory.empty(len(venue.doors)), FlowReports.none()
    for batch in batches:
        batch = batch.within(venue).merged()
        batch = batch[np.flatnonzero(~np.isnan(batch.counts).all(axis=1))]
        if not len(batch):
            continue
        unseen = FlowReports.joined([unseen, batch])
        due, times = np.split(times, [times.searchsorted(batch.time[-1], side="right")])
        for time in np.unique(batch.time[batch.time.searchsorted(due)]).tolist():
            history, unseen = _learn(history, unseen, before=time - ahead)
            reports = batch[slice(*batch.time.searchsorted([time, time + 1]))]
            if len(reports := reports[history.last_times[reports.place] != NEVER]):
                yield history, reports
        history, unseen = _learn(history, unseen, before=batch.time[-1] - ahead)


def _learn(
    history: FlowHistory, unseen: FlowReports, before: Millis
) -> tuple[FlowHistory, FlowReports]:
    split = unseen.time.searchsorted(before)
    return history.extended(unseen[:split]), unseen[split:]


def _checked(name: str, rates: Floats, door_count: int) -> Floats:
    rates = np.asarray(rates, dtype=np.float64)
    if rates.shape != (door_count, 2):
        raise InvalidInputError(
            f"the forecaster {name!r} gave rates of shape {rates.shape}, not {(door_count, 2)}"
        )
    if not (np.isfinite(rates) & (rates >= 0)).all():
        raise InvalidInputError(f"the forecaster {name!r} gave a negative or missing rate")
    return rates
