"""What a user may say about a file of counts or events."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from loaders.tables.reading import TableReading

Direction: TypeAlias = Literal["forward", "backward"]


@dataclass(frozen=True, kw_only=True)
class PlaceReading(TableReading):
    """For a table whose rows are each about a place: a door or a partition."""

    place: str | None = None
    """The one place that the whole file is about."""
    place_columns: tuple[str, ...] = ()
    """Together they hold the counter's name, joined by slashes."""
    names: Mapping[str, str] = field(default_factory=dict, hash=False)
    """From a counter's name to a place's id. A door's may end in `:forward` or `:backward`."""
    ignore_unknown: bool = False
    missing: tuple[str, ...] = ()
    """More ways to spell a missing figure."""
    shift: float = 0
    """Seconds to add to every time."""


@dataclass(frozen=True, kw_only=True)
class EventReading(PlaceReading):
    """The flags of `load events`."""

    kind: str | None = None
    """Of the events for which the file names none."""
    kind_column: str | None = None
    id_column: str | None = None
    ignore_ids: bool = False
    """For a file whose ids repeat, as the numbers of trains do each day."""
    people_column: str | None = None


@dataclass(frozen=True, kw_only=True)
class CountReading(PlaceReading):
    """The flags of `load flows` and `load populations`."""

    count_column: str | None = None
    wait_column: str | None = None
    """Of a head count: the measured wait, in seconds unless the heading names another unit."""
    duplicates: Literal["last", "sum"] | None = None

    blanks_are_zeros: bool = False
    """An empty cell means that nobody was counted, as at a closed door."""
    omits_zeros: bool = False
    interval: float | None = None
    """Seconds between the reports that a file leaves out, or that its people are summed into."""
    outage_after: float | None = None
    """Hours. A longer gap is a silent counter, and is not filled with zeros."""

    forward_column: str | None = None
    backward_column: str | None = None
    direction_column: str | None = None
    forward_values: tuple[str, ...] = ()
    backward_values: tuple[str, ...] = ()
    direction: Direction | None = None
    """Of the figures for which the file names none."""
    cumulative: bool = False
    row_per_person: bool = False
    """Each row is one person passing, or a group if a column counts it."""
