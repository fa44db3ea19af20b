"""A floor plan as other formats draw it, before anything is known to join anything else."""

from dataclasses import dataclass, field

from shapely import LineString
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Coordinates, Feature, Partition, PointOfInterest

LIFT = "elevator"
LEVEL_LINKS = frozenset({"stairs", "escalator", "ramp", LIFT})
CONNECTORS = LEVEL_LINKS | {"movingwalkway"}
"""Categories of space that exist only to lead somewhere."""
WITHOUT_WALLS = frozenset({"corridor", "platform", "plaza", "unenclosedarea"})
"""Categories of space that are open to each other where they touch."""
_HALLS = frozenset({"lobby", "hall", "foyer", "entrance", "concourse"})


@dataclass(frozen=True, slots=True, kw_only=True)
class Space(Partition):
    """A partition to be. Its outline may still be invalid, or in several parts."""

    walled: bool = True
    """Entered only by doors. Spaces without walls are open to each other where they touch."""
    run: float | None = None
    """Metres from end to end, to be spread over the levels that its doors turn out to span."""
    codes: tuple[str, ...] = ()
    """The source's own words for its type, which a mapping file can give a meaning."""
    restricted: bool = False
    """Not for everybody, though not for staff only: no guessed door lets the public in."""
    closed: str | None = None
    """Why nobody can enter it."""
    width: float | None = None
    """Of a path, for the doors at its ends."""

    @property
    def is_corridor(self) -> bool:
        return not self.walled or self.category in WITHOUT_WALLS

    @property
    def is_circulation(self) -> bool:
        """People walk through it to get to other places."""
        return self.is_corridor or self.category in _HALLS


@dataclass(frozen=True, slots=True, kw_only=True)
class Opening(Feature):
    """A door to be: a point, or a line across the doorway."""

    shape: BaseGeometry
    level: float | None
    width: float | None = None
    """Metres, instead of the length of its line."""
    sides: tuple[str | None, str | None] | None = None
    """The ids of the spaces that it joins, if the source states them. `None` is the outside."""
    oneway: bool = False
    """From the first of its stated sides to the second."""
    is_open_edge: bool = False
    """Its line is where two spaces meet with no wall between them."""
    is_checkpoint: bool = False
    """It bars a path that it lies on, as a bollard does, and opens no wall."""
    step_free: bool = True
    staff_only: bool = False
    opening_hours: OpeningHours | None = None
    closed: str | None = None
    """Why nobody can pass it."""
    inferred: bool = False
    entrance: bool = False
    """The source calls it a way into a building or a shop."""
    lets_in: bool = True
    lets_out: bool = True
    """These two matter only if it leads outside."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Path:
    """A footway or a flight of steps drawn as a line."""

    space: Space
    """What it becomes where it needs a partition of its own, but for the outline."""
    line: LineString
    levels: tuple[float, ...]
    """In rising order. With more than one, it climbs."""
    rises: bool | None = None
    oneway: bool = False
    """Both go by the direction of the line."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Passage:
    """A stated way through spaces and openings, given by their ids in order."""

    id: str
    through: tuple[str, ...]
    category: str | None
    oneway: bool
    opening_hours: OpeningHours | None = None


@dataclass(frozen=True, slots=True)
class Barrier:
    """A wall or fence as a line, or a column or void as a polygon."""

    shape: BaseGeometry
    level: float
    is_furniture: bool = False
    """Routes go around it, but it is not believed to block a way."""


@dataclass(frozen=True, slots=True)
class LevelOutline:
    """All the ground of one level of one building."""

    shape: BaseGeometry
    level: float | None
    """`None` is the building's outline, which only tells where its exits can be."""


@dataclass(kw_only=True)
class Sketch:
    id: str
    name: str | None = None
    names: dict[str, str] = field(default_factory=dict)
    coordinates: Coordinates | None = None
    """If the source says which they are. Otherwise they are degrees, unless the user says not."""
    ground: float | None = None
    """The level whose outer doors lead outside, instead of the one nearest to 0."""
    joins_are_stated: bool = False
    """Spaces that touch may have a wall between them, whatever their category."""
    level_outlines: list[LevelOutline] = field(default_factory=list)
    level_names: dict[float, str] = field(default_factory=dict)
    level_names_by_language: dict[float, dict[str, str]] = field(default_factory=dict)
    incomplete_levels: set[float] = field(default_factory=set)
    """Those with a space that could not be read."""
    spaces: list[Space] = field(default_factory=list)
    lift_stops: list[tuple[Space, BaseGeometry]] = field(default_factory=list)
    """Lifts drawn as a point, once for each level."""
    openings: list[Opening] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    barriers: list[Barrier] = field(default_factory=list)
    points: list[PointOfInterest] = field(default_factory=list)


def label(place: Feature) -> str:
    """How a report names it."""
    return f"{place.name} ({place.id})" if place.name else place.id
