"""What the demo's counters report.

The reports are a pure function of the time and the seed. So the terminal is full from the first
moment, nothing drifts however long it runs, and a restart continues where it was.
"""

from functools import lru_cache
from itertools import chain

import numpy as np

from crowdmodel.arrays import Ints
from crowdmodel.instants import MINUTE, SECOND, Millis
from crowdmodel.reports import FlowReports, PopulationReports
from loaders.generated.demo.drawing import BUSY_COUNTER
from loaders.generated.demo.editions import demo_venue
from loaders.generated.demo.habits import LONGEST_STAY
from loaders.generated.demo.itineraries import WAVE, arriving, departing
from loaders.generated.demo.walking import crossings

REPORT_INTERVAL: Millis = BUSY_COUNTER * SECOND
"""Every report is stamped with a multiple of this."""

_HISTORY: Millis = 30 * MINUTE

_OVERLAP: Millis = 20 * MINUTE
"""A wave is simulated with so much of its neighbours, whose passengers are in the same queues.
That is enough, because waves meet when demand is low and the queues have settled."""

_HEAD_COUNT_INTERVAL: Millis = 10 * MINUTE
"""A multiple of every counter's interval, so that head counts and flows agree."""


def demo_reports(
    until: Millis, *, after: Millis | None = None, seed: int = 0
) -> tuple[FlowReports, PopulationReports]:
    """The reports stamped later than `after`, up to and including `until`.

    They reach back no further than a head count of 30 to 40 minutes before `until`, which is all
    that the populations need however long ago `after` was.
    """
    before_history = (until - _HISTORY) // _HEAD_COUNT_INTERVAL * _HEAD_COUNT_INTERVAL - 1
    after = before_history if after is None else min(max(after, before_history), until)
    waves = range((after - LONGEST_STAY) // WAVE, until // WAVE + 1)
    seen = np.concatenate([_crossings_of(wave, seed) for wave in waves])
    return _flows(seen, after, until), _head_counts(seen, after, until)


@lru_cache(maxsize=(LONGEST_STAY + _HISTORY + _HEAD_COUNT_INTERVAL) // WAVE + 2)
def _crossings_of(wave: int, seed: int) -> Ints:
    """Rows of time, door and direction, for everyone who enters during one wave of demand."""
    start, end = wave * WAVE, (wave + 1) * WAVE
    passengers = chain(departing(start, end, seed), arriving(start, end, seed))
    others = chain(departing(start - _OVERLAP, start, seed), departing(end, end + _OVERLAP, seed))
    rows = np.fromiter(chain.from_iterable(crossings(passengers, others)), np.float64)
    seen: Ints = (rows.reshape(-1, 3) * (SECOND, 1, 1)).astype(np.int64)
    return seen


def _flows(seen: Ints, after: Millis, until: Millis) -> FlowReports:
    venue = demo_venue()
    intervals = (venue.report_intervals * SECOND).astype(np.int64)
    seen = seen[(seen[:, 0] > after - intervals.max()) & (seen[:, 0] <= until)]
    batches = []
    for door, interval in enumerate(intervals.tolist()):
        times = _multiples(interval, after, until)
        counts = np.full((len(times), len(FlowReports.COLUMNS)), np.nan)
        for direction in (0, 1):
            crossed = np.sort(seen[(seen[:, 1] == door) & (seen[:, 2] == direction), 0])
            so_far, before = np.searchsorted(crossed, [times, times - interval], side="right")
            counts[:, direction] = so_far - before
        places = np.full(len(times), door, dtype=np.int32)
        batches.append(FlowReports(venue.door_ids, places, times, counts))
    return FlowReports.joined(batches).merged()


def _head_counts(seen: Ints, after: Millis, until: Millis) -> PopulationReports:
    venue = demo_venue()
    places = np.arange(len(venue.partitions), dtype=np.int32)
    batches = []
    for time in _multiples(_HEAD_COUNT_INTERVAL, after, until):
        _, door, direction = seen[seen[:, 0] <= time].T
        counts = np.zeros(len(places) + 1)  # the last is the outside
        np.add.at(counts, venue.door_sides[door, 1 - direction], 1)
        np.subtract.at(counts, venue.door_sides[door, direction], 1)
        times = np.full(len(places), time)
        batches.append(PopulationReports(venue.partition_ids, places, times, counts[:-1, None]))
    return PopulationReports.joined(batches)


def _multiples(interval: Millis, after: Millis, until: Millis) -> Ints:
    return np.arange(after // interval + 1, until // interval + 1, dtype=np.int64) * interval
