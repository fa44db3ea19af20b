"""OSM's binary format, through osmium, which passes on only what a floor plan can use."""

from collections.abc import Iterator
from typing import Any

import osmium

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.archives import Member
from loaders.plans.osm.elements import TELLING_KEYS, Extract, OsmLine

MAX_ELEMENTS = 500_000
"""A venue has thousands. This many is a region, which should be clipped first."""


def is_pbf(file: Member) -> bool:
    return b"\x0a\x09OSMHeader" in file.head(32)


def read_pbf(file: Member) -> Extract:
    content = osmium.io.FileBuffer(file.read(), "pbf")
    extract = Extract()
    try:
        for element in _wanted(content, extract):
            _add(extract, element)
            if len(extract.tags) > MAX_ELEMENTS:
                raise LimitExceededError(
                    f"{file.place} has more than the limit of {MAX_ELEMENTS:,} paths, doors and "
                    "spaces; clip it to the venue, as `osmium extract` does"
                )
    except (RuntimeError, ValueError, IndexError) as error:
        raise InvalidInputError(f"{file.place} is damaged or cut short ({error})") from None
    return extract


def _wanted(content: osmium.io.FileBuffer, extract: Extract) -> Iterator[Any]:
    """Each pass fetches the parts that the passes before it found a need for."""
    keys = [key for key in TELLING_KEYS if key != "building"]
    yield from osmium.FileProcessor(content).with_filter(osmium.filter.KeyFilter(*keys))
    yield from _buildings_entered(content, extract)
    ways = {member.id for members in extract.relations.values() for member in members}
    yield from _by_id(content, osmium.osm.WAY, ways - extract.ways.keys())
    nodes = {node for way in extract.ways.values() for node in way.nodes}
    yield from _by_id(content, osmium.osm.NODE, nodes - extract.nodes.keys())


def _buildings_entered(content: osmium.io.FileBuffer, extract: Extract) -> Iterator[Any]:
    """A town has too many buildings to keep. Only those with an entrance, or of several rings."""
    nodes = {int(id_) for id_ in extract.nodes}
    buildings = osmium.FileProcessor(content, osmium.osm.WAY | osmium.osm.RELATION)
    each: Any
    for each in buildings.with_filter(osmium.filter.KeyFilter("building")):
        if each.is_relation() or any(node.ref in nodes for node in each.nodes):
            yield each


def _by_id(content: osmium.io.FileBuffer, kind: Any, ids: set[str]) -> Iterator[Any]:
    # Osmium's own id filter takes megabytes for each far-apart id, and refuses negative ones.
    if ids:
        yield from (each for each in osmium.FileProcessor(content, kind) if str(each.id) in ids)


def _add(extract: Extract, element: Any) -> None:
    id_ = str(element.id)
    if element.is_node():
        kind = "node"
        if element.location.valid():
            extract.nodes[id_] = element.lon, element.lat
    elif element.is_way():
        kind = "way"
        extract.add_way(OsmLine(id_, [str(node.ref) for node in element.nodes]))
    elif element.tags.get("type") == "multipolygon":
        kind = "relation"
        extract.relations[id_] = [OsmLine(str(m.ref)) for m in element.members if m.type == "w"]
    else:
        return
    extract.tag(kind, id_, dict(element.tags))
