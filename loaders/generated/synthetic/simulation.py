"""Poisson flows through a venue's doors, of people who are really there."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Indices, Ints
from crowdmodel.instants import Millis
from crowdmodel.reports import FlowReports
from crowdmodel.venue import Venue

_PEOPLE_OUTSIDE = 1e12


class Counters(NamedTuple):
    """The doors that people pass, with a row for each."""

    doors: Indices
    rates: Floats
    """(doors, 2): λ, forward and backward."""
    next_times: Ints
    intervals: Ints


class Moment(NamedTuple):
    time: Millis
    flows: FlowReports
    populations: Floats
    """After those flows."""


def simulate(
    venue: Venue,
    populations: Floats,
    counters: Counters,
    until: Millis,
    random: np.random.Generator,
) -> Iterator[Moment]:
    """Each time at which some counters report, up to and including `until`."""
    people = np.append(populations, _PEOPLE_OUTSIDE)
    next_times = counters.next_times.copy()
    while (time := int(next_times.min(initial=until + 1))) <= until:
        due = np.flatnonzero(next_times == time)
        next_times[due] += counters.intervals[due]
        doors = counters.doors[due]
        sides = venue.door_sides[doors] % len(people)
        sources, targets = sides.ravel(), sides[:, ::-1].ravel()
        moved = _as_many_as_can(
            random.poisson(counters.rates[due].ravel()), sources, people, random
        )
        people = people + np.bincount(targets, moved, len(people))
        people -= np.bincount(sources, moved, len(people))
        figures = np.full((len(doors), len(FlowReports.COLUMNS)), np.nan)
        flows = FlowReports(venue.door_ids, doors, np.full(len(doors), time), figures)
        flows.counts[:] = moved.reshape(-1, 2)
        yield Moment(time, flows, people[:-1])


def _as_many_as_can(
    wanted: Ints, sources: Indices, people: Floats, random: np.random.Generator
) -> Ints:
    """Where more want to leave than are there, those there take a random choice of the places."""
    leaving = np.bincount(sources, wanted, len(people))
    scarce = np.flatnonzero((leaving > people)[sources])
    places = random.permutation(np.repeat(scarce, wanted[scarce]))
    places = places[np.argsort(sources[places], kind="stable")]
    origins = sources[places]
    rank = np.arange(1, len(places) + 1) - np.searchsorted(origins, origins)
    return wanted - np.bincount(places[rank > people[origins]], minlength=len(wanted))
