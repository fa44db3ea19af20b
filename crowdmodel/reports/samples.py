"""Past populations and waits, summed up by the quarter hour and by longer periods."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta, tzinfo
from enum import Enum
from typing import NamedTuple, Self

import numpy as np

from crowdmodel.instants import HOUR, MINUTE, Millis, to_datetime, to_millis
from crowdmodel.reports.batches import _Reports
from crowdmodel.venue import Venue

QUARTER_HOUR: Millis = 15 * MINUTE


class Period(Enum):
    """Hours and days are those of the venue's clock."""

    QUARTER_HOUR = "quarter-hour"
    HOUR = "hour"
    DAY = "day"

    def around(self, instant: Millis, zone: tzinfo) -> tuple[Millis, Millis]:
        """The start and the end of the period that holds an instant."""
        local = to_datetime(instant).astimezone(zone)
        if self is Period.DAY:
            midnight = datetime.combine(local.date(), time(), zone)
            return to_millis(midnight), to_millis(midnight + timedelta(days=1))
        length = HOUR if self is Period.HOUR else QUARTER_HOUR
        offset = (local.utcoffset() or timedelta()) // timedelta(milliseconds=1)
        start = instant - (instant + offset) % length
        return start, start + length


class PeriodSummary(NamedTuple):
    """One partition's people, and its wait in seconds if it is a queue that moved."""

    start: Millis
    end: Millis
    mean: float
    peak: float
    wait: float | None
    peak_wait: float | None
    quarters: int
    """How many quarter hours of the period have a sample."""


class PopulationSamples(_Reports):
    """The mean and the peak of a partition's figures at the whole minutes of a quarter hour.

    `time` is the start of the quarter hour. The waits are in seconds, and NaN where there is no
    queue or it never moved.
    """

    KIND = "partition"
    COLUMNS = ("mean", "peak", "wait", "peakWait")

    def within(self, venue: Venue) -> Self:
        """The same rows, with `place` an index into the venue's partitions."""
        return self._renumbered(venue.partition_ids, venue.partition_indices)

    def summaries(self, period: Period, zone: tzinfo) -> Iterator[PeriodSummary]:
        """Of the samples of one partition, which are in order of time."""
        first = 0
        while first < len(self):
            start, end = period.around(int(self.time[first]), zone)
            last = int(self.time.searchsorted(end))
            means, peaks, waits, peak_waits = self.figures[first:last].T
            moved = ~np.isnan(waits)
            wait = float(waits[moved].mean()) if moved.any() else None
            peak_wait = float(peak_waits[moved].max()) if moved.any() else None
            mean, peak = float(means.mean()), float(peaks.max())
            yield PeriodSummary(start, end, mean, peak, wait, peak_wait, last - first)
            first = last


def quarter_start(instant: Millis) -> Millis:
    return instant - instant % QUARTER_HOUR
