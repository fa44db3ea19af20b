"""Scores both models' forecasts of populations and waits, beside "nothing changes"."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from itertools import product
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.backtest.queues import QueueCounts
from crowdmodel.crowd import Basis, Crowd
from crowdmodel.instants import NEVER, Millis
from crowdmodel.populations.evidence import bases_of
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue.plan import Model

_FEWEST_WAITING = 1.0


class Quantity(Enum):
    """What is forecast, and what it is held against."""

    HEAD_COUNTS = "People in a partition, against head counts"
    POPULATIONS = "People in a partition, against what each model made of the later door counts"
    MEASURED_WAITS = "Seconds in a queue, against measured waits"
    WAITS = "Seconds in a queue, against the time that the people in it were counted to take"


@dataclass
class Comparison:
    """Sums of absolute errors, over the figures that every rival gave."""

    figures: int = 0
    errors: dict[Model | None, float] = field(default_factory=lambda: defaultdict(float))
    """`None` stands for "nothing changes"."""
    held: int = 0
    """The true figures within the interval of the venue's own model."""

    def mean_error(self, model: Model | None) -> float:
        return self.errors[model] / self.figures

    def add(self, errors: Mapping[Model | None, Floats], truth: Floats, interval: Floats) -> None:
        known = ~np.isnan(sum(errors.values()))
        self.figures += int(known.sum())
        self.held += int((known & (interval[0] <= truth) & (truth <= interval[1])).sum())
        for rival, error in errors.items():
            self.errors[rival] += float(np.abs(error[known]).sum())


class _Guess(NamedTuple):
    """Of one figure for each partition. NaN is no answer."""

    by_model: dict[Model, Floats]
    interval: Floats
    """(2, partitions)."""


class _Forecast(NamedTuple):
    made_at: Millis
    present: Floats
    people: _Guess
    waits: _Guess


def backtest_crowds(
    tallies: Mapping[Model, Tally],
    batches: Iterable[FlowReports],
    head_counts: PopulationReports,
    questions: Collection[tuple[Millis, Millis]],
    crowd_of: Callable[[Tally], Crowd] = Crowd,
) -> dict[tuple[Quantity, Millis], Comparison]:
    """Score a forecast for each question: the time at which it is made, and how far ahead.

    `tallies` are each model's before these reports, the venue's own model first. Batches must
    come in order of time.
    """
    own = next(iter(tallies))
    venue = tallies[own].venue
    head_counts = head_counts.within(venue).merged()
    judge, targets = _Judge(own, head_counts, QueueCounts(venue)), defaultdict(list)
    pending: dict[Millis, dict[Millis, _Forecast]] = {}
    for time, ahead in questions:
        targets[time].append(time + ahead)
        pending[time + ahead] = {}
    stops = sorted({*targets, *pending})
    for time, known in _replayed(tallies, batches, head_counts, stops, judge.queues):
        if known[own].time == NEVER:
            continue
        for ahead, forecast in pending.pop(time, {}).items():
            judge.score_people(time, ahead, forecast, known)
        if time in targets:
            crowds = {model: crowd_of(tally) for model, tally in known.items()}
            for target in targets[time]:
                pending[target][target - time] = _forecast(crowds, own, time, target)
    judge.score_waits()
    scored = product(Quantity, sorted({ahead for _, ahead in questions}))
    return {key: judge.comparisons[key] for key in scored if judge.comparisons[key].figures}


def _replayed(
    tallies: Mapping[Model, Tally],
    batches: Iterable[FlowReports],
    head_counts: PopulationReports,
    stops: Iterable[Millis],
    queues: QueueCounts,
) -> Iterator[tuple[Millis, Mapping[Model, Tally]]]:
    """The tallies at each stop. Every report is also shown to `queues`."""
    venue, remaining = next(iter(tallies.values())).venue, iter(batches)
    unseen, reached = FlowReports.none(), NEVER

    def advance(until: Millis) -> None:
        nonlocal tallies, unseen, reached
        split = unseen.time.searchsorted(until, side="right")
        counts = head_counts[slice(*head_counts.time.searchsorted([reached, until], side="right"))]
        tallies = {model: each.advanced(unseen[:split], counts) for model, each in tallies.items()}
        unseen, reached = unseen[split:], until

    for stop in stops:
        while not (len(unseen) and unseen.time[-1] > stop):
            if (batch := next(remaining, None)) is None:
                break
            if len(unseen):
                # The next batch may have more reports of the last time.
                advance(max(int(unseen.time[-1]) - 1, reached))
            queues.add(batch := batch.within(venue).merged())
            unseen = FlowReports.joined([unseen, batch])
        advance(stop)
        yield stop, tallies
    for batch in remaining:
        queues.add(batch.within(venue).merged())


