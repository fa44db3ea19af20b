"""The people expected to come in by each of the simulation's sources."""

from collections.abc import Mapping, Sequence

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.forecast.flow.events import Observations, Responses, Timetable, lags_for
from crowdmodel.forecast.flow.series import RecentSteps
from crowdmodel.forecast.timeline import TICK
from crowdmodel.instants import SECOND
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.populations.tally import Tally
from crowdmodel.reports.history import SLOT

_SLOWEST_FADING = 1800.0
"""Seconds in which an excess halves."""

_REMEMBERED_STEPS = 32
_EARLIEST, _LATEST = 120.0, 1800.0
"""Seconds before and after an event in which its people may come in."""

_ALIGHTING = 60.0
"""Seconds in which the people of an arrival come in, until one has been seen."""

_LEARNT_SLOTS = 7 * 48


class Arrivals:
    """In people a second: a base, plus the latest excess over it, fading, plus the events'.

    The excess is smoothed and fades as the door's own counts suggest: they are taken for an
    autoregression of order 1 that is seen through noise.
    """

    def __init__(
        self,
        tally: Tally,
        ledger: FlowLedger,
        series: RecentSteps,
        sources: Ints,
        timetables: Mapping[int, Sequence[Timetable]],
    ) -> None:
        self._series, self._count, self._step = series, len(sources), series.layout.step
        self._responses: list[tuple[Ints, Responses]] = []
        rates = series.flows[:, sources].astype(np.float64) / self._step
        plans = ledger.layout.arcs[sources]
        for partition, own in timetables.items():
            from_outside = plans["tail"] == len(ledger.layout.zones)
            columns = np.flatnonzero(from_outside & (plans["head_partition"] == partition))
            if len(columns):
                seen = _observations(tally, series, sources[columns], rates[:, columns])
                self._responses.append((columns, _fit(own, seen, self._step)))
        of_events = self.of_events(series.ends - self._step, series.ends)
        explained = of_events.sum(axis=0) / np.maximum(rates.sum(axis=0), 1e-9)
        self.part_without_events: Floats = 1 - np.minimum(explained, 1)
        rates -= of_events

        # A door that reports less often than others has not told of the last steps yet.
        is_told = series.ends[:, None] < ledger.state.arcs["heard_at"][sources] + self._step / 2
        told = np.maximum(is_told.cumsum(axis=0), 1)
        self._means = np.maximum((rates * is_told).cumsum(axis=0) / told, 0.0)
        self._rates = np.where(is_told, rates, self._means)
        self._fading, self._gain = _autoregression(self._rates - self._means[-1], self._step)

    @property
    def has_events(self) -> bool:
        return bool(self._responses)

    def mean(self, step: int) -> Floats:
        """By source: the rate without events in the steps up to this one."""
        mean: Floats = self._means[step]
        return mean

    def expected(self, step: int, ticks: Ints, base: Floats, base_then: Floats) -> Floats:
        """(ticks, sources), without events: in the ticks after a step, given the base in those
        ticks and at that step."""
        back = np.arange(min(step + 1, _REMEMBERED_STEPS))
        weights = self._gain * ((1 - self._gain) * self._fading) ** back[:, None]
        excess = (weights * (self._rates[step - back] - base_then)).sum(axis=0)
        steps_later = (ticks[:, None] + 0.5) * TICK / self._step + 0.5
        expected: Floats = np.maximum(base + excess * self._fading**steps_later, 0.0)
        return expected

    def of_events(self, starts: Floats, ends: Floats) -> Floats:
        """(spans, sources)."""
        rates = np.zeros((len(starts), self._count))
        for columns, responses in self._responses:
            rates[:, columns] = responses.between(starts, ends)
        return rates


def _autoregression(deviations: Floats, step: int) -> tuple[Floats, Floats]:
    """By column: what is left of an excess after a step, and the steady Kalman gain."""
    size = len(deviations)
    c0, c1, c2, c3 = (
        (deviations[lag:] * deviations[: max(size - lag, 0)]).sum(axis=0) / size + 1e-12
        for lag in range(4)
    )
    is_real = (c1 > c0 / np.sqrt(size)) & (c1 + c2 > 0)
    fading = np.where(is_real, (c2 + c3) / np.where(is_real, c1 + c2, 1), 0.0)
    fading = np.clip(np.maximum(fading, is_real * c1 / c0), 1e-6, 0.5 ** (step / _SLOWEST_FADING))
    signal = np.clip(c1 / fading, 0.0, c0) * is_real
    noise, change = c0 - signal + 1e-15, signal * (1 - fading**2)
    half = (change - noise * (1 - fading**2)) / 2
    variance = half + np.sqrt(half**2 + change * noise)
    return fading, variance / (variance + noise)


def _observations(tally: Tally, series: RecentSteps, arcs: Ints, rates: Floats) -> Observations:
    """The recent steps, and before them the half hours."""
    step, seconds = series.layout.step, SLOT // SECOND
    end = int(series.ends[0] - step) // seconds
    slots = [(slot, tally.history.slots.of(slot)) for slot in range(end - _LEARNT_SLOTS, end)]
    kept = [(slot, means.ravel()[arcs]) for slot, means in slots if means is not None]
    earlier = np.array([means for _, means in kept]).reshape(-1, len(arcs))
    earlier = np.nan_to_num(earlier / tally.report_intervals[arcs // 2])
    starts = np.array([slot * seconds for slot, _ in kept], dtype=np.float64)
    return Observations(
        np.concatenate([starts, series.ends - step]),
        np.concatenate([starts + seconds, series.ends]),
        np.concatenate([earlier, rates]),
    )


def _fit(timetables: Sequence[Timetable], seen: Observations, step: int) -> Responses:
    lags = lags_for(step, max(_EARLIEST, step), _LATEST)
    doors = seen.means.shape[1]
    alighting = np.diff(np.clip(lags, 0, _ALIGHTING)) / np.diff(lags) / _ALIGHTING / doors
    assumed = np.concatenate(
        [alighting * each.people * (not each.is_departure) for each in timetables]
    )
    return Responses.fitted(timetables, lags, seen, np.tile(assumed[:, None], doors))
