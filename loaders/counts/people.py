"""Files with a row for each person."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from crowdmodel.instants import SECOND, Millis
from loaders.counts.reading import CountReading
from loaders.counts.series import Series


def with_people_summed(of_table: Iterable[Series], reading: CountReading) -> Iterator[Series]:
    """The people of one time, or of one `interval`, are added up. Other series stay as they are.

    Each table is summed by itself, so the rows that two exports share are counted once.
    """
    # A counter has several series if its name or its direction is spelt in several ways.
    counters: dict[tuple[int, int, str], list[Series]] = defaultdict(list)
    for series in of_table:
        if series.is_per_person:
            counters[series.place, series.figure, series.counter].append(series)
        else:
            yield series
    step = max(round((reading.interval or 0) * SECOND), 1)
    yield from (_summed(parts, step) for parts in counters.values())


def _summed(parts: Sequence[Series], step: Millis) -> Series:
    lines, times, values, moved, blank = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("lines", "times", "values", "moved", "blank")
    )
    ends = -(-times // step) * step
    # A time that the clocks skipped stays apart, to be added to the true one of the same instant.
    _, firsts, at = np.unique(2 * ends + moved, return_index=True, return_inverse=True)
    counted = np.bincount(at, ~np.isnan(values)) > 0
    return replace(
        parts[0],
        lines=lines[firsts],
        times=ends[firsts],
        values=np.where(counted, np.bincount(at, np.nan_to_num(values)), np.nan),
        moved=moved[firsts],
        blank=blank[firsts] & ~counted,
    )
