"""How far the true population may lie from the one given."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.forecast.flow.hindcasts import Hindcasts

_LEVEL_POWER = 0.6
"""Errors grow with the population: faster than Poisson's root, as crowds come in groups."""

_PRIOR_TRIES, _PRIOR_ERROR, _PRIOR_SECONDS = 1.0, 0.8, 300.0
"""Until forecasts have been tried, the scaled error this far ahead is taken to be so large."""

_OPTIMISM = 1.25
"""The trials are of the very steps that the model has learnt from."""

_SHAPE_SAMPLES = 4000
_TAIL = np.log(np.linspace(0.01, 0.99, 50))
_LAPLACE = np.concatenate([_TAIL, -_TAIL[::-1]])
"""The shape of the errors, until enough have been seen."""


class ForecastErrors(NamedTuple):
    """The forecast's errors, as the hindcasts showed them."""

    leads: Floats
    errors: Floats
    """(leads, partitions): the mean absolute error, over `_scale` of the population."""
    shape: Floats
    """Ascending: truth minus forecast, in such mean errors."""

    @classmethod
    def untried(cls, partitions: int) -> ForecastErrors:
        return cls(np.array([_PRIOR_SECONDS]), np.full((1, partitions), _PRIOR_ERROR), _LAPLACE)

    @classmethod
    def of(cls, hindcasts: Hindcasts) -> ForecastErrors:
        leads, blended = hindcasts.leads, hindcasts.blended.astype(np.float64)
        if not len(leads):
            return cls.untried(blended.shape[2])
        scales, misses = _scale(blended), hindcasts.truth - blended
        # An empty night, in which every forecast is right, says nothing about the day.
        weights = np.nan_to_num(np.minimum(blended + hindcasts.truth, 1))
        prior = _PRIOR_TRIES * _PRIOR_ERROR * np.sqrt(np.minimum(leads / _PRIOR_SECONDS, 1))
        sums = np.nansum(np.abs(misses) * weights, axis=0) + prior[:, None]
        errors = _OPTIMISM * sums / (np.nansum(scales * weights, axis=0) + _PRIOR_TRIES)
        seen = (misses / scales / errors)[weights >= 1]
        shape = np.sort(np.concatenate([seen[:: 1 + len(seen) // _SHAPE_SAMPLES], _LAPLACE]))
        return cls(leads, errors.astype(np.float64), shape)

    def error(self, lead: float, populations: Floats, partitions: Ints) -> Floats:
        """The expected absolute error of these partitions' forecasts."""
        leads, errors = self.leads, self.errors[:, partitions]
        if lead <= leads[0]:
            scaled = errors[0] * np.sqrt(max(lead, 0) / leads[0])
        elif lead >= leads[-1]:
            scaled = errors[-1] * min((lead / leads[-1]) ** 0.3, 3.0)
        else:
            knot = int(leads.searchsorted(lead))
            later = (lead - leads[knot - 1]) / (leads[knot] - leads[knot - 1])
            scaled = errors[knot - 1] + later * (errors[knot] - errors[knot - 1])
        error: Floats = scaled * _scale(populations)
        return error

    def bounds(self, coverage: float) -> tuple[float, float]:
        """In expected errors, below and above the forecast."""
        low, high = np.quantile(self.shape, [(1 - coverage) / 2, (1 + coverage) / 2])
        return max(-float(low), 0.0), max(float(high), 0.0)


def _scale(populations: Floats) -> Floats:
    scale: Floats = (1 + populations) ** _LEVEL_POWER
    return scale
