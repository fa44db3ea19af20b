"""The features of GeoJSON in another format's vocabulary, where a bad one is skipped."""

from collections.abc import Iterator
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue.plan import Coordinates
from loaders.files.json_files import JsonObject, as_object, features_of
from loaders.plans.geometry import GeometryError, shapes_of
from loaders.plans.reading import Reading
from loaders.plans.venue_file.coordinates import to_wgs84


def shaped_features(
    document: Any, place: str, reading: Reading
) -> Iterator[tuple[JsonObject, list[BaseGeometry]]]:
    """Each feature with its shapes in WGS84. One with no usable geometry has none."""
    features = document if isinstance(document, list) else features_of(document, place)
    convert = None if reading.coordinates is Coordinates.LOCAL else to_wgs84(document, place)
    for feature in map(as_object, reading.tracked(features, "features")):
        try:
            shapes = shapes_of(feature.get("geometry"))
        except GeometryError:
            shapes = []
        yield feature, [shapely.transform(each, convert) for each in shapes] if convert else shapes
