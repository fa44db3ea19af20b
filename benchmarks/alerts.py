"""How many real overloads the alerts foresee, how early, and how many of them are false.

Each folder holds worlds as `python -m benchmarks.truth --write` makes them. docs/crowds.md
explains the figures.
"""

import argparse
import json
import statistics
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import groupby, product
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.measuring import read_case
from crowdmodel import Crowd, Model, Tally
from crowdmodel.alerts import AlertRule, AlertStatus, AlertWatch
from crowdmodel.arrays import Floats
from crowdmodel.instants import MINUTE, SECOND
from loaders.counts import read_events

LIMITS = (0.4, 0.6, 0.8)
"""Shares of the highest true density in a world. No world states limits that its crowd reaches."""

EARLY = 60
"""Seconds by which a warning must precede an overload."""

BLIND_WARNING = 0.8
"""The blind guess forecasts nothing, and warns of any place that is at this share of the limit."""

Statuses = list[AlertStatus | None]
"""Of one place's alert, at each time asked."""


@dataclass
class Score:
    overloads: int = 0
    leads: list[float] = field(default_factory=list)
    """Seconds, for each overload that was foreseen."""
    alerts: int = 0
    false_alerts: int = 0
    warnings: int = 0
    """The alerts that began as forecasts."""
    false_warnings: int = 0

    HEADING = "overloads  foreseen  median lead  alerts  false  warnings  false"

    def __str__(self) -> str:
        lead = f"{statistics.median(self.leads):.0f} s" if self.leads else "-"
        return (
            f"{self.overloads:9}{_share(len(self.leads), self.overloads):>10}{lead:>13}"
            f"{self.alerts:8}{_share(self.false_alerts, self.alerts):>7}"
            f"{self.warnings:10}{_share(self.false_warnings, self.warnings):>7}"
        )

    def add(self, times: Floats, is_over: Floats, statuses: Statuses, within: float) -> None:
        """One place's alerts, against whether it truly was over the limit at each time."""
        for onset in _onsets(times, is_over):
            self.overloads += 1
            if (lead := _lead(times, statuses, onset)) >= EARLY:
                self.leads.append(lead)
        for is_on, run in groupby(range(len(times)), lambda step: statuses[step] is not None):
            steps = list(run)
            start, end = times[steps[0]], max(times[steps[-1]], times[steps[0]] + within)
            if is_on and start + within <= times[-1]:
                is_false = not is_over[(start <= times) & (times <= end)].any()
                is_warning = statuses[steps[0]] is AlertStatus.EXPECTED
                self.alerts += 1
                self.false_alerts += is_false
                self.warnings += is_warning
                self.false_warnings += is_false and is_warning


def _share(part: int, whole: int) -> str:
    return f"{part / whole:.0%}" if whole else "-"


def _onsets(times: Floats, is_over: Floats) -> Iterator[int]:
    """The steps at which an overload begins. A dip too short to warn in does not end one."""
    last_over = times[0]
    for step in np.flatnonzero(is_over):
        if times[step - 1] - last_over >= EARLY and step > 0:
            yield step
        last_over = times[step]


def _lead(times: Floats, statuses: Statuses, onset: int) -> float:
    """For how long a forecast had warned without a break, until the overload was there."""
    end = onset
    while end > 0 and statuses[end - 1] is AlertStatus.OVER:
        end -= 1
    start = end
    while start > 0 and statuses[start - 1] is AlertStatus.EXPECTED:
        start -= 1
    # It began at some time after the step before, so only the time until that step is certain.
    return times[end - 1] - times[start] if start < end else 0.0


class SharedForecast:
    """Stands in for a crowd, so that the watches of all limits share the work of asking it."""

    def __init__(self, crowd: Crowd) -> None:
        self.venue, self.bases = crowd.venue, crowd.bases
        self._people, self._interval = cache(crowd.populations), cache(crowd.count_interval)

    def populations(self, at: int, partitions: Floats) -> Floats:
        return self._people(at)[partitions]

    def count_interval(self, at: int, partitions: Floats, coverage: float) -> tuple[Floats, Floats]:
        low, high = self._interval(at, None, coverage)
        return low[partitions], high[partitions]


class BlindGuess:
    """Stands in for a crowd. It knows the present, and expects every place to fill a little."""

    def __init__(self, crowd: Crowd) -> None:
        self.venue, self.bases, self._now = crowd.venue, crowd.bases, crowd.data_time
        self._people = crowd.tally.populations

    def populations(self, at: int, partitions: Floats) -> Floats:
        return self._people[partitions] / (BLIND_WARNING if at > self._now else 1)

    def count_interval(self, at: int, partitions: Floats, _: float) -> tuple[Floats, Floats]:
        return (self.populations(at, partitions),) * 2


class World:
    def __init__(self, folder: Path) -> None:
        self.venue, self.flows, _ = read_case(folder)
        timetable = folder / "events.csv"
        self.events = read_events(timetable, self.venue) if timetable.exists() else ()
        step = json.loads((folder / "world.json").read_text())["reportInterval"]
        self.within = 2 * MINUTE if step < 60 else 15 * MINUTE
        truth = pl.read_csv(folder / "truth/populations.csv").pivot("partition", index="time")
        known_at = truth["time"].to_numpy()
        self.times = np.arange(known_at[0], known_at[-1] + 1, step)
        self.densities = {
            index: np.interp(self.times, known_at, truth[id_]) / self.venue.areas[index]
            for index, id_ in enumerate(self.venue.partition_ids)
            if id_ in truth.columns
        }
        highest = max(densities.max() for densities in self.densities.values())
        self.limits = [share * highest for share in LIMITS]

    def score(self, confidence: float, scores: dict[str, tuple[Score, ...]]) -> None:
        """Each rival's watches are shown the reports one after another, as a server's are."""
        rule = partial(AlertRule, within=self.within, confidence=confidence)
        watches = {key: AlertWatch(rule(density=key[1])) for key in product(scores, self.limits)}
        statuses = defaultdict(lambda: [None] * len(self.times))
        tally = Tally.empty(replace(self.venue, model=Model.FLOW))
        for step, time in enumerate((self.times * SECOND).tolist()):
            tally = tally.advanced(self.flows.between(tally.time, time))
            crowd = Crowd(tally, events=self.events, horizon=self.within)
            crowds = {name: RIVALS[name](crowd) for name in scores}
            for (name, limit), watch in watches.items():
                for alert in watch.review(crowds[name], time):
                    statuses[name, limit, alert.subject.partition][step] = alert.status
        for (name, limit), (index, densities) in product(watches, self.densities.items()):
            for score in scores[name]:
                own = statuses[name, limit, index]
                score.add(self.times, densities > limit, own, self.within / SECOND)


RIVALS = {"flow": SharedForecast, "blind": BlindGuess}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.alerts", description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="worlds, or folders of worlds")
    parser.add_argument("--confidence", type=float, default=AlertRule().confidence)
    options = parser.parse_args()
    totals = {name: Score() for name in RIVALS}
    print(f"{'':28}{Score.HEADING}")
    for facts in (file for each in options.folders for file in sorted(each.rglob("world.json"))):
        scores = {name: (Score(), total) for name, total in totals.items()}
        World(facts.parent).score(options.confidence, scores)
        for name, (score, _) in scores.items():
            print(f"{facts.parent.name:22}{name:6}{score}", flush=True)
    for name, total in totals.items():
        print(f"{'all':22}{name:6}{total}")


if __name__ == "__main__":
    main()
