"""The populations of the last weeks, every five minutes, and what is usual at a time of day."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Ints
from crowdmodel.instants import DAY, MINUTE, Millis, to_datetime, to_millis

SAMPLE: Millis = 5 * MINUTE
SAMPLES_A_DAY = DAY // SAMPLE
KEPT_DAYS = 15

Samples = NDArray[np.float32]
"""(samples, partitions), with NaN where nothing is known."""

_SATURDAY = 5
_SAME_WEEKDAY, _SAME_KIND, _OTHER_KIND = 3.0, 1.0, 1e-6
"""The weight of an earlier day. Working days are of one kind, and weekends of the other."""


@dataclass(frozen=True, eq=False)
class DailyPopulations:
    """Samples and UTC days are numbered from the epoch. Later versions share its arrays."""

    days: Mapping[int, Samples] = field(default_factory=dict)
    """The finished ones."""
    today: Mapping[int, Samples] = field(default_factory=dict)
    """The running day's samples, each of one row."""

    def extended(self, numbers: Ints, samples: Samples, time: Millis) -> DailyPopulations:
        """With later samples, up to a new data time."""
        day = time // DAY
        running = {**self.today, **dict(zip(numbers.tolist(), samples, strict=True))}
        days = {number: each for number, each in self.days.items() if number >= day - KEPT_DAYS}
        for number in [number for number in running if number < day * SAMPLES_A_DAY]:
            (earlier, row), sample = divmod(number, SAMPLES_A_DAY), running.pop(number)
            if earlier >= day - KEPT_DAYS:
                if earlier not in days:
                    days[earlier] = np.full((SAMPLES_A_DAY, len(sample)), np.nan, np.float32)
                days[earlier][row] = sample
        # Copied, or one row would keep a whole load's samples in memory.
        new = {number: running[number].copy() for number in running.keys() - self.today.keys()}
        return DailyPopulations(days, running | new)

    def usual(self, first: int, count: int, size: int, zone: ZoneInfo) -> Samples:
        """From sample `first` on: the mean of earlier days at the same local times."""
        sums, weights = np.zeros((2, count, size), dtype=np.float32)
        local = to_datetime(first * SAMPLE).astimezone(zone)
        for back in range(1, KEPT_DAYS + 1):
            earlier = local - timedelta(days=back)
            samples = self._between(to_millis(earlier) // SAMPLE, count, size)
            if samples is not None:
                weight = np.float32(_likeness(earlier.weekday(), local.weekday()))
                weights += weight * ~np.isnan(samples)
                sums += weight * np.nan_to_num(samples, copy=False)
        with np.errstate(invalid="ignore"):
            return sums / weights

    def _between(self, first: int, count: int, size: int) -> Samples | None:
        day, row = divmod(first, SAMPLES_A_DAY)
        if row + count <= SAMPLES_A_DAY and day in self.days:
            return self.days[day][row : row + count].copy()
        found = {row: each for row in range(count) if (each := self._at(first + row)) is not None}
        if not found:
            return None
        samples = np.full((count, size), np.nan, dtype=np.float32)
        samples[list(found)] = list(found.values())
        return samples

    def _at(self, number: int) -> Samples | None:
        day = self.days.get(number // SAMPLES_A_DAY)
        return self.today.get(number) if day is None else day[number % SAMPLES_A_DAY]


def _likeness(weekday: int, other: int) -> float:
    if weekday == other:
        return _SAME_WEEKDAY
    return _SAME_KIND if (weekday >= _SATURDAY) == (other >= _SATURDAY) else _OTHER_KIND
