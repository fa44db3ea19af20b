"""The layers in a set of files."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import shapely

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import Member
from loaders.files.json_files import as_object, as_text, features_of
from loaders.plans.geometry import GeometryError, shapes_of
from loaders.plans.gis.geopackages import geopackage_layers, is_geopackage
from loaders.plans.gis.layers import Content, Layer, Record, SizeAllowance, record
from loaders.plans.gis.shapefiles import is_shapefile, shapefile_layers
from loaders.plans.reading import Reading, has_sign, id_from_file_name

_GEOJSON_SIGN = re.compile(r'"type"\s*:\s*"FeatureCollection"', re.I)


def is_gis(file: Member) -> bool:
    return is_shapefile(file) or is_geopackage(file) or has_sign(file, _GEOJSON_SIGN)


def layers_in(files: list[Member], place: str, reading: Reading) -> list[Layer]:
    """Of one layer in several forms, the first is read: a GeoPackage's, a shapefile, GeoJSON."""
    layers: dict[tuple[str, str], Layer] = {}
    for folder, layer in _all_layers(files, reading):
        first = layers.setdefault((folder, layer.name.lower()), layer)
        if first is not layer:
            reading.notes.skipped("other forms of a layer", layer.place)
    if not layers:
        raise InvalidInputError(f"{place} holds no shapefile, GeoPackage or GeoJSON layer")
    return list(layers.values())


def _all_layers(files: list[Member], reading: Reading) -> Iterator[tuple[str, Layer]]:
    allowance = SizeAllowance()
    unknown = [file for file in files if not file.name.endswith((".shp", ".shx", ".dbf", ".prj"))]
    packages = list(filter(is_geopackage, unknown))
    for file in packages:
        # Several packages may each hold one floor, under the same names.
        home = file.folder if len(packages) == 1 else file.place
        yield from ((home, layer) for layer in geopackage_layers(file, allowance, reading))
    for layer in shapefile_layers(files, allowance, reading):
        yield layer.place.rpartition("/")[0] or ".", layer
    for file in unknown:
        if has_sign(file, _GEOJSON_SIGN):
            read = partial(_read_geojson, file, allowance, reading)
            yield file.folder, Layer(id_from_file_name(file.place), file.place, read)


def _read_geojson(file: Member, allowance: SizeAllowance, reading: Reading) -> Content:
    document = reading.json(file)
    features = features_of(document, file.place)
    allowance.take(len(features), file.place)
    system = as_object(as_object(document.get("crs")).get("properties")).get("name")
    return Content([_record(as_object(feature)) for feature in features], as_text(system))


def _record(feature: dict[str, Any]) -> Record:
    try:
        shapes = shapes_of(feature.get("geometry"))
    except GeometryError:
        shapes = []
    shape = shapely.GeometryCollection(shapes) if len(shapes) > 1 else next(iter(shapes), None)
    return record(shape, [("id", feature.get("id")), *as_object(feature.get("properties")).items()])
