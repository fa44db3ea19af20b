"""The parts of a floor plan, as a venue states them. Units: metres, seconds, people."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum

from shapely import LineString, Polygon

from crowdmodel.venue.categories import (
    STEPPED_CATEGORIES,
    TOILET_CATEGORIES,
    category_key,
    normal_category,
)
from crowdmodel.venue.languages import translated
from crowdmodel.venue.opening_hours import OpeningHours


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
class Feature:
    """What partitions, doors and points of interest have in common: what people call them."""

    id: str
    name: str | None = None
    names: Mapping[str, str] = field(default_factory=dict, hash=False)
    """Its name in each language, by BCP 47 tag, such as `{"de": "Südhalle"}`."""
    other_names: tuple[str, ...] = ()
    """Short, former or informal names, by which a search also finds it."""
    ref: str | None = None
    """The number or code on its sign, such as `B12`."""
    keywords: tuple[str, ...] = ()
    """Words by which a search also finds it, such as what a shop sells."""
    properties: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The venue's own texts for its clients, such as a phone number. The model never reads them."""

    def name_in(self, language: str | None) -> str | None:
        """Its name in that language if it has one, and otherwise its `name`."""
        return translated(self.names, language) or self.name


@dataclass(frozen=True, slots=True, kw_only=True)
class Partition(Feature):
    """A room, corridor, stair or queue. One with doors on several levels links those levels."""

    level: float
    outline: Polygon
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
    pass_through: bool | None = None
    """Whether a route may use it as a short cut. Unless stated, it may use all but toilets."""
    staff_only: bool = False
    opening_hours: OpeningHours | None = None
    inferred: bool = False
    """An importer made it up to join the plan; the source does not have it."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "category", normal_category(self.category))

    @property
    def allows_passing_through(self) -> bool:
        if self.pass_through is None:
            return category_key(self.category) not in TOILET_CATEGORIES
        return self.pass_through

    @property
    def has_steps(self) -> bool:
        if self.step_free is None:
            return self.category in STEPPED_CATEGORIES
        return not self.step_free


@dataclass(frozen=True, slots=True, kw_only=True)
class Door(Feature):
    """Joins two partitions. A side of `None` is the outside."""

    position: Point
    from_side: str | None
    to_side: str | None
    sign: str | None = None
    """What the sign says that one follows to pass from `from_side` to `to_side`."""
    reverse_sign: str | None = None
    """The same, for passing the other way."""
    span: LineString | None = None
    """The open edge on which it lies. A route may cross that anywhere, not only at `position`."""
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
class PointOfInterest(Feature):
    """Something to find that has no floor of its own, such as a cash machine or a desk."""

    position: Point
    category: str = "amenity"
    staff_only: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Closure:
    """One door or partition is shut from `start` until just before `end`. `None` is unbounded."""

    id: str
    door: str | None = None
    partition: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    reason: str | None = None
