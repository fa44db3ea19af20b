"""Which door or partition each row of a table is about."""

from collections.abc import Sequence

import numpy as np

from crowdmodel.errors import InvalidInputError
from loaders.counts.names import Names, Target
from loaders.counts.reading import PlaceReading
from loaders.notes import listed
from loaders.tables.cells import Cells
from loaders.tables.faults import Rows
from loaders.tables.header import Header
from loaders.tables.words import folded, quoted


def find_name_columns(
    header: Header, kind: str, reading: PlaceReading, headings: Sequence[str]
) -> tuple[int, ...]:
    """The columns that name each row's door or partition."""
    flag = f"--{kind}-column"
    if reading.place_columns:
        return tuple(header.stated(column, flag) for column in reading.place_columns)
    found = header.find(None, flag, headings)
    return () if found is None else (found,)


def read_places(
    rows: Rows, columns: Sequence[int], names: Names, reading: PlaceReading
) -> tuple[Rows, Cells, list[Target | None]]:
    """The rows that are not ignored, the name on each, and the place of each distinct name."""
    cells, targets = _named(rows, columns, names, reading)
    if reading.ignore_unknown and columns and None in targets:
        rows = rows.only(np.array([target is not None for target in targets])[cells.codes])
        cells, targets = _named(rows, columns, names, reading)
    return rows, cells, targets


def _named(
    rows: Rows, columns: Sequence[int], names: Names, reading: PlaceReading
) -> tuple[Cells, list[Target | None]]:
    cells = Cells.repeating("", len(rows))
    if columns:
        cells = Cells.joined([rows.columns[column] for column in columns], "/")
    if reading.place is not None:
        if len(set(map(folded, cells.values))) > 1 and not reading.place_columns:
            raise InvalidInputError(
                f"{rows.place} names several counters ({listed([*map(quoted, cells.values)], 3)}); "
                f"give --map, or --{names.kind}-column beside --{names.kind} to add them up"
            )
        return cells, [names.stated(reading.place)] * len(cells.values)
    targets = [names.target(name) for name in cells.values]
    unknown = np.array([target is None for target in targets], dtype=bool)
    if columns and unknown.any():
        if reading.ignore_unknown:
            reading.notes.skipped(f"counters of no {names.kind}", *cells.values.filter(unknown))
        else:
            advice = "give --map NAME=ID, or --ignore-unknown"
            rows.reject_values(cells, unknown, names.kind, f"is unknown; {advice}")
    return cells, targets
