"""One reading of a table: what the user said about it, and what the reader has to tell."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from crowdmodel.instants import Millis
from loaders.notes import Notes

DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True, kw_only=True)
class TableReading:
    """`None` leaves the matter to the file. A column is given by its name, or its number from 1."""

    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    has_header: bool = True
    decimal: Literal["point", "comma"] | None = None

    time_column: str | None = None
    date_columns: tuple[str, ...] = ()
    date_order: DateOrder | None = None
    timezone: str | None = None
    """Of times with no offset, instead of the venue's: an IANA name, or an offset like +01:00."""
    repeated_hour: Literal["first", "second"] | None = None
    keep_skipped_hour: bool = False
    latest: Millis | None = None
    """A row stamped later than this comes from a wrong clock."""

    skip_invalid: bool = False
    show_progress: bool = False
    notes: Notes = field(default_factory=Notes)
