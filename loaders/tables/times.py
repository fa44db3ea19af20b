"""When each row of a table was stamped."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Indices, Ints
from crowdmodel.instants import DAY, to_datetime
from loaders.tables import clock_changes
from loaders.tables.cells import Cells
from loaders.tables.dates import looks_dated
from loaders.tables.faults import Rows
from loaders.tables.header import DATE_HEADINGS, TIME_HEADINGS, Header
from loaders.tables.reading import TableReading
from loaders.tables.stamps import dates_with_clocks, spelled_dates, stamps_of

_HOUR_HEADINGS = ("hour", "hourofday", "hourday", "stunde")
_CLOCK_ALONE = re.compile(r"((1899-12-3.|190[04]-01-01) )?\d\d?:\d\d.*")
_FIRST, _LAST = 366 * DAY, 47_482 * DAY
"""From 1971, since a clock that was never set starts in 1970, until 2100."""


class Times(NamedTuple):
    instants: Ints
    valid: Flags
    moved: Flags
    """Stamped in an hour that the clocks skipped, so a true stamp may mean the same instant."""


@dataclass(frozen=True)
class TimeColumns:
    dates: tuple[int, ...]
    """The whole stamp, or its date, or the parts of its date."""
    clock: int | None

    @classmethod
    def find(cls, header: Header, reading: TableReading) -> TimeColumns:
        """By flag, else by heading, else by what the first rows hold."""
        time = header.find(reading.time_column, "--time-column", TIME_HEADINGS)
        clocks = _columns_holding(header, lambda cell: bool(_CLOCK_ALONE.fullmatch(cell)))
        dated = [each for each in _columns_holding(header, looks_dated) if each not in clocks]
        dates = tuple(header.stated(name, "--date-column") for name in reading.date_columns)
        if not dates and time not in dated:
            date = header.find(None, "--date-column", DATE_HEADINGS)
            if date is None and len(dated) == 1 and (time is None or time in clocks):
                date = dated[0]
            dates = () if date is None or date == time else (date,)
        if not dates:
            if time is None:
                raise header.lacks("column that clearly holds the time", "give --time-column")
            dates, time = (time,), None
        if time is None and dates[0] not in _columns_holding(header, _has_time_of_day):
            time = header.find(None, "--time-column", _HOUR_HEADINGS)
            if time is None and len(clocks) == 1 and clocks[0] not in dates:
                time = clocks[0]
        return cls(dates, time)

    @property
    def columns(self) -> tuple[int, ...]:
        return self.dates if self.clock is None else (*self.dates, self.clock)

    def zone(self, header: Header, reading: TableReading, venue_zone: tzinfo) -> tzinfo:
        if reading.timezone is not None:
            return clock_changes.zone_named(reading.timezone)
        headings = " ".join(header.names[column] for column in self.columns)
        return clock_changes.zone_in_heading(headings) or venue_zone

    def cells(self, rows: Rows) -> Cells:
        dates = Cells.joined([rows.columns[column] for column in self.dates], "/")
        dates = spelled_dates(dates.tidied())
        if self.clock is None:
            return dates
        return dates_with_clocks(dates, rows.columns[self.clock].tidied())


def read_times(
    cells: Cells,
    rows: Rows,
    reading: TableReading,
    zone: tzinfo,
    *,
    series: Indices | Ints,
    matters: Flags,
) -> Times:
    """`series` tells the rows of one counter or object. Only a row that `matters` must have a
    local time that exists exactly once: exports fill the skipped hour with blank rows."""
    stamps = stamps_of(cells, rows, reading, clock_changes.abbreviations(zone))
    wall = stamps["wall"].fill_null(0).to_numpy()
    valid = (wall >= _FIRST) & (wall < _LAST)
    rows.reject_values(cells, ~valid, "time", "is not a date and time from 1971 to 2099")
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


def _reject(rows: Rows, wrong: Flags, wall: Ints, change: str, advice: str) -> None:
    for day in np.unique(wall[wrong] // DAY):
        when = f"{to_datetime(day * DAY):%Y-%m-%d}"
        cause = f"the clocks of {change} this hour on {when}; {advice}"
        rows.reject(wrong & (wall // DAY == day), cause)


def _has_time_of_day(cell: str) -> bool:
    return bool(re.search(r"\d:\d\d|^\d{10}", cell)) and not re.search(r"[ T]00:00(:00)?$", cell)


def _columns_holding(header: Header, fits: Callable[[str], bool]) -> list[int]:
    """Those in which most of the first rows fit."""
    rows = [row.cells for row in header.sample[:9]]
    return [
        column
        for column in range(len(header.names))
        if 2 * sum(fits(row[column].strip()) for row in rows if column < len(row)) > len(rows)
    ]
