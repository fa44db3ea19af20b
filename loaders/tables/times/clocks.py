"""Times of day, and the offsets from UTC that may follow them."""

import re
from collections.abc import Mapping

import polars as pl

from crowdmodel.instants import DAY, HOUR, MINUTE, SECOND

CLOCK = (
    r"(?P<hour>[0-9]{1,2})(?:[:.h](?P<minute>[0-9]{2})"
    r"(?:[:.](?P<second>[0-9]{2})(?:[.,](?P<fraction>[0-9]+))?)?)?"
    r"(?: ?(?P<half>[ap])\.? ?m\.?)?(?: ?uhr| h)? ?(?P<zone>[-+–a-z].*)?"
)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])([01]?[0-9])(?::?(00|30|45))?(?: ?[\[(a-z].*)?")
_SPAN_END = r"^(?:[-–]|to) ?([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?(?: ?([ap])m)?$"
_LONGEST_SPAN = 4 * HOUR


def offset_of(zone: str) -> int | None:
    """Milliseconds ahead of UTC."""
    if zone in ("z", "utc", "gmt"):
        return 0
    if not (match := _OFFSET.fullmatch(zone)):
        return None
    offset = int(match[2]) * HOUR + int(match[3] or 0) * MINUTE
    return None if offset > 14 * HOUR else offset if match[1] == "+" else -offset


def clocks_of(fields: pl.DataFrame, abbreviations: Mapping[str, int]) -> pl.DataFrame:
    """From a `clock` and the `zone` after it: the `clock`, null if wrong, and any `offset`."""
    clocks = _ends_of_spans(fields)
    zones = clocks["zone"].drop_nulls().unique()
    offsets = {zone: abbreviations.get(zone, offset_of(zone)) for zone in zones}
    offset = pl.col("zone").replace_strict(offsets, default=None, return_dtype=pl.Int64)
    understood = pl.col("zone").is_null() | offset.is_not_null()
    return clocks.select(clock=pl.when(understood).then("clock"), offset=offset)


def since_midnight() -> pl.Expr:
    """From the groups of `CLOCK`. Null if they spell no time of day."""
    hour, minute, second = (
        pl.col(name).cast(pl.Int64).fill_null(0) for name in ("hour", "minute", "second")
    )
    half = pl.col("half")
    fraction = pl.col("fraction").str.pad_end(3, "0").str.head(3).cast(pl.Int64).fill_null(0)
    clock = _of_24(hour, half) * HOUR + minute * MINUTE + second * SECOND + fraction
    valid = (minute < 60) & (second < 60) & (clock <= DAY) & (half.is_null() | (hour <= 12))
    return pl.when(valid).then(clock)


def _of_24(hour: pl.Expr, half: pl.Expr) -> pl.Expr:
    return pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p"))


def _ends_of_spans(clocks: pl.DataFrame) -> pl.DataFrame:
    """`10:00-10:15` stands for its end. It is no offset if it keeps pace with the clock."""
    hour, minute, second = (
        pl.col("zone").str.extract(_SPAN_END, group).cast(pl.Int64) for group in (1, 2, 3)
    )
    end = (
        _of_24(hour, pl.col("zone").str.extract(_SPAN_END, 4)) * HOUR
        + minute * MINUTE
        + second.fill_null(0) * SECOND
    )
    # When the clocks go back, a span may end up to an hour before it starts.
    length = (end - pl.col("clock") + HOUR) % DAY - HOUR
    length = pl.when((length == 0) & (end % DAY == 0)).then(DAY).otherwise(length)
    starts = pl.col("clock").filter(end.is_not_null()).n_unique()
    ends = end.drop_nulls().n_unique()
    in_step = (2 * ends > starts) & (ends > 1) & (length.max() <= _LONGEST_SPAN)
    is_span = end.is_not_null() & (in_step | ~pl.col("zone").str.contains("^-[0-9]"))
    is_span &= (minute < 60) & (end <= DAY)
    return clocks.select(
        clock=pl.when(is_span).then(pl.col("clock") + length).otherwise("clock"),
        zone=pl.when(~is_span).then("zone"),
    )
