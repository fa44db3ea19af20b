"""What a user may say about a file of positions."""

from dataclasses import dataclass

from loaders.tables.reading import TableReading


@dataclass(frozen=True, kw_only=True)
class TrajectoryReading(TableReading):
    """The flags of `load trajectories`."""

    object_column: str | None = None
    x_column: str | None = None
    y_column: str | None = None
    level_column: str | None = None
    level: float | None = None
    interval: float | None = None
    """Seconds between the reports made."""
    forget_after: float | None = None
    """Seconds. Without it, every object is inside from the start to the end."""
