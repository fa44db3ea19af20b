"""One reading of a floor plan: what the user asked for, and what the reader has to tell."""

import os
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from tqdm import tqdm

from crowdmodel.venue.plan import Coordinates, Model, Point
from loaders.files.archives import MEGABYTE, Member
from loaders.files.json_files import parse_json
from loaders.files.text import detect_encoding, opening_text, read_text
from loaders.notes import Notes
from loaders.plans.mapping.sections import Section

T = TypeVar("T")

_SUFFIXES = re.compile(
    r"(\.(geojson|json|imdf|osm|xml|pbf|zip|gz|ifc|ifczip|dxf|gml|gpkg|shp))+$", re.I
)


@dataclass(frozen=True)
class SkippedOpening:
    """A door of the source that is not in the venue, for a preview to show."""

    label: str
    reason: str
    position: Point


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Each setting overrides the file. `None` leaves the matter to the file."""

    id: str | None = None
    name: str | None = None
    timezone: str | None = None
    max_density: float | None = None
    coordinates: Coordinates | None = None
    model: Model | None = None
    encoding: str | None = None
    language: str | None = None
    station: str | None = None
    metres_per_length_unit: float | None = None
    infer_doors: bool = False
    tolerance: float | None = None
    """Metres within which a door meets a space."""
    ground: float | None = None
    """The level whose outer doors lead outside."""
    fill_floors: bool | None = None
    """Whether floor in no room is walkable. By default it is where no corridors are drawn."""
    venue_settings: Mapping[str, Any] = field(default_factory=dict)
    """Further keyword arguments of `Venue`, which give way to those above."""
    mapping: Section = field(default_factory=Section)
    show_progress: bool = False
    notes: Notes = field(default_factory=Notes)
    stated: set[str] = field(default_factory=set)
    """Once it is read: the venue's settings that the user or the plan gave."""
    skipped_openings: list[SkippedOpening] = field(default_factory=list)

    def settings(self, stated: dict[str, Any]) -> dict[str, Any]:
        """Keyword arguments of `Venue`: the user's, then those that the plan states."""
        names = ("id", "name", "timezone", "max_density", "coordinates", "model")
        asked = {name: value for name in names if (value := getattr(self, name)) is not None}
        settings = {**stated, **self.venue_settings, **asked}
        self.stated.update(settings)
        return settings

    def text(self, member: Member, declared_encoding: str | None = None) -> str:
        encoding = detect_encoding(member, self.encoding or declared_encoding)
        if encoding.guessed:
            self.notes.warn(
                f"not UTF-8, so read as {encoding.name}; if names look wrong, give --encoding",
                member.place,
            )
        return read_text(member, encoding)

    def json(self, member: Member) -> Any:
        return parse_json(self.text(member), member.place)

    def tracked(self, items: Collection[T], what: str) -> Iterable[T]:
        """The items, with a progress bar on a terminal once they have taken a second."""
        if not self.show_progress:
            return items
        return tqdm(items, desc=f"reading {what}", unit="", delay=1, leave=False, disable=None)


def has_sign(file: Member, sign: re.Pattern[str]) -> bool:
    """Whether a JSON file has this text in its first megabytes, whatever its name or encoding."""
    is_json = opening_text(file).startswith(("{", "["))
    return is_json and sign.search(opening_text(file, 16 * MEGABYTE)) is not None


def id_from_file_name(place: str) -> str:
    """`plans/t2.osm.pbf` gives `t2`."""
    name = Path(os.path.abspath(place)).name  # noqa: PTH100 (`resolve` would follow links)
    return _SUFFIXES.sub("", name) or "venue"
