"""The parts of a floor plan, as a venue states them. Units: metres, seconds, people."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum

from shapely import Polygon

from crowdmodel.venue.opening_hours import OpeningHours

STEPPED_CATEGORIES = frozenset({"stairs", "escalator"})
"""Partitions that are not step-free, unless they say otherwise."""

CONVEYED_CATEGORIES = frozenset({"escalator", "elevator", "movingwalkway"})
"""Partitions whose `speed` is a machine's, and so the same for every walker."""


class CrowdType(Enum):
    RANDOM = "random"
    QUEUE = "queue"


class Model(Enum):
    """How a venue's populations, forecasts and passage times are derived."""

    PAPER = "paper"
    """The paper's, number for number."""
    FLOW = "flow"
    """For people who walk, queue and stay, and counters that err."""


class Coordinates(Enum):
    WGS84 = "wgs84"
    LOCAL = "local"


@dataclass(frozen=True, slots=True)
class Point:
    """A position in the venue's coordinates. In WGS84, x is longitude and y is latitude."""

    x: float
    y: float
    level: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Partition:
    """A room, corridor, stair or queue. One with doors on several levels links those levels."""

    id: str
    level: float
    outline: Polygon
    name: str | None = None
    category: str = "room"
    crowd: CrowdType = CrowdType.RANDOM
    area: float | None = None
    """Instead of the outline's. `Venue.areas` holds the figure in force."""
    capacity: float | None = None
    """Instead of area × the venue's maximum density. See `Venue.capacities`."""
    length: float | None = None
    """The distance between any two of its doors, instead of the walk across the outline."""
    length_per_level: float | None = None
    speed: float | None = None
    """Metres a second while empty: a machine's speed, or else a limit on the walker's."""
    wait: float | None = None
    """Seconds before a passage starts, such as the wait for a lift."""
    seconds_per_level: float | None = None
    """A lift's ride, which replaces the walk between levels."""
    longest_stay: float | None = None
    """Seconds that anybody stays at most. It bounds the counters' drift in the flow model."""
    step_free: bool | None = None
    """Instead of what the category implies."""
    staff_only: bool = False
    opening_hours: OpeningHours | None = None
    inferred: bool = False
    """An importer made it up to join the plan; the source does not have it."""

    @property
    def has_steps(self) -> bool:
        if self.step_free is None:
            return self.category in STEPPED_CATEGORIES
        return not self.step_free


@dataclass(frozen=True, slots=True, kw_only=True)
class Door:
    """Joins two partitions. A side of `None` is the outside."""

    id: str
    position: Point
    from_side: str | None
    to_side: str | None
    name: str | None = None
    oneway: bool = False
    """Passable from `from_side` to `to_side` only."""
    report_interval: float | None = None
    """Seconds between its counter's reports. Stating it says that the door has a counter."""
    width: float | None = None
    """Metres. The flow model derives from it how many people a second the door can pass."""
    service_rate: float | None = None
    """People a second that it can pass, instead of what its width implies."""
    step_free: bool = True
    staff_only: bool = False
    opening_hours: OpeningHours | None = None
    inferred: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Closure:
    """One door or partition is shut from `start` until just before `end`. `None` is unbounded."""

    id: str
    door: str | None = None
    partition: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    reason: str | None = None
