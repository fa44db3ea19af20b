"""What is kept of a building model. Lengths are metres, in the model's own coordinates."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry


@dataclass(frozen=True, kw_only=True)
class IfcPart:
    id: str
    name: str | None
    footprint: BaseGeometry
    """Its shadow on the ground."""
    bottom: float
    top: float


@dataclass(frozen=True, kw_only=True)
class Room(IfcPart):
    number: str | None
    codes: tuple[str, ...]
    """Whatever else the model says of its use."""
    storey: str | None
    """An id."""


@dataclass(frozen=True, kw_only=True)
class IfcDoorway(IfcPart):
    """Its footprint is the part of the wall that it takes up."""

    width: float | None
    has_door: bool
    is_revolving: bool = False


@dataclass(frozen=True, kw_only=True)
class Climb(IfcPart):
    """A stair, a ramp, an escalator or a moving walkway."""

    category: str
    treads: NDArray[np.float64]
    """The triangles that face up, as (triangles, 3, 3)."""


@dataclass(frozen=True, kw_only=True)
class Storey:
    id: str
    name: str | None
    is_entrance: bool


@dataclass(frozen=True, kw_only=True)
class MapConversion:
    system: str
    origin: tuple[float, float]
    """Easting and northing, in a unit on which tools disagree."""
    units: tuple[float, ...]
    """Metres in each unit that the origin may be in, the likeliest first."""
    x_axis: complex
    scale: float


@dataclass(kw_only=True)
class BuildingModel:
    name: str | None = None
    map_conversion: MapConversion | None = None
    storeys: dict[str, Storey] = field(default_factory=dict)
    rooms: list[Room] = field(default_factory=list)
    walls: list[IfcPart] = field(default_factory=list)
    has_walls: bool = True
    """Other than columns, which are among the `walls`."""
    doorways: list[IfcDoorway] = field(default_factory=list)
    climbs: list[Climb] = field(default_factory=list)
    lifts: list[IfcPart] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    """Why, and what."""
