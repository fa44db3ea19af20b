"""Overpass JSON, and the GeoJSON that osmtogeojson, osmium, JOSM and GDAL export."""

import hashlib
import re
from collections.abc import Iterator
from typing import Any

import shapely
from shapely import LineString, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from crowdmodel.errors import InvalidInputError
from loaders.files.json_files import JsonObject, as_list, as_object, as_text
from loaders.notes import Notes
from loaders.plans.foreign_geojson import shaped_features
from loaders.plans.osm.elements import (
    TELLING_KEYS,
    Element,
    Extract,
    OsmLine,
    Position,
    Tags,
    plain_tags,
)
from loaders.plans.reading import Reading

_KINDS = {"n": "node", "w": "way", "r": "relation"}
_ID = re.compile(r"(?:(node|way|relation|[nwra])/?)?(-?\d{1,18})")
_PACKED_TAG = re.compile(r'"((?:[^"\\]|\\.)*+)"=>"((?:[^"\\]|\\.)*+)"')


def read_overpass(document: JsonObject, place: str, reading: Reading) -> Extract:
    if remark := as_text(document.get("remark")):
        reading.notes.warn("Overpass left a remark, so the file may be cut short", remark[:200])
    extract = Extract()
    for number, entry in enumerate(map(as_object, as_list(document["elements"])), 1):
        try:
            _add(extract, entry, reading.notes)
        except (KeyError, TypeError, ValueError, OverflowError):
            raise InvalidInputError(
                f"{place}: element {number} lacks a type, an id or a position in degrees"
            ) from None
    return extract


def read_export(document: Any, place: str, reading: Reading) -> Iterator[Element]:
    for feature, shapes in shaped_features(document, place, reading):
        tags = _export_tags(as_object(feature.get("properties")))
        if not any(key in tags for key in TELLING_KEYS):
            continue
        if not shapes:
            reading.notes.skipped("features with no usable geometry", _stated_id(feature, tags))
        polygons = [shape for shape in shapes if isinstance(shape, Polygon)]
        for shape in [MultiPolygon(polygons)] if len(polygons) > 1 else polygons or shapes:
            yield Element(_export_id(_stated_id(feature, tags), tags, shape), tags, shape)


def _add(extract: Extract, entry: JsonObject, notes: Notes) -> None:
    kind, id_ = _kind(entry), _id(entry["id"])
    if kind == "node":
        if "lat" in entry:
            extract.nodes[id_] = _position(entry)
    elif kind == "way":
        extract.add_way(_line(id_, entry))
    elif kind == "relation":
        ways = [member for member in as_list(entry.get("members")) if _kind(member) == "way"]
        extract.relations[id_] = [_line(_id(member["ref"]), member) for member in ways]
    else:
        notes.skipped("elements that are no node, way or relation", f"{kind[:20]}/{id_}")
        return
    extract.tag(kind, id_, _texts(as_object(entry.get("tags"))))


def _kind(entry: JsonObject) -> str:
    return str(entry["type"]).strip().lower()


def _id(number: Any) -> str:
    return str(int(number))


def _line(id_: str, entry: JsonObject) -> OsmLine:
    positions = [_position(point) for point in as_list(entry.get("geometry")) if point]
    return OsmLine(id_, [_id(node) for node in as_list(entry.get("nodes"))], positions)


def _position(entry: JsonObject) -> Position:
    longitude, latitude = float(entry["lon"]), float(entry["lat"])
    if not (abs(longitude) <= 180 and abs(latitude) <= 90):
        raise ValueError
    return longitude, latitude


def _texts(values: JsonObject) -> dict[str, str]:
    words = {True: "yes", False: "no"}
    texts = ((key, words[v] if isinstance(v, bool) else as_text(v)) for key, v in values.items())
    return {key: text for key, text in texts if text is not None}


def _export_tags(properties: JsonObject) -> Tags:
    """They stand among the properties, or under `tags`, or packed into GDAL's `other_tags`."""
    packed = _PACKED_TAG.findall(as_text(properties.get("other_tags")) or "")
    unpacked = {key: re.sub(r"\\(.)", r"\1", value) for key, value in packed}
    return plain_tags(_texts(properties | as_object(properties.get("tags")) | unpacked))


def _stated_id(feature: JsonObject, tags: Tags) -> str:
    if "osm_way_id" in tags:
        return f"way/{tags['osm_way_id']}"
    own = (tags.get(key) for key in ("@id", "osm_id", "id"))
    return next(filter(None, own), None) or as_text(feature.get("id")) or ""


def _export_id(stated: str, tags: Tags, shape: BaseGeometry) -> str:
    """In OpenStreetMap's own spelling, so that every export of one building gives the same ids."""
    kind = "node" if isinstance(shape, Point) else "way"
    if not stated:
        return f"{kind}-{_fingerprint(tags, shape)}"
    if not (match := _ID.fullmatch(stated)):
        return stated
    if match[1] == "a":
        # Osmium numbers the area of way n as 2n, and that of relation n as 2n + 1.
        number, is_relation = divmod(int(match[2]), 2)
        return f"{'relation' if is_relation else 'way'}/{number}"
    named = match[1] or tags.get("@type") or tags.get("osm_type") or tags.get("type") or ""
    named = "relation" if named == "multipolygon" else _KINDS.get(named, named)
    return f"{named if named in _KINDS.values() else kind}/{match[2]}"


def _fingerprint(tags: Tags, shape: BaseGeometry) -> str:
    """The same for a space's line and its polygon, and after a change of its name."""
    first = shapely.get_parts(shape)[0]
    points = shapely.get_coordinates(first.exterior if isinstance(first, Polygon) else first)
    ordered = isinstance(first, LineString) and not first.is_closed
    corners = [(round(x, 7), round(y, 7)) for x, y in points.tolist()]
    known = [tags.get(key) for key in ("level", "indoor", "highway")]
    text = ascii([known, corners if ordered else sorted(set(corners))])
    return hashlib.sha256(text.encode()).hexdigest()[:12]
