"""Brings every layer into one system: longitudes and latitudes if it can, and else metres."""

from dataclasses import replace

import numpy as np
import shapely
from pyproj import CRS

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Coordinates
from loaders.plans.geometry import look_like_metres
from loaders.plans.gis.layers import Layer, Record
from loaders.plans.guessing.reference_systems import reference_system, to_degrees
from loaders.plans.guessing.units import chosen_unit, presumed_metres
from loaders.plans.mapping.sections import Section
from loaders.plans.reading import Reading


class Placement:
    """The rooms decide. A layer that states no reference system is taken to share theirs."""

    def __init__(self, rooms: list[Layer], section: Section, reading: Reading) -> None:
        stated, unit = section.text("crs"), chosen_unit(section, reading)
        self._stated = reference_system(stated, section.place) if stated else None
        self._system = next(filter(None, map(self._own_system, rooms)), None)
        self._unit = 1.0
        shapes = [each.shape for layer in rooms for each in layer.content.records if each.shape]
        outlines = [shape for shape in shapes if shape.area] or shapes
        are_degrees = not outlines or _are_degrees(outlines)
        self.coordinates = reading.coordinates or (
            Coordinates.WGS84 if self._system or are_degrees else Coordinates.LOCAL
        )
        is_projected = self._system is not None and self._system.is_projected
        if self.coordinates is Coordinates.LOCAL:
            if self._system and is_projected:
                unit = unit or self._system.axis_info[0].unit_conversion_factor
            elif reading.coordinates is None:
                reading.notes.warn(
                    "no reference system is stated, so the venue has no place on the globe; "
                    "name one with `crs` under [gis] in a mapping file"
                )
            self._unit = unit or presumed_metres(shapely.area(outlines).tolist(), reading)
        elif not is_projected and not are_degrees:
            raise InvalidInputError(
                f"{rooms[0].place}: its coordinates are no longitudes and latitudes; name their "
                "system with `crs` under [gis] in a mapping file, or give --coordinates local"
            )

    def records(self, layer: Layer) -> list[Record]:
        records = layer.content.records
        shapes = np.array([each.shape for each in records], dtype=object)
        if self.coordinates is Coordinates.LOCAL:
            shapes = shapely.transform(shapes, lambda points: points * self._unit)
        elif system := self._own_system(layer) or self._system:
            shapes = shapely.transform(shapes, to_degrees(system))
            shapes[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = None
        return [replace(each, shape=shape) for each, shape in zip(records, shapes, strict=True)]

    def _own_system(self, layer: Layer) -> CRS | None:
        if self._stated or not layer.content.system:
            return self._stated
        return reference_system(layer.content.system, layer.place)


def _are_degrees(outlines: list[shapely.geometry.base.BaseGeometry]) -> bool:
    x, y = np.median(shapely.bounds(outlines)[:, :2], axis=0)
    return abs(x) <= 180 and abs(y) <= 90 and not look_like_metres(outlines)
