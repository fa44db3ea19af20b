"""Times of day, and the offset from UTC or the end of a span that may follow them."""

import re
from collections.abc import Collection, Mapping

import polars as pl

from crowdmodel.instants import DAY, HOUR, MINUTE, SECOND
from loaders.notes import Notes

CLOCK = (
    r"(?P<hour>[0-9]{1,2})(?:[:.h](?P<minute>[0-9]{2})"
    r"(?:[:.](?P<second>[0-9]{2})(?:[.,](?P<fraction>[0-9]+))?)?)?"
    r"(?: ?(?P<half>[ap])\.? ?m\.?)?(?: ?uhr| h)?(?P<gap> ?)(?P<zone>[-+–a-z].*)?"
)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])([01]?[0-9])(?::?(00|30|45))?(?: ?[\[(a-z].*)?")
_RFC_3339_OFFSET = r"^([-+])([01][0-9]|2[0-3]):([0-5][0-9])$"
_SPAN_END = r"^(?:[-–]|to) ?([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?(?: ?([ap])m)?$"
_OFFSET_OR_SPAN_END = r"^-[0-9]{1,2}:[0-9]{2}$"
_LONGEST_SPAN = 4 * HOUR


def offset_of(zone: str) -> int | None:
    """Milliseconds ahead of UTC, for an offset that some place on Earth could have."""
    if zone in ("z", "utc", "gmt"):
        return 0
    if not (match := _OFFSET.fullmatch(zone)):
        return None
    offset = int(match[2]) * HOUR + int(match[3] or 0) * MINUTE
    return None if offset > 14 * HOUR else offset if match[1] == "+" else -offset


def clocks_of(
    fields: pl.DataFrame, abbreviations: Mapping[str, int], notes: Notes, *, of_start: bool
) -> pl.DataFrame:
    """From a `clock` and the `zone` after it: the `clock`, null if wrong, and any `offset`.

    A row that `is_standard` is spelt as in ISO 8601, and means just what that says.
    """
    sign, hours, minutes = (pl.col("zone").str.extract(_RFC_3339_OFFSET, at) for at in (1, 2, 3))
    size = hours.cast(pl.Int64) * HOUR + minutes.cast(pl.Int64) * MINUTE
    standard = pl.when("is_standard").then(pl.when(sign == "-").then(-size).otherwise(size))
    fields = fields.with_columns(offset=standard)
    clocks = _without_spans(fields, abbreviations.values(), notes, of_start=of_start)
    zones = clocks["zone"].drop_nulls().unique()
    offsets = {zone: abbreviations.get(zone, offset_of(zone)) for zone in zones}
    named = pl.col("zone").replace_strict(offsets, default=None, return_dtype=pl.Int64)
    offset = pl.coalesce("offset", named)
    understood = pl.col("zone").is_null() | offset.is_not_null()
    return clocks.select(clock=pl.when(understood).then("clock"), offset=offset)


def since_midnight() -> pl.Expr:
    """From the groups of `CLOCK`. Null if they spell no time of day."""
    hour, minute, second = (
        pl.col(name).cast(pl.Int64).fill_null(0) for name in ("hour", "minute", "second")
    )
    half = pl.col("half")
    fraction = pl.col("fraction").str.pad_end(3, "0").str.head(3).cast(pl.Int64).fill_null(0)
    # A leap second becomes the last millisecond of its minute.
    within_minute = (second * SECOND + fraction).clip(upper_bound=MINUTE - 1)
    is_leap = (second == 60) & (minute % 15 == 14)
    clock = _of_24(hour, half) * HOUR + minute * MINUTE + within_minute
    valid = (minute < 60) & ((second < 60) | is_leap) & (clock <= DAY)
    return pl.when(valid & (half.is_null() | (hour <= 12))).then(clock)


def _of_24(hour: pl.Expr, half: pl.Expr) -> pl.Expr:
    return pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p"))


def _without_spans(
    clocks: pl.DataFrame, own_offsets: Collection[int], notes: Notes, *, of_start: bool
) -> pl.DataFrame:
    """`10:00 - 10:15` stands for its end, or else for its start."""
    hour, minute, second = (
        pl.col("zone").str.extract(_SPAN_END, group).cast(pl.Int64) for group in (1, 2, 3)
    )
    end = (
        _of_24(hour, pl.col("zone").str.extract(_SPAN_END, 4)) * HOUR
        + minute * MINUTE
        + second.fill_null(0) * SECOND
    )
    end = pl.when(pl.col("offset").is_null() & (minute < 60) & (end <= DAY)).then(end)
    # When the clocks go back, a span may end up to an hour before it starts.
    length = (end - pl.col("clock") + HOUR) % DAY - HOUR
    length = pl.when((length == 0) & (end % DAY == 0)).then(DAY).otherwise(length)
    clocks = clocks.with_columns(end=end, length=length)
    is_span = pl.col("length").is_not_null()
    doubtful = is_span & pl.col("zone").str.contains(_OFFSET_OR_SPAN_END)
    if not _are_spans(clocks.filter(doubtful), own_offsets, notes):
        is_span &= ~doubtful
    return clocks.select(
        "offset",
        clock=pl.col("clock") + pl.when(is_span & (not of_start)).then("length").otherwise(0),
        zone=pl.when(~is_span).then("zone"),
    )


def _are_spans(doubtful: pl.DataFrame, own_offsets: Collection[int], notes: Notes) -> bool:
    """Whether times like `09:00-10:00` are spans, rather than times with a negative offset."""
    if doubtful.is_empty() or (doubtful["length"] > _LONGEST_SPAN).any():
        return False
    offsets = {offset_of(zone) for zone in doubtful["zone"].unique()}
    if None in offsets:
        return True
    if doubtful["sets_offset_apart"].any():
        return False
    followed = doubtful.join(doubtful, left_on=("date", "end"), right_on=("date", "clock"))
    # One place has two offsets at most: that of its winter and that of its summer.
    if len(offsets) > 2 or (followed["end"] != followed["end_right"]).any():
        notes.inferred("times like 09:00-10:00 are spans, and have no offset")
        return True
    if not offsets <= set(own_offsets):
        notes.warn("times like 09:00-10:00 were read with an offset; write a span as 09:00 - 10:00")
    return False
