"""When each row of a table was stamped."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Indices, Ints
from crowdmodel.instants import DAY, SECOND, Millis, to_datetime
from loaders.tables.cells import Cells
from loaders.tables.faults import Rows
from loaders.tables.reading import TableReading
from loaders.tables.times import clock_changes
from loaders.tables.times.stamps import stamps_of

_FIRST, _LAST = 366 * DAY, 47_482 * DAY
"""From 1971, since a clock that was never set starts in 1970, until 2100."""


class Times(NamedTuple):
    instants: Ints
    valid: Flags
    moved: Flags
    """Stamped in an hour that the clocks skipped, so a true stamp may mean the same instant."""


def read_times(
    cells: Cells,
    rows: Rows,
    reading: TableReading,
    zone: tzinfo,
    *,
    series: Indices | Ints,
    matters: Flags,
    of_start: bool = False,
) -> Times:
    """`series` tells the rows of one counter or object. Only a row that `matters` must have a
    local time that exists exactly once: exports fill the skipped hour with blank rows.

    A span of time stands for its end, unless `of_start` is set.
    """
    stamps = stamps_of(cells, rows, reading, clock_changes.abbreviations(zone), of_start=of_start)
    wall = stamps["wall"].fill_null(0).to_numpy()
    valid = (wall >= _FIRST) & (wall < _LAST)
    rows.reject_values(cells, ~valid, "time", "is not a date and time from 1971 to 2099")
    if valid.any() and not (wall[valid] % DAY).any():
        message = "every time is midnight; if a column has the time of day, give --time-column"
        reading.notes.warn(message, rows.place)
    wall = np.where(valid, wall, _FIRST)

    before, after = (stamps["offset"].fill_null(0).to_numpy().copy() for _ in range(2))
    local = stamps["offset"].is_null().to_numpy()
    before[local], after[local] = clock_changes.offsets_at(wall[local], zone)
    if reading.latest is not None:
        future = valid & (wall - before > reading.latest)
        rows.reject_values(cells, future, "time", "lies in the future")
        valid &= ~future

    times = Times((wall - before)[cells.codes], valid[cells.codes], (before < after)[cells.codes])
    if not reading.keep_skipped_hour:
        times.valid[times.moved] = False
        advice = "give --keep-skipped-hour, or --timezone if the file's clock never changes"
        _reject(rows, times.moved & matters, wall[cells.codes], f"{zone} skipped", advice)
    if (before > after).any():
        row_wall, repeated = wall[cells.codes], (before > after)[cells.codes]
        stated = reading.repeated_hour
        second, unclear = clock_changes.second_passes(row_wall, repeated, series, stated)
        times.instants[second] += (before - after)[cells.codes[second]]
        times.valid[unclear] = False
        advice = "the file does not show which is meant: give --repeated-hour first or second"
        _reject(rows, unclear & matters, row_wall, f"{zone} repeated", advice)
    return times


def common_step(gaps: Ints) -> Millis | None:
    """The longest of the usual gaps of which nearly all gaps are multiples."""
    lengths, counts = np.unique((gaps + SECOND // 2) // SECOND * SECOND, return_counts=True)
    lengths, counts = lengths[lengths > 0], counts[lengths > 0]
    for step in np.sort(lengths[np.argsort(-counts, kind="stable")[:20]])[::-1]:
        if counts[lengths % step == 0].sum() >= 0.99 * counts.sum():
            return int(step)
    return None


def _reject(rows: Rows, wrong: Flags, wall: Ints, change: str, advice: str) -> None:
    for day in np.unique(wall[wrong] // DAY):
        when = f"{to_datetime(day * DAY):%Y-%m-%d}"
        cause = f"the clocks of {change} this hour on {when}; {advice}"
        rows.reject(wrong & (wall // DAY == day), cause)
