"""Counts of people in a table's cells."""

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats
from crowdmodel.reports import MAX_COUNT
from loaders.counts.reading import PlaceReading
from loaders.tables.faults import Rows
from loaders.tables.numbers import read_numbers
from loaders.tables.table import Table
from loaders.tables.words import folded

_MISSING = ("", "-", "–", "—", "na", "n/a", "#n/a", "null", "none", "\\n")
"""The last is how PostgreSQL and MySQL write a null."""
_MISSING_NUMBER = -1


class Figures(NamedTuple):
    """For each distinct value of a column."""

    counts: Floats
    """NaN where missing or wrong."""
    wrong: Flags
    blank: Flags
    """Empty, as against marked as missing."""


def read_figures(
    table: Table, rows: Rows, columns: list[int], reading: PlaceReading
) -> dict[int, Figures]:
    markers = [*_MISSING, *map(folded, reading.missing)]
    figures: dict[int, Figures] = {}
    if not columns:
        return figures
    for column, numbers in read_numbers(table, rows, columns).items():
        cells, label = rows.columns[column], table.header.label(column)
        texts = cells.tidied().values
        missing = texts.is_in(markers).to_numpy() | (numbers == _MISSING_NUMBER)
        wrong = np.zeros_like(missing)
        for flagged, cause in (
            (np.isnan(numbers), "is not a finite number"),
            (numbers < 0, "is negative"),
            (numbers > MAX_COUNT, f"is over the limit of {MAX_COUNT:g}"),
        ):
            rows.reject_values(cells, flagged & ~missing, label, cause)
            wrong |= flagged & ~missing
        counts = np.where(missing | wrong, np.nan, numbers)
        figures[column] = Figures(counts, wrong, (texts == "").to_numpy())
    return figures
