"""A small building as GIS layers: a hall with an office, and stairs to a gallery."""

import warnings

import numpy as np
import pyogrio.raw
import shapely
from pyproj import Transformer

from tests.loaders.plans.drawing import PLANE, box, geometry, line, save_features

ROOMS = [
    (box(0, 0, 20, 4), {"id": "hall", "type": "Corridor", "floor": 0, "name": "Hall"}),
    (box(0, 4, 5, 8), {"id": "office", "type": "Office", "floor": 0, "name": "Büro Müller"}),
    (box(20, 0, 24, 4), {"id": "stairs", "type": "Stairway", "floor": 0, "name": None}),
    (box(20, 0, 24, 4), {"id": "landing", "type": "Stairway", "floor": 1, "name": None}),
    (box(0, 0, 20, 4), {"id": "gallery", "type": "Corridor", "floor": 1, "name": "Gallery"}),
]
DOORS = [
    (line((2, 4), (2.9, 4)), {"id": "d1", "floor": 0}),
    (line((0, 1), (0, 3)), {"id": "main", "floor": 0}),
]
WAY = "office → hall → stairs → landing → gallery"


def changed(features, **columns):
    """With each column set by a function of the feature's values, or dropped by None."""
    return [
        (
            shape,
            {key: value for key, value in values.items() if key not in columns}
            | {key: make(values) for key, make in columns.items() if make},
        )
        for shape, values in features
    ]


def save_layer(path, features, crs="EPSG:25832", **options):
    """In metres as drawn, if there is no `crs`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    shapes = [shape for shape, _ in features]
    if crs:
        project = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
        shapes = shapely.transform(
            shapes, lambda xy: np.column_stack(project(*PLANE.from_metres(xy).T.tolist()))
        )
    names = list(features[0][1])
    columns = [np.array([values[name] for _, values in features]) for name in names]
    columns = [each if each.dtype.kind in "if" else each.astype(object) for each in columns]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        kind = shapes[0].geom_type
        wkb = shapely.to_wkb(shapes)
        pyogrio.raw.write(path, wkb, columns, names, crs=crs, geometry_type=kind, **options)
    return path


def save_shapefiles(folder, rooms=ROOMS, doors=DOORS, **options):
    save_layer(folder / "rooms.shp", rooms, **options)
    save_layer(folder / "doors.shp", doors, **options)
    return folder


def save_geopackage(path):
    save_layer(path, ROOMS, layer="rooms")
    return save_layer(path, DOORS, layer="doors")


def save_geojson(path, features, **members):
    entries = [
        {"type": "Feature", "geometry": geometry(shape), "properties": values}
        for shape, values in features
    ]
    return save_features(path, entries, **members)
