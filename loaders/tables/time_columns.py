"""Which columns of a table tell the time, and their cells as one stamp a row."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import tzinfo

from loaders.tables.cells import Cells
from loaders.tables.faults import Rows
from loaders.tables.header import DATE_HEADINGS, END_HEADING, START_HEADING, TIME_HEADINGS, Header
from loaders.tables.reading import TableReading
from loaders.tables.times import clock_changes
from loaders.tables.times.dates import looks_dated
from loaders.tables.times.stamps import (
    dates_with_clocks,
    spelled_clocks,
    spelled_dates,
    with_halves,
)
from loaders.tables.words import folded, heading_key

_HOUR_HEADINGS = ("hour", "hourofday", "hourday", "hr", "hh", "stunde")
_MINUTE_HEADINGS = ("minute", "minuteofhour")
_ZONE_HEADINGS = ("timezone", "tz", "utcoffset", "zeitzone")
_ZONE_LETTERS = re.compile(r"[(\[]([A-Z]{1,3}T)[)\]]")
_CLOCK_ALONE = re.compile(r"((1899-12-3.|190[04]-01-01) )?\d\d?:\d\d.*")
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? am)$", re.IGNORECASE)
_HALF = re.compile(r"[ap]\.? ?m\.?", re.IGNORECASE)
_PLAIN_CLOCK = re.compile(r"(1899-12-3. )?\d\d?:\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)


@dataclass(frozen=True)
class TimeColumns:
    dates: tuple[int, ...]
    """The whole stamp, or its date, or the parts of its date."""
    clock: int | None
    minute: int | None = None
    """If `clock` has only the hour."""
    start: int | None = None
    """If `clock` ends an interval, which may run past the date's midnight."""
    half: int | None = None
    """AM or PM."""

    @classmethod
    def find(cls, header: Header, reading: TableReading, *, of_start: bool = False) -> TimeColumns:
        """By flag, else by heading, else by what the first rows hold.

        Of an interval's two times, the end is taken, unless `of_start` is set.
        """
        edge = START_HEADING if of_start else END_HEADING
        time = header.find(reading.time_column, "--time-column", TIME_HEADINGS)
        clocks = _columns_holding(header, lambda cell: bool(_CLOCK_ALONE.fullmatch(cell)))
        dated = [each for each in _columns_holding(header, looks_dated) if each not in clocks]
        whole = _columns_holding(header, _has_time_of_day)
        dates = tuple(header.stated(name, "--date-column") for name in reading.date_columns)
        if not dates and time not in dated:
            date = _headed(header, dated, edge) if time is None and not clocks else None
            if date is None:
                date = header.find(None, "--date-column", DATE_HEADINGS)
            if date is None and (time is None or time in clocks):
                date = dated[0] if len(dated) == 1 else _headed(header, dated, edge)
            dates = () if date is None or date == time else (date,)
        if not dates:
            if time is None and not clocks:
                time = _headed(header, list(range(len(header.names))), edge)
            if time is None:
                raise header.lacks("column that clearly holds the time", "give --time-column")
            dates, time = (time,), None
        if dates[0] not in whole:
            if time is None:
                time = _clock_column(header, [each for each in clocks if each not in dates], edge)
        elif time is not None and reading.time_column is None and not _at_midnight(header, dates):
            _pass_over(header, time, dates[0], reading)
            time = None
        half = _half_column(header, dates[0] if time is None else time)
        return cls(dates, time, half=half)._completed(header, clocks)

    def names_start(self, header: Header) -> bool:
        """Whether the heading says that a time starts its interval, as `hour_beginning` does.

        So does a plain `time` beside an `end time`.
        """
        column = self.dates[0] if self.clock is None else self.clock
        whole = _columns_holding(header, lambda cell: bool(re.search(r"\d:\d\d", cell)))
        has_other_end = _headed(header, whole, END_HEADING) not in (None, *self.columns)
        return _headed(header, [column], START_HEADING) is not None or (
            has_other_end and _headed(header, [column], END_HEADING) is None
        )

    @property
    def columns(self) -> tuple[int, ...]:
        others = (self.clock, self.minute, self.start, self.half)
        return (*self.dates, *(column for column in others if column is not None))

    def zone(self, header: Header, reading: TableReading, venue_zone: tzinfo) -> tzinfo:
        if reading.timezone is not None:
            return clock_changes.zone_named(reading.timezone)
        headings = " ".join(header.names[column] for column in self.columns)
        zone = clock_changes.zone_in_heading(headings) or venue_zone
        advice = f"times with no offset are read in {zone}; give --timezone to follow"
        # Such letters cannot be followed: IST is in India, Ireland and Israel.
        if (letters := _ZONE_LETTERS.search(headings)) and (
            letters[1].lower() not in {"gmt", *clock_changes.abbreviations(zone)}
        ):
            reading.notes.warn(f"{advice} the heading's {letters[1]}")
        for column in _columns_holding(
            header, lambda cell: folded(cell) not in ("", folded(str(zone)))
        ):
            if heading_key(header.names[column]) in _ZONE_HEADINGS:
                reading.notes.warn(f"{advice} the column {header.label(column)!r}")
        return zone

    def cells(self, rows: Rows) -> Cells:
        if self.half is None:
            return self._stamps(rows)
        return with_halves(self._stamps(rows), rows.columns[self.half].tidied(), rows.place)

    def _stamps(self, rows: Rows) -> Cells:
        dates = Cells.joined([rows.columns[column] for column in self.dates], "/")
        dates = spelled_dates(dates.tidied())
        if self.clock is None:
            return dates
        clocks = rows.columns[self.clock].tidied()
        if self.minute is not None:
            minutes = rows.columns[self.minute].tidied()
            padded = minutes.values.str.replace(r"^(\d)$", "0${1}")
            clocks = Cells.joined([clocks, replace(minutes, values=padded)], ":")
        clocks = spelled_clocks(clocks)
        if self.start is not None:
            clocks = Cells.joined(
                [spelled_clocks(rows.columns[self.start].tidied()), clocks], " - "
            )
        return dates_with_clocks(dates, clocks)

    def _completed(self, header: Header, clocks: list[int]) -> TimeColumns:
        if self.clock is None:
            return self
        if self.clock not in clocks:
            is_hour = heading_key(header.names[self.clock]) in _HOUR_HEADINGS
            minute = header.find(None, "--time-column", _MINUTE_HEADINGS) if is_hour else None
            return replace(self, minute=minute)
        plain = _columns_holding(header, lambda cell: bool(_PLAIN_CLOCK.fullmatch(cell)))
        start, end = _headed(header, plain, START_HEADING), _headed(header, plain, END_HEADING)
        has_own_date = _headed(header, list(self.dates), END_HEADING) is not None
        return replace(self, start=start) if self.clock == end and not has_own_date else self


