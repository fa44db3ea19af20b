"""The candidates for a forecast, and how they are weighed against each other.

No one of them wins everywhere, so each has a say by how it has lately done, for that partition
and that far ahead.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.forecast.flow.series import RecentSteps, Table
from crowdmodel.kernels import inlined, kernel

CANDIDATES = ("simulated", "unchanged", "recent", "typical", "usual")

_PRIOR_ERRORS = (0.7, 1.0, 1.1, 1.2, 0.9)
"""Against each other. They decide where the candidates now differ by more than they have erred."""

_DISAGREEMENT = 0.03
_LEAST_ERROR = 0.02
_UNFORESEEN = 0.3

_RECENT_SECONDS, _TYPICAL_SECONDS, _TYPICAL_SAMPLES = 120.0, 1800.0, 15

_LEVEL_SECONDS, _LEVEL_HALF_LIFE, _EXCESS_HALF_LIFE = 3600.0, 3 * 3600.0, 1800.0
_STEADYING_PEOPLE, _HIGHEST_LEVEL = 10.0, 3.0


class Baselines(NamedTuple):
    """What the simpler candidates know at the times that they start from: (starts, partitions)."""

    present: Table
    recent: Table
    """The mean of the last minutes."""
    typical: Table
    """The median of the last half hour."""
    level: Table
    """The last hour against the usual."""
    excess: Table
    """The present over the usual at that level."""

    @classmethod
    def at(cls, steps: Ints, series: RecentSteps, usual: Table) -> Baselines:
        """`usual` has a row for each step of the series."""
        people, step = series.populations, series.layout.step

        def sampled(table: Table, seconds: float, count: int) -> Table:
            spans = np.minimum(steps, max(seconds / step - 1, 1))
            back = np.round(spans * np.linspace(0, 1, count)[:, None]).astype(np.int64)
            samples: Table = table[steps - back]
            return samples

        recent = sampled(people, _RECENT_SECONDS, 4).mean(axis=0)
        typical = np.sort(sampled(people, _TYPICAL_SECONDS, _TYPICAL_SAMPLES), axis=0)
        seen, expected = (sampled(each, _LEVEL_SECONDS, 7).mean(axis=0) for each in (people, usual))
        level = np.nan_to_num((seen + _STEADYING_PEOPLE) / (expected + _STEADYING_PEOPLE), nan=1.0)
        level = np.minimum(level, _HIGHEST_LEVEL)
        excess = np.nan_to_num(people[steps] - level * usual[steps])
        return cls(people[steps], recent, typical[_TYPICAL_SAMPLES // 2].copy(), level, excess)

    def emptied(self) -> Baselines:
        nobody = np.zeros_like(self.present)
        return Baselines(nobody, nobody, nobody, self.level, nobody)


class Skill(NamedTuple):
    """How the candidates have done."""

    leads: Floats
    """Seconds ahead, ascending from 0."""
    errors: Table
    """(leads, candidates, partitions): mean absolute errors."""


class Curves(NamedTuple):
    """The (leads, partitions) forecasts that change over time."""

    simulated: Table
    usual: Table
    """NaN where nothing is usual."""
    effects: Table
    """The people that events and closures add to or take from the simulation. The candidates
    that know nothing of those are expected to err by as much more."""
    follows_events: Flags
    """By partition: whether `usual` is the one that knows of them instead."""


@kernel
def note_errors(
    start: Baselines, row: int, leads: Floats, curves: Curves, truth: Table, errors: Table
) -> None:
    """Add the absolute errors from one start to the (leads, candidates, partitions) `errors`."""
    for index in range(len(leads)):
        fading = _fading(leads[index])
        for partition in range(truth.shape[1]):
            guesses = _guesses(start, row, curves, index, partition, fading)
            for candidate in range(len(guesses)):
                error = abs(guesses[candidate] - truth[index, partition])
                errors[index, candidate, partition] += error


@kernel
def blend(
    start: Baselines, row: int, leads: Floats, curves: Curves, skill: Skill, blended: Table
) -> None:
    """The (leads, partitions) mean of the candidates, each weighted by its expected error⁻⁶."""
    knot = 0
    for index in range(len(leads)):
        while knot + 2 < len(skill.leads) and skill.leads[knot + 1] < leads[index]:
            knot += 1
        later = (leads[index] - skill.leads[knot]) / (skill.leads[knot + 1] - skill.leads[knot])
        fading, later = _fading(leads[index]), min(later, 1.0)
        for partition in range(blended.shape[1]):
            guesses = _guesses(start, row, curves, index, partition, fading)
            doubt = _LEAST_ERROR + _DISAGREEMENT * abs(guesses[0] - guesses[1])
            follows = curves.follows_events[partition]
            effects = abs(guesses[4] - guesses[1]) if follows else curves.effects[index, partition]
            total = weights = 0.0
            for candidate in range(len(guesses)):
                error = skill.errors[knot, candidate, partition] * (1 - later)
                error += skill.errors[knot + 1, candidate, partition] * later
                error += doubt * _PRIOR_ERRORS[candidate]
                error += _UNFORESEEN * effects * (candidate != (4 if follows else 0))
                weight = 1 / (error * error) ** 3
                is_known = not math.isnan(guesses[candidate])
                total += weight * guesses[candidate] if is_known else 0.0
                weights += weight if is_known else 0.0
            blended[index, partition] = total / weights


@inlined
def _fading(lead: float) -> tuple[float, float]:
    return 0.5 ** (lead / _LEVEL_HALF_LIFE), 0.5 ** (lead / _EXCESS_HALF_LIFE)


@inlined
def _guesses(
    start: Baselines,
    row: int,
    curves: Curves,
    index: int,
    partition: int,
    fading: tuple[float, float],
) -> tuple[float, ...]:
    """In the order of `CANDIDATES`."""
    level = 1 + (start.level[row, partition] - 1) * fading[0]
    usual = curves.usual[index, partition] * level + start.excess[row, partition] * fading[1]
    return (
        np.float64(curves.simulated[index, partition]),
        np.float64(start.present[row, partition]),
        np.float64(start.recent[row, partition]),
        np.float64(start.typical[row, partition]),
        0.0 if usual < 0 else usual,
    )
