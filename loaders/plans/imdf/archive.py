"""The features of an IMDF archive, by type."""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import Member
from loaders.files.json_files import JsonObject, as_list, as_object, as_text
from loaders.plans.foreign_geojson import shaped_features
from loaders.plans.reading import Reading

_FILE_NAME = re.compile(
    r"(manifest|venue|level|unit|opening|relationship|anchor|occupant|amenit(?:y|ie)"
    r"|fixture|kiosk|building|section|geofence)s?\.(geo)?json"
)


@dataclass(frozen=True)
class ImdfFeature:
    id: str
    properties: JsonObject
    shapes: list[BaseGeometry]
    languages: tuple[str, ...]
    """The most wanted first."""

    def text(self, key: str) -> str | None:
        return as_text(self.properties.get(key))

    def word(self, key: str) -> str | None:
        """A value of one of the format's lists, or something off the list."""
        return (self.text(key) or "").strip().lower() or None

    def words(self, key: str) -> set[str]:
        return {str(word).strip().lower() for word in as_list(self.properties.get(key))}

    def references(self, key: str) -> list[str]:
        """The ids under a key, be they bare or in objects, one or many."""
        values = as_list(self.properties.get(key))
        return [id_ for value in values if (id_ := as_text(as_object(value).get("id", value)))]

    def label(self, key: str = "name") -> str | None:
        """The format wants text by language, and some archives give plain text."""
        value = self.properties.get(key)
        if not isinstance(value, dict):
            return as_text(value)
        texts = self.labels(key)
        for language in self.languages:
            for tag in (language, *texts):
                if tag in texts and tag.split("-")[0] == language.split("-")[0]:
                    return texts[tag]
        return next(iter(texts.values()), None)

    def labels(self, key: str = "name") -> dict[str, str]:
        value = as_object(self.properties.get(key))
        return {tag.lower(): text for tag in sorted(value) if (text := as_text(value[tag]))}

    def naming(self) -> dict[str, Any]:
        """As keyword arguments of a partition, a door or a point of interest."""
        others = self.labels("alt_name").values() or filter(None, [self.label("alt_name")])
        return {
            "name": self.label() or self.label("alt_name"),
            "names": self.labels(),
            "other_names": tuple(others),
            "properties": {key: text for key in ("phone", "website") if (text := self.text(key))},
        }

    @property
    def outline(self) -> Any:
        """A polygon, several, or `None`."""
        polygons = [shape for shape in self.shapes if isinstance(shape, Polygon)]
        return MultiPolygon(polygons) if len(polygons) > 1 else next(iter(polygons), None)


Archive = dict[str, list[ImdfFeature]]


def feature_type(file: Member) -> str | None:
    match = _FILE_NAME.fullmatch(file.name)
    return match and match[1].replace("amenitie", "amenity")


def read_archive(files: list[Member], reading: Reading) -> Archive:
    """One file may also hold the features of every type."""
    typed = {feature_type(file): file for file in _one_archive(files)}
    manifest = typed.pop("manifest", None)
    language = as_object(manifest and reading.json(manifest)).get("language")
    languages = tuple(str(tag).lower() for tag in (reading.language, language, "en") if tag)

    archive: Archive = defaultdict(list)
    for kind, file in typed.items():
        for entry, shapes in shaped_features(reading.json(file), file.place, reading):
            stated = as_object(entry.get("properties"))
            properties = {key.lower(): value for key, value in stated.items()}
            id_ = as_text(entry.get("id")) or as_text(properties.get("id"))
            own_kind = (
                kind or str(entry.get("feature_type", properties.get("feature_type"))).lower()
            )
            if id_ is None:
                id_ = f"{own_kind}-{_fingerprint(properties, shapes)}"
                reading.notes.inferred("ids of features that had none", id_)
            archive[own_kind].append(ImdfFeature(id_, properties, shapes, languages))
    for features in archive.values():
        features.sort(key=lambda feature: feature.id)
    return archive


def _one_archive(files: list[Member]) -> list[Member]:
    folders = sorted({file.folder for file in files if feature_type(file) == "unit"})
    if len(folders) > 1:
        raise InvalidInputError("there are several IMDF archives; name one", folders)
    if not folders:
        return files if len(files) == 1 else []
    return [file for file in files if file.folder == folders[0] and feature_type(file)]


def _fingerprint(properties: JsonObject, shapes: list[BaseGeometry]) -> str:
    known = [properties.get("level_id"), shapely.to_wkt(shapes).tolist()] if shapes else properties
    return hashlib.sha256(ascii(known).encode()).hexdigest()[:12]
