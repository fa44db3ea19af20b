"""The zeros that an export has left out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crowdmodel.arrays import Ints, number_runs
from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.instants import DAY, HOUR, SECOND, Millis, to_datetime
from crowdmodel.venue.plan import Door, Partition
from loaders.counts.reading import CountReading
from loaders.counts.series import Series
from loaders.tables.times.instants import common_step

MAX_ZEROS = 20_000_000


@dataclass
class Zeros:
    """Fills every counter's gaps, from the first time in the file to the last."""

    reading: CountReading
    start: Millis
    end: Millis
    usual_gap: Millis | None
    filled: int = 0

    @classmethod
    def among(cls, series: Sequence[Series], reading: CountReading) -> "Zeros":
        times = [np.unique(each.times) for each in series]
        return cls(
            reading,
            min(int(each[0]) for each in times),
            max(int(each[-1]) for each in times),
            common_step(np.concatenate([np.diff(each) for each in times])),
        )

    def missing_from(self, times: Ints, place: Door | Partition) -> Ints:
        """The times at which a counter with these, ascending, must have counted nobody."""
        interval = self._interval(place)
        # One interval beyond each end, so that the ends are gaps like any other.
        before = times[0] - ((times[0] - self.start) // interval + 1) * interval
        after = times[-1] + ((self.end - times[-1]) // interval + 1) * interval
        edges = np.r_[before, times, after]
        gaps = np.diff(edges)
        sizes = np.maximum((gaps + interval // 2) // interval - 1, 0)
        silences = sizes * interval
        if self.reading.outage_after is not None:
            sizes[silences > self.reading.outage_after * HOUR] = 0
        elif silences.max() >= max(DAY, 24 * interval):
            since = to_datetime(edges[np.argmax(silences)])
            self.reading.notes.warn(
                "a day or more was filled with zeros; if the counter was down, give --outage-after",
                f"{place.id} from {since:%Y-%m-%d}",
            )
        self.filled += int(sizes.sum())
        if self.filled > MAX_ZEROS:
            raise LimitExceededError(
                f"the gaps would take more than the limit of {MAX_ZEROS:,} zeros; "
                "check --interval, or give --outage-after"
            )
        gap, step = number_runs(sizes)
        missing: Ints = edges[gap] + (step + 1) * interval
        return missing

    def _interval(self, place: Door | Partition) -> Millis:
        stated = self.reading.interval or (isinstance(place, Door) and place.report_interval)
        if stated:
            return max(round(stated * SECOND), 1)
        if self.usual_gap is None:
            raise InvalidInputError(
                "the file does not show how often its counters report; give --interval SECONDS"
            )
        self.reading.notes.inferred(
            f"a report every {self.usual_gap / SECOND:g} s; if not, give --interval"
        )
        return self.usual_gap
