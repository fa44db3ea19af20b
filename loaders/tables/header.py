"""Where a table starts below titles and export details, and what its columns are called."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from statistics import mode

from crowdmodel.errors import InvalidInputError
from loaders.notes import listed
from loaders.tables.grid import Grid, Row
from loaders.tables.reading import TableReading
from loaders.tables.times.dates import looks_dated
from loaders.tables.words import folded, heading_key, quoted

TIME_HEADINGS = ("time", "timestamp", "datetime", "zeitstempel", "zeit", "uhrzeit", "heure", "hora")
DATE_HEADINGS = ("date", "datum", "fecha")
_WHEN = {*TIME_HEADINGS, *DATE_HEADINGS}
_UNIT = "(?:interval|period|time|timestamp|date|datetime|hour|local|utc|at|of)*"
START_HEADING = re.compile(f"{_UNIT}(?:start(?:s|ed|ing)?|begin(?:s|n|ning)?|from|von){_UNIT}")
END_HEADING = re.compile(f"{_UNIT}(?:end(?:s|e|ed|ing)?|stop|to|until|bis){_UNIT}")


@dataclass(frozen=True)
class Header:
    place: str
    names: list[str]
    """Blank where the file gives none."""
    line: int
    """The line of the names, or else of the first row."""
    first_line: int
    """Where the data start."""
    sample: list[Row]
    """The first rows of data."""

    def label(self, column: int) -> str:
        return " ".join(self.names[column].split()) or f"column {column + 1}"

    def stated(self, reference: str, flag: str) -> int:
        """The column that the user gave, by its name or its number."""
        named = [i for i, name in enumerate(self.names) if folded(name) == folded(reference)]
        if named:
            return self._only(named, flag)
        if re.fullmatch("[0-9]{1,6}", reference) and 1 <= int(reference) <= len(self.names):
            return int(reference) - 1
        raise self.lacks(f"column {reference!r} for {flag}")

    def find(self, reference: str | None, flag: str, headings: Sequence[str]) -> int | None:
        """The column stated, or else the one with a usual heading. Ours, the first, prevails."""
        if reference is not None:
            return self.stated(reference, flag)
        keys = [heading_key(name) for name in self.names]
        for wanted in (headings[:1], headings):
            if found := [column for column, key in enumerate(keys) if key in wanted]:
                return self._only(found, flag)
        return None

    def check_roles(self, columns: Sequence[int]) -> None:
        """Raise if one column stands twice among those that are to be read."""
        column, roles = Counter(columns).most_common(1)[0]
        if roles > 1:
            raise InvalidInputError(f"{self.place}: {self.label(column)} is given two roles")

    def lacks(self, what: str, advice: str = "") -> InvalidInputError:
        has = listed([quoted(name) for name in self.names], 30)
        columns = (
            f"Its columns are {has}" if any(self.names) else f"It has {len(self.names)} columns"
        )
        return InvalidInputError(f"{self.place} has no {what}{advice and '; '}{advice}. {columns}")

    def _only(self, columns: list[int], flag: str) -> int:
        if len(columns) > 1:
            both = " and ".join(f"{each + 1} ({quoted(self.names[each])})" for each in columns[:2])
            raise InvalidInputError(f"{self.place}: columns {both} both fit; choose with {flag}")
        return columns[0]


def header_by_name(grid: Grid, reading: TableReading) -> Header | None:
    """The fullest row that names a column of times."""
    stated = {folded(name) for name in (reading.time_column, *reading.date_columns) if name}

    def names_time(cell: str) -> bool:
        return heading_key(cell) in _WHEN or (folded(cell) in stated and not cell.isdigit())

    candidates = [
        index
        for index, row in enumerate(grid.head)
        if len(row.filled) > 1
        and (any(map(names_time, row.filled)) or _names_interval(row))
        and not any(map(looks_dated, row.filled))
    ]
    if not (reading.has_header and candidates):
        return None
    return _header_at(grid, max(candidates, key=lambda index: len(grid.head[index].filled)))


def _names_interval(row: Row) -> bool:
    """With more than a start and an end, which alone might be details of the export."""
    keys = [heading_key(cell) for cell in row.filled]
    edges = (any(map(edge.fullmatch, keys)) for edge in (START_HEADING, END_HEADING))
    return len(keys) > 2 and all(edges)


def header_by_shape(grid: Grid, reading: TableReading) -> Header | None:
    """The row above the first with a date in the usual column, or no names if the user says so."""
    stated = {reading.time_column, *reading.date_columns}

    def dated_columns(row: Row) -> list[int]:
        return [
            column
            for column, cell in enumerate(row.cells)
            if looks_dated(cell) or (str(column + 1) in stated and re.fullmatch(r"[\d.]+", cell))
        ]

    dated = [row for row in grid.head if len(row.filled) > 1 and dated_columns(row)]
    if not dated:
        return None
    if not reading.has_header:
        width = mode(len(row.cells) for row in reversed(dated))
        rows = [row for row in grid.head if len(row.filled) > 1]
        return Header(grid.place, [""] * width, rows[0].line, rows[0].line, rows)
    column = mode(column for row in reversed(dated) for column in dated_columns(row))
    first = next(row for row in dated if column in dated_columns(row))
    above = grid.head.index(first) - 1
    if above < 0 or len(grid.head[above].cells) < 2:
        raise InvalidInputError(
            f"{grid.place} has no header above line {first.line}; "
            "give --no-header, and its columns by number"
        )
    return _header_at(grid, above)


def _header_at(grid: Grid, index: int) -> Header:
    """Names may take two rows, as with `In` and `Out` below each counter's merged cell."""
    row, rest = grid.head[index], grid.head[index + 1 :]
    names = row.cells
    if _repeats(row) and index and len(grid.head[index - 1].filled) > 1:
        uses = Counter(names)
        stacked = zip(names, _stacked(grid.head[index - 1], row), strict=False)
        names = [whole if uses[name] > 1 else name for name, whole in stacked]
    elif rest and _is_lower_row(row, rest[0]):
        names, rest = _stacked(row, rest[0]), rest[1:]
    width = max(column for column, name in enumerate(names) if name.strip()) + 1
    after = grid.head[-len(rest) - 1].line + 1
    return Header(grid.place, names[:width], row.line, rest[0].line if rest else after, rest)


def _repeats(row: Row) -> bool:
    return len(set(row.filled)) < len(row.filled)


def _is_lower_row(upper: Row, lower: Row) -> bool:
    if any(re.search(r"\d", cell) for cell in lower.cells):
        return False
    pairs = zip_longest(upper.cells, lower.cells, fillvalue="")
    return _repeats(upper) or any(below.strip() and not above.strip() for above, below in pairs)


def _stacked(upper: Row, lower: Row) -> list[str]:
    pairs = list(zip_longest(upper.cells, lower.cells, fillvalue=""))
    groups = [above.strip() for above, _ in pairs]
    for column in range(1, len(groups)):
        groups[column] = groups[column] or groups[column - 1]
    return [
        below if heading_key(below) in _WHEN else f"{group} {below}" if below.strip() else above
        for group, (above, below) in zip(groups, pairs, strict=True)
    ]