def _at_midnight(header: Header, dates: tuple[int, ...]) -> bool:
    """A date may come with midnight and an offset, and is then no whole time."""
    return dates[0] in _columns_holding(header, lambda cell: bool(re.search("[ Tt]00:00", cell)))


def _pass_over(header: Header, time: int, whole: int, reading: TableReading) -> None:
    """A column headed like a time is of no use beside a whole one, unless it tells another."""
    for row in header.sample[:9]:
        clock, stamp = (
            row.cells[at].strip() if at < len(row.cells) else "" for at in (time, whole)
        )
        if _CLOCK_ALONE.fullmatch(clock) and clock not in stamp:
            raise header.lacks("column that clearly holds the time of day", "give --time-column")
    message = f"the column {header.label(whole)!r} holds the whole time; if not, give --time-column"
    reading.notes.inferred(message)


def _clock_column(header: Header, clocks: list[int], edge: re.Pattern[str]) -> int | None:
    """For dates with no time of day."""
    if (hour := header.find(None, "--time-column", _HOUR_HEADINGS)) is not None:
        return hour
    if len(clocks) < 2:
        return next(iter(clocks), None)
    if (clock := _headed(header, clocks, edge)) is None:
        raise header.lacks("column that clearly holds the time of day", "give --time-column")
    return clock


def _half_column(header: Header, time: int) -> int | None:
    """Of several, the first after the time."""
    halves = _columns_holding(header, lambda cell: bool(_HALF.fullmatch(cell)))
    return min(halves, key=lambda column: (column < time, abs(column - time)), default=None)


def _headed(header: Header, columns: list[int], heading: re.Pattern[str]) -> int | None:
    return next((at for at in columns if heading.fullmatch(heading_key(header.names[at]))), None)


def _has_time_of_day(cell: str) -> bool:
    return bool(re.search(r"\d:\d\d|^\d{10}", cell)) and not _MIDNIGHT.search(cell)


def _columns_holding(header: Header, fits: Callable[[str], bool]) -> list[int]:
    """Those in which most of the first rows fit."""
    rows = [row.cells for row in header.sample[:9]]
    return [
        column
        for column in range(len(header.names))
        if 2 * sum(fits(row[column].strip()) for row in rows if column < len(row)) > len(rows)
    ]
