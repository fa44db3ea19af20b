"""Tagged shapes, and how they are built from nodes, ways and relations."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from loaders.notes import Notes

Tags = Mapping[str, str]
Position = tuple[float, float]

TELLING_KEYS = (
    *("indoor", "highway", "door", "entrance", "barrier", "level", "repeat_on"),
    *("railway", "public_transport", "room", "stairs", "building"),
)
"""An element with none of these is no part of a floor plan."""

_READ_BY_PEOPLE = re.compile(
    r"name|ref\b|^level:|^opening_|^contact:|^(brand|operator|description|website|email|wikidata)$"
)


@dataclass(frozen=True)
class Element:
    id: str
    """Such as `way/42`."""
    tags: Tags
    shape: BaseGeometry
    """A closed way is still a line here: only its tags can tell that it is an area."""


@dataclass
class OsmLine:
    """A way, or a relation's member. Overpass may give the positions in place of the nodes."""

    id: str
    nodes: list[str] = field(default_factory=list)
    positions: list[Position] = field(default_factory=list)


@dataclass
class Extract:
    """In any order, and with anything missing that lay outside the area exported."""

    nodes: dict[str, Position] = field(default_factory=dict)
    ways: dict[str, OsmLine] = field(default_factory=dict)
    relations: dict[str, list[OsmLine]] = field(default_factory=dict)
    tags: dict[tuple[str, str], Tags] = field(default_factory=dict)
    """By kind and id."""

    def add_way(self, way: OsmLine) -> None:
        if way.positions or not self.ways.get(way.id, way).positions:
            self.ways[way.id] = way

    def tag(self, kind: str, id_: str, tags: Tags) -> None:
        """Overpass repeats elements without their tags, which must not erase them."""
        tags = plain_tags(tags)
        if any(key in tags for key in TELLING_KEYS):
            self.tags[kind, id_] = tags

    def elements(self, notes: Notes) -> Iterator[Element]:
        for (kind, id_), tags in self.tags.items():
            name = f"{kind}/{id_}"
            if kind == "relation" and tags.get("type") != "multipolygon":
                continue
            shape = self._shape(kind, id_)
            if shape is not None:
                yield Element(name, tags, shape)
            elif "indoor" in tags or "level" in tags:
                notes.skipped("elements whose nodes or ways are not all in the file", name)

    def _shape(self, kind: str, id_: str) -> BaseGeometry | None:
        if kind == "node":
            return Point(self.nodes[id_]) if id_ in self.nodes else None
        if kind == "way":
            return self._line(self.ways[id_])
        lines = [
            self._line(member if member.positions else self.ways.get(member.id, member))
            for member in self.relations[id_]
        ]
        if None in lines:
            return None
        area: BaseGeometry = shapely.build_area(shapely.union_all(lines))
        return None if area.is_empty else area

    def _line(self, line: OsmLine) -> LineString | None:
        positions = line.positions or [self.nodes[id_] for id_ in line.nodes if id_ in self.nodes]
        return LineString(positions) if len(positions) >= max(2, len(line.nodes)) else None


def plain_tags(tags: Tags) -> Tags:
    """Keys in lower case, and values too, but for those that people read."""
    return {
        key: value.strip() if _READ_BY_PEOPLE.search(key) else word
        for written, value in tags.items()
        if (key := written.strip().lower()) and (word := value.strip().lower())
    }
