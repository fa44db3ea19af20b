"""What someone asks of the router."""

import math
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeAlias

from crowdmodel.errors import InvalidInputError
from crowdmodel.forecast.estimators import Estimator
from crowdmodel.routing.limits import (
    MOST_AVOIDED,
    MOST_NEAREST,
    MOST_SNAP,
    MOST_STAY,
    MOST_VIA,
    MOST_WAIT,
    check_limit,
    check_range,
)
from crowdmodel.venue.plan import Point

SLOWEST_WALK, FASTEST_WALK = 0.05, 20.0


class Objective(IntEnum):
    FASTEST = 0
    """The paper's FPQ."""
    LEAST_CROWDED = 1
    """The paper's LCPQ."""
    SHORTEST = 2


@dataclass(frozen=True, slots=True)
class PartitionId:
    """Stands for the middle of that partition."""

    id: str


@dataclass(frozen=True, slots=True)
class DoorId:
    id: str


@dataclass(frozen=True, slots=True)
class PointOfInterestId:
    id: str


Place: TypeAlias = Point | PartitionId | DoorId | PointOfInterestId


@dataclass(frozen=True, slots=True)
class Stop:
    """A place on the way, and the seconds that the walker stays there."""

    place: Place
    stay: float = 0.0

    def __post_init__(self) -> None:
        check_range("a stay", self.stay, MOST_STAY, "seconds")


@dataclass(frozen=True, slots=True)
class Nearest:
    """Whichever is best to reach. A partition is reached just inside its door.

    A category stands for its partitions and points of interest, and `exit` also for each door to
    the outside.
    """

    places: tuple[Place, ...] = ()
    category: str | None = None
    keywords: tuple[str, ...] = ()
    """Of the category, only those that have all of these."""

    def __post_init__(self) -> None:
        check_limit(len(self.keywords), MOST_NEAREST, "keywords")
        if self.keywords and not self.category:
            raise InvalidInputError("keywords narrow a category down, so give one")
        check_limit(len(self.places), MOST_NEAREST, "places to choose the nearest from")
        if not (self.places or self.category):
            raise InvalidInputError("the nearest of what? Give a category or some places")


@dataclass(frozen=True, slots=True)
class Walker:
    speed: float = 1.34
    """Metres a second in an empty room."""
    step_free: bool = False
    staff: bool = False

    def __post_init__(self) -> None:
        if not SLOWEST_WALK <= self.speed <= FASTEST_WALK:
            raise InvalidInputError(
                f"a walker's speed must be from {SLOWEST_WALK:g} to {FASTEST_WALK:g} m/s, "
                f"not {self.speed:g}"
            )


@dataclass(frozen=True, slots=True)
class Preferences:
    objective: Objective = Objective.FASTEST
    estimator: Estimator = Estimator.GLOBAL
    walker: Walker = field(default_factory=Walker)
    max_detour: float | None = None
    """1.25 allows routes up to 25% longer than the shortest."""
    avoid_categories: frozenset[str] = frozenset()
    avoid_partitions: frozenset[str] = frozenset()
    max_wait: float = 0.0
    """Seconds that the walker will wait at any one closed door for it to open."""
    snap: float = 0.0
    """Metres that a point may be moved to bring it onto a floor where the walker can walk."""
    hide_staff_places: bool = False
    """Answer as if partitions for staff only were not there: a point in one is in none."""

    def __post_init__(self) -> None:
        check_range("maxWait", self.max_wait, MOST_WAIT, "seconds")
        check_range("snap", self.snap, MOST_SNAP, "metres")
        avoided = len(self.avoid_categories) + len(self.avoid_partitions)
        check_limit(avoided, MOST_AVOIDED, "categories and partitions to avoid")
        if self.max_detour is not None and not 1 <= self.max_detour < math.inf:
            raise InvalidInputError(
                f"maxDetour must be 1 or more (1.25 allows 25% further), not {self.max_detour:g}"
            )


@dataclass(frozen=True, slots=True)
class Trip:
    origin: Place
    destination: Place | Nearest
    via: tuple[Place | Stop, ...] = ()
    preferences: Preferences = field(default_factory=Preferences)
    reorder_via: bool = False
    """Visit the stops in whichever order is best, instead of the one given."""

    def __post_init__(self) -> None:
        check_limit(len(self.via), MOST_VIA, "stops on the way")

    @property
    def stops(self) -> tuple[Stop, ...]:
        """`via`, each as a `Stop`."""
        return tuple(each if isinstance(each, Stop) else Stop(each) for each in self.via)
