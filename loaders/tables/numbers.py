"""Numbers with a decimal point or a decimal comma, and with any mark between thousands."""

from collections.abc import Collection

import numpy as np
import polars as pl

from crowdmodel.arrays import Floats, starts_of
from crowdmodel.errors import InvalidInputError
from loaders.tables.faults import Rows
from loaders.tables.table import Table


def read_numbers(table: Table, rows: Rows, columns: Collection[int]) -> dict[int, Floats]:
    """For each column, the number that each of its distinct values spells, or NaN.

    `1,234` and `1.234` are read as the table's other numbers show. Failing that it is an error.
    """
    cells = [rows.columns[column].tidied() for column in columns]
    texts = pl.concat([each.values for each in cells])
    if texts.str.contains("[^0-9]").any():
        by_point, by_comma = _parsed(texts, ".", ","), _parsed(texts, ",", ".")
    else:
        by_point = by_comma = texts.cast(pl.Float64, strict=False).to_numpy()
    starts = starts_of(np.array([len(each.values) for each in cells]))

    decimal = table.reading.decimal
    if decimal is not None:
        numbers = by_point if decimal == "point" else by_comma
        return dict(zip(columns, np.split(numbers, starts[1:-1]), strict=True))

    shows_point = (np.isnan(by_comma) & ~np.isnan(by_point)).any()
    shows_comma = (np.isnan(by_point) & ~np.isnan(by_comma)).any()
    # Where a point is usual, 1.234 needs no proof, though 1,234 still does.
    usual = (by_point < by_comma) & table.grid.expects_decimal_point
    unclear = (np.abs(by_point - by_comma) > 0) & (shows_point == shows_comma)
    unclear = np.where(usual, shows_comma, unclear)
    if unclear.any():
        value = int(np.argmax(unclear))
        index = int(np.searchsorted(starts, value, side="right")) - 1
        raise InvalidInputError(
            f"{rows.first_with(cells[index], value - starts[index])} is {by_point[value]:.15g} "
            f"or {by_comma[value]:.15g}, and the file does not show which; "
            "give --decimal point or --decimal comma"
        )
    likely, other = (by_comma, by_point) if shows_comma else (by_point, by_comma)
    numbers = np.where(np.isnan(likely), other, likely)
    return dict(zip(columns, np.split(numbers, starts[1:-1]), strict=True))


def _parsed(texts: pl.Series, decimal: str, thousands: str) -> Floats:
    marks = f"[{thousands} '’]"
    whole = f"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:{marks}[0-9]{{3}})+)"
    spelled = texts.str.extract(f"^([-+]?{whole}(?:[{decimal}][0-9]*)?(?:e[-+]?[0-9]+)?)$")
    plain = spelled.str.replace_all(marks, "").str.replace(",", ".", literal=True)
    numbers: Floats = plain.cast(pl.Float64, strict=False).to_numpy()
    return np.where(np.isfinite(numbers), numbers, np.nan)
