"""Dates with times of day, however they are written: as text, as digits alone, or in two cells."""

from collections.abc import Mapping

import polars as pl

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import DAY, SECOND
from loaders.tables.cells import Cells
from loaders.tables.faults import Rows
from loaders.tables.reading import TableReading
from loaders.tables.times.clocks import CLOCK, clocks_of, since_midnight
from loaders.tables.times.dates import DATE, days_of

_STAMP = rf"^'?{DATE}(?:(?:t|_|,? (?:- |at )?|,){CLOCK})?$"
_STANDARD = r"^'?[0-9]{4}-[0-9]{2}-[0-9]{2}(?:t|[ _][0-9]{2}:[0-9]{2}:)"
"""How ISO 8601 starts, and RFC 3339 with a space in place of the T."""
_COMPACT_DATE = r"^((?:19|20)[0-9]{2})([01][0-9])([0-3][0-9])($|[t _])"
_COMPACT_STAMP = r"^((?:19|20)[0-9]{6})([0-9]{4}(?:[0-9]{2})?)$"
_COMPACT_CLOCK = r"([0-9][t_ ])([0-9]{2})([0-9]{2})([0-9]{2})?($|[-+z.])"
_HOUR_OF_HALF = r"[ t](0?[1-9]|1[0-2])([:.][0-9]{2}){0,2}$"
_HOUR_OF_DAY = r"[ t](0?0|1[3-9]|2[0-4])([:.][0-9]{2}){0,2}$"
_SPAN = r":[0-9]{2} ?(?:[-–]|to) "
_EPOCH_UNITS = {10: 1000.0, 13: 1.0, 16: 1e-3, 19: 1e-6}
"""Milliseconds in a unit, by the number of digits that it has had since 2001."""
_STAMPS_AT_ONCE = 50_000
_SERIAL_OF_1970 = 25_569
_SERIALS = (36_526, 73_051)
"""Spreadsheets count days. These are the years from 2000 to 2100."""


def stamps_of(
    cells: Cells,
    rows: Rows,
    reading: TableReading,
    abbreviations: Mapping[str, int],
    *,
    of_start: bool,
) -> pl.DataFrame:
    """For each distinct value: what the `wall` clock showed, or null, and its `offset` if given."""
    # A part at a time, since the fields take ten times the room of their text.
    starts = range(0, len(cells.values) + 1, _STAMPS_AT_ONCE)
    fields = pl.concat(_fields(cells.values.slice(at, _STAMPS_AT_ONCE)) for at in starts)
    midnight = days_of(Cells.of(fields["date"]), cells, rows, reading).cast(pl.Int64) * DAY
    clocks = clocks_of(fields, abbreviations, reading.notes, of_start=of_start)
    return clocks.with_columns(fields["epoch"]).select(
        wall=pl.coalesce("epoch", pl.col("clock") + midnight),
        offset=pl.when(pl.col("epoch").is_null()).then("offset").otherwise(0),
    )


def spelled_dates(dates: Cells) -> Cells:
    """With a spreadsheet's serial numbers written out, if the column holds no other number."""
    days = dates.values.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    if not (days.is_not_null().any() and days.is_between(*_SERIALS).all()):
        return dates
    seconds = ((days - _SERIAL_OF_1970) * (DAY / SECOND)).round().cast(pl.Int64)
    spelled = (seconds * SECOND).cast(pl.Datetime("ms")).dt.strftime("%Y-%m-%d %H:%M:%S")
    return Cells(spelled.fill_null(dates.values), dates.codes)


def dates_with_clocks(dates: Cells, clocks: Cells) -> Cells:
    days = dates.values.str.replace(r"[ t]0?0:00(:00(\.0+)?)?$| 12:00(:00)? am$", "")
    return Cells.joined([Cells(days, dates.codes), clocks], " ")


def with_halves(stamps: Cells, halves: Cells, place: str) -> Cells:
    """With AM or PM from a column of its own. Beside a clock of 24 hours, that names a shift."""
    holds = stamps.values.str.contains
    if holds(_HOUR_OF_DAY).any() or not holds(_HOUR_OF_HALF).any():
        return stamps
    if holds(_SPAN).any():
        raise InvalidInputError(
            f"{place} has spans of time with AM or PM in another column, which could be about "
            "either end; put it beside each time"
        )
    spelled = Cells(halves.values.replace("", "(no am or pm)"), halves.codes)
    return Cells.joined([stamps, spelled], " ")


def spelled_clocks(clocks: Cells) -> Cells:
    return Cells(_spelled(clocks.values), clocks.codes)


def _fields(texts: pl.Series) -> pl.DataFrame:
    punctuated = _punctuated(texts)
    groups = punctuated.str.extract_groups(_STAMP).struct.unnest()
    return groups.select(
        "zone",
        is_standard=punctuated.str.contains(_STANDARD),
        # The two ends of a span are spelt alike, and spaced alike.
        sets_offset_apart=pl.col("second").is_not_null() | (pl.col("gap") == " "),
        date=pl.concat_str("a", "b", "c", separator=" ").fill_null(""),
        clock=since_midnight(),
        epoch=_epoch(texts),
    )


def _spelled(clocks: pl.Series) -> pl.Series:
    """A time of day in a column of its own may be an hour, 930 for 9:30, or a part of a day."""
    numbers = clocks.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    if numbers.is_between(0, 1).all() and (numbers % 1 > 0).any():
        seconds = (numbers * (DAY / SECOND)).round().cast(pl.Int64)
        hours, minutes = seconds // 3600, seconds // 60 % 60
        spelled = (hours * 10_000 + minutes * 100 + seconds % 60).cast(pl.String).str.zfill(6)
        return spelled.fill_null(clocks)
    digits = clocks.str.extract("^([0-9]{1,6})$").str.len_chars()
    if (digits > 2).any():
        padded = clocks.str.extract("^([0-9]+)$").str.zfill(6 if (digits > 4).any() else 4)
        return padded.fill_null(clocks)
    # A workbook keeps a time of day as a time on the first days of its calendar.
    plain = clocks.str.replace("^(1900-01-01|1904-01-02) 00:", "24:").str.replace(
        "^(1899-12-3.|1904-01-01) ", ""
    )
    spans = plain.str.replace("^([0-9]+:[0-9]{2})-([0-9]+:[0-9]{2})$", "${1} - ${2}")
    return spans.replace("", "(no time)")


def _punctuated(texts: pl.Series) -> pl.Series:
    if not texts.str.contains("[0-9]{5}|[0-9][t_ ][0-9]{4}").any():
        return texts
    split = texts.str.replace(_COMPACT_STAMP, "${1}t${2}")
    dated = split.str.replace(_COMPACT_DATE, "${1}-${2}-${3}${4}")
    timed = dated.str.replace(_COMPACT_CLOCK, "${1}${2}:${3}:${4}${5}")
    return timed.str.replace(r":($|[-+z])", "${1}")


def _epoch(texts: pl.Series) -> pl.Series:
    number = pl.col("text").str.extract(r"^([0-9]+([.,][0-9]*)?)$").str.replace(",", ".")
    digits = number.str.extract("^([0-9]+)").str.len_chars()
    unit = digits.replace_strict(_EPOCH_UNITS, default=None, return_dtype=pl.Float64)
    millis = (number.cast(pl.Float64) * unit).round().cast(pl.Int64)
    return texts.to_frame("text").select(millis).to_series()
