"""IMDF's layers saved by a GIS tool, which flattens their values and shortens their names."""

import json
import re
from collections import defaultdict
from typing import Any

import shapely

from loaders.files.json_files import JsonObject
from loaders.plans.gis.layers import Layer, Record
from loaders.plans.gis.placing import Placement
from loaders.plans.guessing.categories import words_of
from loaders.plans.imdf.archive import Archive, ImdfFeature
from loaders.plans.reading import Reading

_TYPES = (
    *("venue", "building", "level", "unit", "opening", "relationship", "anchor", "occupant"),
    *("amenity", "fixture", "kiosk", "section", "geofence"),
)
_TEXTS = (
    *("id", "category", "name", "alt_name", "short_name", "ordinal", "level_id", "unit_id"),
    *("anchor_id", "restriction", "hours", "phone", "website", "door", "direction", "outdoor"),
    *("origin", "destination", "intermediary"),
)
_LISTS = ("accessibility", "access_control", "unit_ids")
_SHORTEST_CUT = 8
_LONGEST_JSON = 4096


def imdf_layers(layers: list[Layer]) -> dict[str, list[Layer]] | None:
    """By feature type, if they are IMDF's."""
    typed = defaultdict(list)
    for layer in layers:
        last = words_of(layer.name).rpartition(" ")[2]
        typed[last.replace("ies", "y").removesuffix("s")].append(layer)
    has_units = any({"levelid", "category"} <= each.columns.keys() for each in typed["unit"])
    if has_units and any("ordinal" in each.columns for each in typed["level"]):
        return {kind: typed[kind] for kind in _TYPES}
    return None


def as_archive(typed: dict[str, list[Layer]], placement: Placement, reading: Reading) -> Archive:
    languages = tuple(tag.lower() for tag in (reading.language, "en") if tag)
    archive: Archive = defaultdict(list)
    for kind, layers in typed.items():
        for layer in layers:
            for number, record in enumerate(placement.records(layer), 1):
                properties = _properties(record)
                id_ = str(properties.get("id", f"{layer.name}-{number}"))
                shapes = shapely.get_parts(record.shape).tolist()
                archive[kind].append(ImdfFeature(id_, properties, shapes, languages))
        archive[kind].sort(key=lambda feature: feature.id)
    return archive


def _properties(record: Record) -> JsonObject:
    properties = {}
    for column, text in record.values.items():
        key = column.lower()
        if len(key) >= _SHORTEST_CUT:
            key = next((full for full in (*_TEXTS, *_LISTS) if full.startswith(key)), key)
        properties[key] = _unflattened(text, is_list=key in _LISTS)
    return properties


def _unflattened(text: str, *, is_list: bool) -> Any:
    if text.startswith(("{", "[")) and len(text) <= _LONGEST_JSON:
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            pass
    # GDAL writes a list as `(2:a,b)`.
    return re.findall(r"[\w.-]+", re.sub(r"^\(\d+:", "", text)) if is_list else text
