"""Files with a row for each person."""

from dataclasses import replace

import numpy as np

from crowdmodel.instants import SECOND
from loaders.counts.reading import CountReading
from loaders.counts.series import Series


def summed_people(series: Series, reading: CountReading) -> Series:
    """With the people of one time, or of one `interval`, added up. Other series stay as they are.

    Each table is summed by itself, so the rows that two exports share are counted once.
    """
    if not series.is_per_person:
        return series
    step = max(round((reading.interval or 0) * SECOND), 1)
    ends = -(-series.times // step) * step
    # A time that the clocks skipped stays apart, to be added to the true one of the same instant.
    _, firsts, at = np.unique(2 * ends + series.moved, return_index=True, return_inverse=True)
    counted = np.bincount(at, ~np.isnan(series.values)) > 0
    return replace(
        series,
        lines=series.lines[firsts],
        times=ends[firsts],
        values=np.where(counted, np.bincount(at, np.nan_to_num(series.values)), np.nan),
        moved=series.moved[firsts],
        blank=series.blank[firsts] & ~counted,
    )
