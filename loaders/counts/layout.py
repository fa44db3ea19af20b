"""Which columns of a table hold which counts."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from crowdmodel.errors import InvalidInputError
from loaders.counts.names import (
    BACKWARD,
    BACKWARD_WORDS,
    DIRECTIONS,
    FORWARD,
    FORWARD_WORDS,
    Names,
    Target,
)
from loaders.counts.places import find_name_columns
from loaders.counts.reading import CountReading
from loaders.counts.wide import counter_columns
from loaders.tables.header import Header
from loaders.tables.time_columns import TimeColumns
from loaders.tables.words import folded


def _with(words: tuple[str, ...], others: tuple[str, ...]) -> tuple[str, ...]:
    pairs = [(word, other) for word in words for other in others]
    return (*words, *(a + b for a, b in pairs), *(b + a for a, b in pairs))


_COUNTERS = ("counter", "sensor", "device", "location", "site", "name")
_PLACE_HEADINGS = {
    "door": _with(("door", "gate", "entrance", *_COUNTERS), ("id", "name")),
    "partition": _with(("partition", "room", "zone", "space", *_COUNTERS), ("id", "name")),
}
_PEOPLE = ("count", "counts", "people", "persons", "visitors", "pedestrians")
_COUNT_HEADINGS = {
    "door": (*_PEOPLE, "value", "flow", "footfall", "peoplecount"),
    "partition": (*_PEOPLE, "value", "population", "occupancy", "headcount", "peoplecount"),
}
_WAIT_HEADINGS = tuple(
    wait + unit
    for wait in ("wait", "waittime", "waitingtime", "queuetime", "queueingtime")
    for unit in ("", "s", "sec", "secs", "seconds", "min", "mins", "minutes")
)
_WAIT_UNITS = {
    r"[\W_]s(ec(ond)?s?)?\W*$": 1,
    r"min(s|utes?|uten)?\W*$|(?<![a-z])min(s|utes?|uten)(?![a-z])|[(\[](m|min\b.*)[)\]]": 60,
    r"[\W_](ms|milliseconds)\W*$": 0.001,
    r"[\W_]h(rs?|ours?)?\W*$": 3600,
}
_OTHER_UNITS = {
    "a share": r"%|percent|pct",
    "scaled": r"[(\[].*(hundreds|thousand|million|tausend|tsd|mio|000|\bk\b).*[)\]]",
}
_RATE = re.compile(r"(\bper |\bpro |/ ?)(s|sec(ond)?|min(ute)?|h|hr|hour|stunde|day|tag)\b")
_NUMBER = re.compile(r"[-+]?[\d.,'’ ]*\d(e[-+]?\d+)?", re.IGNORECASE)


@dataclass(frozen=True)
class FigureColumn:
    column: int | None
    """None if each row is one person."""
    direction: int | None = None
    is_total: bool = False
    counter: Target | None = None
    """Whose figures they are, if the table has a column for each counter."""
    wait_unit: float | None = None
    """Seconds in a unit, if the figures are waits."""


@dataclass(frozen=True)
class Layout:
    times: TimeColumns
    figures: tuple[FigureColumn, ...]
    name_columns: tuple[int, ...]
    direction_column: int | None

    @classmethod
    def find(cls, header: Header, names: Names, reading: CountReading) -> Layout:
        times = TimeColumns.find(header, reading)
        name_columns = find_name_columns(header, names.kind, reading, _PLACE_HEADINGS[names.kind])
        has_ways = names.kind == "door"
        figures = _directed_figures(header, reading) if has_ways else []
        direction = None
        if has_ways and not figures:
            direction = header.find(reading.direction_column, "--direction-column", ["direction"])
        if not figures:
            # Beside a person, a column like `value` may be the number of a badge.
            headings = _PEOPLE if reading.row_per_person else _COUNT_HEADINGS[names.kind]
            count = header.find(reading.count_column, "--count-column", headings)
            if count is not None and not reading.count_column:
                _check_unit(header, count, "--count-column", reading)
            figures = [] if count is None else [FigureColumn(count, None, reading.cumulative)]
        if not has_ways:
            waits = _waits(header, reading)
            taken = {*times.columns, *name_columns, *(each.column for each in waits)}
            if waits and not figures and not _no_numbers(header, taken):
                reading.notes.warn("no head counts; if a column has them, give --count-column")
            figures += waits
        elif not figures:
            taken = {*times.columns, *name_columns, direction}
            lists_people = direction is not None and _no_numbers(header, taken)
            if reading.row_per_person or (lists_people and not reading.cumulative):
                figures = [FigureColumn(None)]
        if not (figures and (name_columns or reading.place is not None)):
            taken = {*times.columns, direction}
            wide = {} if reading.place else counter_columns(header, names, reading, taken)
            if not wide:
                raise _unrecognised(header, names.kind, has_figures=bool(figures))
            figures = [FigureColumn(at, None, reading.cumulative, own) for at, own in wide.items()]
            name_columns = ()
        layout = cls(times, tuple(figures), name_columns, direction)
        header.check_roles(layout.columns)
        return layout

    @property
    def is_wide(self) -> bool:
        return self.figures[0].counter is not None

    @property
    def columns(self) -> list[int]:
        direction = [] if self.direction_column is None else [self.direction_column]
        return [*self.times.columns, *self.name_columns, *direction, *self.figure_columns]

    @property
    def figure_columns(self) -> list[int]:
        return [figure.column for figure in self.figures if figure.column is not None]


def _check_unit(header: Header, column: int, flag: str, reading: CountReading) -> None:
    """A column is found by its heading without the unit, which may be other than people."""
    label = header.label(column)
    for meaning, unit in _OTHER_UNITS.items():
        if re.search(unit, folded(label)):
            advice = f"{label!r} is {meaning}, so convert it, or give {flag}"
            raise header.lacks("column that clearly counts people", advice)
    if _RATE.search(folded(label)):
        reading.notes.warn("rates were read as the people of one report", label)


def _waits(header: Header, reading: CountReading) -> list[FigureColumn]:
    if (column := header.find(reading.wait_column, "--wait-column", _WAIT_HEADINGS)) is None:
        return []
    heading = folded(header.names[column])
    below = header.sample[0].cells if header.sample else []
    if column < len(below) and not re.search(r"\d", "".join(below)):
        heading += f" ({folded(below[column])})" * bool(below[column].strip())  # A row of units.
    unit = next((seconds for word, seconds in _WAIT_UNITS.items() if re.search(word, heading)), 1)
    if unit != 1:
        reading.notes.inferred(f"waits were multiplied by {unit:g} to give seconds", heading)
    return [FigureColumn(column, wait_unit=unit)]


def _no_numbers(header: Header, taken: Collection[int | None]) -> bool:
    """Whether none of the other columns could be a count under a heading that we do not know."""
    return not any(
        _NUMBER.fullmatch(cell.strip())
        for row in header.sample
        for column, cell in enumerate(row.cells)
        if column not in taken
    )


def _directed_figures(header: Header, reading: CountReading) -> list[FigureColumn]:
    if reading.count_column is not None or reading.direction_column is not None:
        return []
    figures = []
    for name, stated, words in (
        ("forward", reading.forward_column, FORWARD_WORDS),
        ("backward", reading.backward_column, BACKWARD_WORDS),
    ):
        flag, direction = f"--{name}-column", DIRECTIONS[name]
        # With the directions swapped by a flag, the usual heading no longer means what it says.
        other = reading.backward_column if direction == FORWARD else reading.forward_column
        column = header.find(stated, flag, _with(words, _PEOPLE))
        if column is not None and (stated or not other or header.stated(other, flag) != column):
            if not stated:
                _check_unit(header, column, flag, reading)
            figures.append(FigureColumn(column, direction, reading.cumulative))
        total = header.find(None, flag, [f"{name}total"])
        if (
            total is not None
            and total != column
            and not (reading.cumulative and column is not None)
        ):
            figures.append(FigureColumn(total, direction, is_total=True))
    if len({figure.direction for figure in figures}) == 1:
        absent = "forward" if figures[0].direction == BACKWARD else "backward"
        reading.notes.warn(f"no {absent} counts; if a column has them, give --{absent}-column")
    return figures


def _unrecognised(header: Header, kind: str, *, has_figures: bool) -> InvalidInputError:
    if has_figures:
        advice = f"give --{kind}-column, or --{kind} ID if the whole file is about one"
        return header.lacks(f"column of {kind}s", advice)
    flags = "--forward-column, --backward-column or " if kind == "door" else ""
    advice = f"give {flags}--count-column, or --map NAME=ID if each counter has a column"
    if kind == "door":
        advice += ", or --row-per-person"
    return header.lacks("column of counts", advice)