def _forecast(crowds: Mapping[Model, Crowd], own: Model, time: Millis, at: Millis) -> _Forecast:
    people = {model: crowd.populations(at) for model, crowd in crowds.items()}
    waits = {model: _queue_waits(crowd, at) for model, crowd in crowds.items()}
    return _Forecast(
        time,
        crowds[own].tally.populations,
        _Guess(people, np.array(crowds[own].count_interval(at))),
        _Guess({model: each[0] for model, each in waits.items()}, waits[own][1:]),
    )


def _queue_waits(crowd: Crowd, at: Millis) -> Floats:
    """(3, partitions): the seconds, and the low and high end of their interval."""
    waits = np.full((3, len(crowd.venue.partitions)), np.nan)
    for wait in crowd.waits(at):
        if wait.door is None:
            waits[:, wait.partition] = np.array([wait.seconds, wait.low, wait.high], np.float64)
    return waits


class _Judge:
    def __init__(self, own: Model, head_counts: PopulationReports, queues: QueueCounts) -> None:
        self.own, self.head_counts, self.queues = own, head_counts, queues
        self.comparisons: dict[tuple[Quantity, Millis], Comparison] = defaultdict(Comparison)
        self._later: list[tuple[Millis, Millis, _Forecast, Floats]] = []

    def score_people(
        self, time: Millis, ahead: Millis, forecast: _Forecast, tallies: Mapping[Model, Tally]
    ) -> None:
        tally = tallies[self.own]
        counted = self._measured(self.head_counts.counts, time - 1, time, len(forecast.present))
        truths = dict.fromkeys(tallies, counted)
        self._add(Quantity.HEAD_COUNTS, ahead, forecast.people, forecast.present, truths)
        if tally.history.last_times.max(initial=NEVER) > forecast.made_at:
            derived = np.isin(bases_of(tally), (Basis.DERIVED, Basis.SHARED))
            truths = {
                model: np.where(derived, each.populations, np.nan)
                for model, each in tallies.items()
            }
            self._add(Quantity.POPULATIONS, ahead, forecast.people, forecast.present, truths)
        if self.queues.queues:
            self._later.append((time, ahead, forecast, tally.populations))

    def score_waits(self) -> None:
        """A wait is known only when it is over, so this needs all the reports.

        "Nothing changes" is the last wait measured, or how long the head of the queue had waited.
        """
        for time, ahead, forecast, people in self._later:
            made_at, size, models = forecast.made_at, len(people), forecast.waits.by_model
            measured = self._measured(self.head_counts.waits, time - 1, time, size)
            if not np.isnan(measured).all():
                last = self._measured(self.head_counts.waits, NEVER, made_at, size)
                truths = dict.fromkeys(models, measured)
                self._add(Quantity.MEASURED_WAITS, ahead, forecast.waits, last, truths)
            taken, last = np.full(size, np.nan), np.full(size, np.nan)
            for queue in self.queues.queues:
                if people[queue] >= _FEWEST_WAITING:
                    taken[queue] = self.queues.wait_ahead(queue, time, people[queue])
                    last[queue] = self.queues.wait_behind(queue, made_at, forecast.present[queue])
            self._add(Quantity.WAITS, ahead, forecast.waits, last, dict.fromkeys(models, taken))

    def _add(
        self,
        subject: Quantity,
        ahead: Millis,
        guess: _Guess,
        unchanged: Floats,
        truths: Mapping[Model, Floats],
    ) -> None:
        errors: dict[Model | None, Floats] = {None: unchanged - truths[self.own]}
        errors.update((model, guess.by_model[model] - truth) for model, truth in truths.items())
        self.comparisons[subject, ahead].add(errors, truths[self.own], guess.interval)

    def _measured(self, column: Floats, after: Millis, until: Millis, size: int) -> Floats:
        """Each partition's last figure in that span, or NaN."""
        rows = np.arange(*self.head_counts.time.searchsorted([after, until], side="right"))
        rows = rows[~np.isnan(column[rows])]
        figures = np.full(size, np.nan)
        figures[self.head_counts.place[rows]] = column[rows]
        return figures
