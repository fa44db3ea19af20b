"""Forecasts from earlier steps, held against what then happened."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.forecast.flow.calibration import Calibration
from crowdmodel.forecast.flow.candidates import (
    CANDIDATES,
    Baselines,
    Curves,
    Skill,
    blend,
    note_errors,
)
from crowdmodel.forecast.flow.series import RecentSteps, Table
from crowdmodel.forecast.timeline import TICK

_LEADS = np.array([10, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200])
_FURTHEST = 86400.0
"""Seconds."""

_CELLS = 2**16
_FEWEST_STARTS, _MOST_STARTS = 12, 64
"""A large venue affords fewer."""

_ERROR_GROWTH = np.array([0.4, 0.5, 0.5, 0.4, 0.1])
"""By candidate: past the leads that could be tried, its error grows as this power of the lead."""

_LONG_AFTER = 2**40
"""A tick by which all that has stopped moves again. It is a multiple of the simulation's slots."""

_GOLDEN = (5**0.5 - 1) / 2


class Trial(NamedTuple):
    """One start, and the first of the leads as far as the present."""

    row: int
    leads: Floats
    curves: Curves
    truth: Table


class Hindcasts(NamedTuple):
    skill: Skill
    leads: Floats
    blended: Table
    truth: Table
    """Both (starts, leads, partitions), with NaN where a lead goes past the present."""

    @classmethod
    def of(cls, calibration: Calibration, usual: Table) -> Hindcasts:
        """`usual` has a row for each step of the series."""
        series, size = calibration.series, usual.shape[1]
        ahead = np.unique(np.maximum(_LEADS // series.layout.step, 1))
        ahead = ahead[ahead <= 0.55 * (len(series) - 1)]
        steps = _starts(series, int(ahead[0])) if len(ahead) else ahead
        start = Baselines.at(steps, series, usual)
        trials = [
            _trial(calibration, usual, row, step, ahead[step + ahead < len(series)])
            for row, step in enumerate(steps.tolist())
        ]
        errors = np.zeros((len(ahead), len(CANDIDATES), size), dtype=np.float32)
        tries = np.zeros(len(ahead), dtype=np.float32)
        for trial in trials:
            note_errors(start, *trial, errors)
            tries[: len(trial.leads)] += 1
        leads = (ahead * float(series.layout.step))[tries > 0]
        skill = _skill(leads, errors[tries > 0] / tries[tries > 0, None, None])
        blended, truth = np.full((2, len(trials), len(leads), size), np.nan, dtype=np.float32)
        for trial in trials:
            blend(start, trial.row, trial.leads, trial.curves, skill, blended[trial.row])
            truth[trial.row, : len(trial.leads)] = trial.truth
        return cls(skill, leads, blended, truth)


def _starts(series: RecentSteps, least_ahead: int) -> Ints:
    """Steps in which counters reported, spread unevenly so as not to fall in with a timetable."""
    reports = series.reports[:-least_ahead]
    steps = np.flatnonzero(reports >= max(0.25 * np.quantile(reports, 0.98), 1))
    columns = series.flows.shape[1] + series.populations.shape[1]
    count = min(max(_CELLS // columns, _FEWEST_STARTS), _MOST_STARTS)
    places = (np.arange(count) + np.arange(count) * _GOLDEN % 1) / count
    return np.unique(steps[(places * len(steps)).astype(np.int64)]) if len(steps) else steps


def _trial(calibration: Calibration, usual: Table, row: int, step: int, ahead: Ints) -> Trial:
    series, arrivals = calibration.series, calibration.arrivals
    leads = ahead * series.layout.step
    ticks, mean = np.arange(leads[-1] // TICK), arrivals.mean(step)
    starts = series.ends[step] + ticks * float(TICK)
    expected = arrivals.expected(step, ticks, mean, mean) + arrivals.of_events(
        starts, starts + TICK
    )
    is_open = np.ones(series.flows.shape[1], dtype=np.bool_)
    rates = calibration.service.ahead(ticks * float(TICK))
    # A door that is blocked now was not then.
    zones, _ = calibration.run(calibration.people_at(step), _LONG_AFTER, expected, rates, is_open)
    simulated = calibration.by_partition(zones[leads // TICK - 1], step)
    no_effects = np.zeros_like(simulated), np.zeros(simulated.shape[1], dtype=np.bool_)
    curves = Curves(simulated, usual[step + ahead], *no_effects)
    return Trial(row, leads.astype(np.float64), curves, series.populations[step + ahead])


def _skill(leads: Floats, errors: Table) -> Skill:
    """From a lead of 0 to leads that are too far to have been tried."""
    if not len(leads):
        leads, errors = np.array([60.0]), np.zeros((1, *errors.shape[1:]), dtype=np.float32)
    # Where nothing was usual yet, that candidate is taken to be as good as no change.
    errors = np.where(np.isnan(errors), errors[:, 1:2], errors)
    further = np.geomspace(leads[-1], _FURTHEST, 5)[1:]
    growth = (further[:, None] / leads[-1]) ** _ERROR_GROWTH
    table = np.concatenate([errors[:1], errors, errors[-1] * growth[:, :, None]], dtype=np.float32)
    return Skill(np.concatenate([[0.0], leads, further]), table)
