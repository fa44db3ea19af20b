"""A venue's reports up to now, and the simulated true future that no forecast may see."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np

from benchmarks.measuring import read_case
from crowdmodel.crowd import DEFAULT_HORIZON, Crowd
from crowdmodel.instants import HOUR, NEVER, SECOND, Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.routing import Router
from crowdmodel.venue import Venue
from loaders.generated.synthetic import synthetic_venue
from loaders.generated.synthetic.crowd import START, synthetic_crowd
from loaders.generated.synthetic.simulation import Counters, Moment, simulate

_PAST_UNIT_INTERVALS = 60
"""Then every counter has over ten reports, and all have just reported."""


class Setting(NamedTuple):
    """The paper's parameters, with its defaults."""

    distance: int = 1300
    unit_interval: int = 10
    floors: int = 5
    most_people: int = 600


class World:
    def __init__(self, tally: Tally, future: Iterable[Moment]) -> None:
        self.tally, self.venue, self.now = tally, tally.venue, tally.time
        self.router = Router(self.venue)
        self._future = list(future)
        self.times = [self.now, *(moment.time for moment in self._future)]
        self.populations = np.array([tally.populations, *(m.populations for m in self._future)])
        # Seen from the end of the future, all of it is known past, and nothing is forecast.
        places = np.arange(len(self.venue.partitions), dtype=np.int32)
        ends = np.full(len(places), self.times[-1] + 1)
        last = PopulationReports(self.venue.partition_ids, places, ends, self.populations[-1:].T)
        hindsight = Tally.empty(self.venue).advanced(head_counts=last)
        self.truth = Crowd(hindsight, horizon=0, past=(self.times, self.populations))

    def caught_up(self, tally: Tally, time: Millis) -> Tally:
        """With the further reports that have come by this time."""
        first, end = (bisect_right(self.times, each) - 1 for each in (tally.time, time))
        return tally.advanced(FlowReports.joined(each.flows for each in self._future[first:end]))


def synthetic_world(setting: Setting, seed: int) -> World:
    venue = synthetic_venue(setting.floors, unit_interval=setting.unit_interval, seed=seed)
    return with_synthetic_crowd(venue, setting, seed)


def with_synthetic_crowd(
    venue: Venue, setting: Setting, seed: int, future: Millis = DEFAULT_HORIZON
) -> World:
    """One simulation, cut in two. The forecast must estimate the rates that drive it."""
    past = _PAST_UNIT_INTERVALS * setting.unit_interval * SECOND
    head_counts, simulation = synthetic_crowd(venue, setting.most_people, past + future, seed)
    moments = list(simulation)
    known = [moment.flows for moment in moments if moment.time <= START + past]
    tally = Tally.empty(venue).advanced(FlowReports.joined(known), head_counts)
    return World(tally, moments[len(known) :])


def world_of_folder(folder: Path, seed: int) -> World:
    """Its future is Poisson flows at the mean of each door's last hour.

    A folder without flows gets the synthetic crowd.
    """
    venue, flows, head_counts = read_case(folder)
    venue = _without_restrictions(venue)
    if not len(flows):
        random, unit = Random(seed), Setting().unit_interval
        doors = (replace(each, report_interval=unit * random.randint(1, 5)) for each in venue.doors)
        return with_synthetic_crowd(replace(venue, doors=tuple(doors)), Setting(), seed)
    tally = Tally.empty(venue).advanced(flows, head_counts)
    counters, until = _counters(tally, flows.within(venue)), tally.time + DEFAULT_HORIZON
    return World(
        tally, simulate(venue, tally.populations, counters, until, np.random.default_rng(seed))
    )


def _without_restrictions(venue: Venue) -> Venue:
    """The paper compares on two-way doors that are always open, since a GTG has no others."""
    open_to_all: dict[str, Any] = {"staff_only": False, "opening_hours": None}
    return replace(
        venue,
        partitions=tuple(replace(each, **open_to_all) for each in venue.partitions),
        doors=tuple(replace(each, oneway=False, **open_to_all) for each in venue.doors),
        closures=(),
        empty_at=None,
    )


def _counters(tally: Tally, flows: FlowReports) -> Counters:
    seconds, last_times = Crowd(tally).report_intervals, tally.history.last_times
    doors = np.flatnonzero((last_times != NEVER) & ~np.isnan(seconds)).astype(np.int32)
    intervals = np.maximum(np.round(seconds[doors]), 1).astype(np.int64) * SECOND
    lasts = last_times[doors] // SECOND * SECOND
    next_times = (tally.time + intervals - (tally.time - lasts) % intervals).astype(np.int64)
    recent = flows[flows.time >= last_times[flows.place] - HOUR]
    sums, reports = np.zeros((2, len(seconds), 2))
    np.add.at(sums, recent.place, np.nan_to_num(recent.counts))
    np.add.at(reports, recent.place, ~np.isnan(recent.counts))
    return Counters(doors, (sums / np.maximum(reports, 1))[doors], next_times, intervals)
