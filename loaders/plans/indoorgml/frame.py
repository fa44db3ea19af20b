"""Between a document's coordinates, flat metres, and the globe."""

import re

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Coordinates
from crowdmodel.venue.projection import TangentPlane
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.guessing.reference_systems import on_the_globe, reference_system, to_degrees
from loaders.plans.guessing.units import chosen_unit, presumed_metres
from loaders.plans.indoorgml.gml import Document, Face
from loaders.plans.mapping.sections import Section
from loaders.plans.reading import Reading

_WIDEST_IN_DEGREES = 0.5


class Frame:
    def __init__(
        self, document: Document, cells: list[list[Face]], section: Section, reading: Reading
    ) -> None:
        corners = [np.concatenate([face[0] for face in faces])[:, :2] for faces in cells]
        self._plane: TangentPlane | None = None
        self._unit, self._axes = 1.0, [0, 1]
        stated, unit = section.text("crs"), chosen_unit(section, reading)
        if (stated or document.system) and reading.coordinates is not Coordinates.LOCAL:
            try:
                self._place(
                    stated or document.system or "", np.concatenate(corners), document.place
                )
            except InvalidInputError as error:
                if stated:
                    raise
                reading.notes.warn(f"{error}, so the venue has no place on the globe")
        if self._plane is None:
            boxes = [float(np.ptp(points, axis=0).prod()) for points in corners]
            self._unit = unit or presumed_metres(boxes, reading)

    def in_metres(self, points: Floats) -> Floats:
        """Of (n, 3) points."""
        if self._plane is None:
            return points * self._unit
        flat = self._plane.to_metres(self._to_degrees(points[:, self._axes]))
        return np.column_stack([np.nan_to_num(flat, posinf=0, neginf=0), points[:, 2]])

    def placed(self, sketch: Sketch) -> Sketch:
        return on_the_globe(sketch, self._plane.from_metres) if self._plane else sketch

    def _place(self, name: str, corners: Floats, place: str) -> None:
        if (system := reference_system(name, place)) is None:
            return
        # GML follows the authority's order of axes, but by custom not after a bare `EPSG:4326`.
        is_north_first = system.axis_info[0].direction == "north"
        if is_north_first and (
            re.match("urn:|https?:.*/def/", name) or _is_longitude(corners[:, 1])
        ):
            self._axes = [1, 0]
        self._to_degrees = to_degrees(system)
        box = self._to_degrees(np.quantile(corners, [0.1, 0.9], axis=0)[:, self._axes])
        if not (
            (np.abs(box) <= (180, 90)).all() and np.ptp(box, axis=0).max() < _WIDEST_IN_DEGREES
        ):
            raise InvalidInputError(f"{place}: its coordinates do not fit {name[:100]!r}")
        self._plane = TangentPlane(*box[0].tolist())


def _is_longitude(numbers: Floats) -> bool:
    return 90 < abs(float(np.median(numbers))) <= 180
