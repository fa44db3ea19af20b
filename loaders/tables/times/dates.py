"""Dates in their usual spellings, and the order of day and month."""

import re

import numpy as np
import polars as pl

from crowdmodel.errors import InvalidInputError
from loaders.tables.cells import Cells
from loaders.tables.faults import Rows
from loaders.tables.reading import TableReading

# How each month's name starts in English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    "jan|jän|ene|gen",
    "feb|fév|fev",
    "mar|mär|mrz|maa|mrt",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|déc|dic",
)
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-zà-ü]{{0,7}}"
_NUMBER = "[0-9]{1,4}"
_GAP = r"(?:st|nd|rd|th)?(?:[-/.年月년월]|[.,]? )+"

DATE = (
    rf"(?:[a-zà-ü]{{2,10}}\.?,? )??(?P<a>{_NUMBER}|{_MONTH}){_GAP}"
    rf"(?P<b>[0-9]{{1,2}}|{_MONTH}){_GAP}(?P<c>{_NUMBER})[.日일]?"
)
"""Three fields, after a weekday if there is one."""

_DATED = re.compile(
    rf"{DATE}(?:[ t_,]+\d.{{0,40}})?|(?:19|20)\d{{6}}(?:t?[\d:z+-]+)?|1\d{{9}}[\d.]*"
)


def looks_dated(cell: str) -> bool:
    return len(cell) < 100 and bool(_DATED.fullmatch(cell.strip().lower()))


def days_of(fields: Cells, stamps: Cells, rows: Rows, reading: TableReading) -> pl.Series:
    """The date of each distinct stamp, or null. `fields` has its groups of `DATE`, spaced."""
    abc = fields.values.str.split_exact(" ", 2).struct.rename_fields([*"abc"]).struct.unnest()
    orders = ["dmy", "mdy", *(["ymd"] if _may_start_with_year(abc, stamps) else [])]
    if reading.date_order is not None:
        orders = [reading.date_order]
    dates = abc.select(_date(order).alias(order) for order in orders)[fields.codes]
    return dates[_order(dates, stamps, rows, reading)]


def _date(order: str) -> pl.Expr:
    """A year of four digits in front, or a month's name, settles the order by itself."""
    a, b, c = map(pl.col, "abc")

    def spelled(fields: str) -> pl.Expr:
        year, month, day = ((a, b, c)[fields.index(letter)] for letter in "ymd")
        century = pl.when(year.str.len_chars() == 2).then(pl.lit("20")).otherwise(pl.lit(""))
        for number, starts in enumerate(_MONTHS, 1):
            month = month.str.replace(f"^(?:{starts}).*", str(number))
        text = pl.concat_str(century + year, month, day, separator="-")
        return text.str.extract("^([0-9]{4}-.*)").str.to_date("%Y-%m-%d", strict=False)

    return (
        pl.when(a.str.contains("^[0-9]{4}"))
        .then(spelled("ymd"))
        .when(a.str.contains("^[^0-9]"))
        .then(spelled("mdy"))
        .when(b.str.contains("^[^0-9]"))
        .then(spelled("ymd" if order == "ymd" else "dmy"))
        .otherwise(spelled(order))
    )


def _order(dates: pl.DataFrame, cells: Cells, rows: Rows, reading: TableReading) -> str:
    """Of the columns, one for each possible order, the only one that reads every date."""
    orders = dates.columns
    valid = {order: dates[order].is_not_null().to_numpy() for order in orders}
    readable = np.any(list(valid.values()), axis=0)
    fitting = [order for order in orders if (valid[order] == readable).all()]
    if not fitting:
        one, other = (int(np.argmax(readable & ~valid[order])) for order in orders[:2])
        raise InvalidInputError(
            "day and month stand in both orders; give --date-order dmy or mdy",
            [rows.first_with(cells, one), rows.first_with(cells, other)],
        )
    for rival in fitting[1:]:
        differ = (dates[fitting[0]] != dates[rival]).fill_null(False)
        if not differ.any():
            continue
        if fitting == ["dmy", "mdy"] and cells.values.filter(differ).str.contains(r"^\d+\.").all():
            reading.notes.inferred("dates with dots have the day first; if not, give --date-order")
            break
        value = int(differ.arg_true()[0])
        days = [f"{dates[order][value]:%d %B %Y}".lstrip("0") for order in (fitting[0], rival)]
        raise InvalidInputError(
            f"{rows.first_with(cells, value)} is {days[0]} or {days[1]}, and the file does not "
            f"show which; give --date-order {fitting[0]} or --date-order {rival}"
        )
    return fitting[0]


def _may_start_with_year(fields: pl.DataFrame, cells: Cells) -> bool:
    """A short year seldom comes first: only if that field is the steadier, or as in ISO 8601."""
    short = fields.filter(pl.col("a").str.len_chars() == 2, pl.col("c").str.len_chars() <= 2)
    firsts, lasts = short["a"].n_unique(), short["c"].n_unique()
    return firsts < lasts or (firsts == lasts and cells.values.str.contains(r"^\d\d-\d").all())
