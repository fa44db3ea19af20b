"""A sketch in metres, so that every tolerance means the same anywhere on Earth."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Coordinates
from crowdmodel.venue.projection import AlreadyMetres, Projection, TangentPlane
from loaders.plans.assembly.sketch import LevelOutline, Sketch
from loaders.plans.geometry import look_like_metres, moved
from loaders.plans.reading import Reading

FARTHEST = 50_000.0
"""Metres from the middle of the plan. Beyond it lie only mistakes, such as a point at 0°, 0°."""

Shape = TypeVar("Shape", bound=BaseGeometry)


def projection_around(shapes: Sequence[BaseGeometry], place: str, reading: Reading) -> Projection:
    if reading.coordinates is Coordinates.LOCAL:
        return AlreadyMetres()
    longitude, latitude = np.quantile(shapely.bounds(shapes)[:, :2], 0.5, axis=0, method="lower")
    if abs(longitude) > 180 or abs(latitude) > 90 or look_like_metres(shapes):
        raise InvalidInputError(
            f"{place}: its coordinates are no longitudes and latitudes; "
            "for metres, give --coordinates local"
        )
    return TangentPlane(float(longitude), float(latitude))


def in_metres(sketch: Sketch, projection: Projection, reading: Reading) -> Sketch:
    def project(shape: Shape) -> Shape:
        return shapely.transform(shape, projection.to_metres)

    def is_near(shape: BaseGeometry, id_: str | None = None) -> bool:
        if reading.coordinates is Coordinates.LOCAL:
            return True
        near = bool(np.abs(shapely.get_coordinates(shape)).max() < FARTHEST)
        if not near and id_:
            reading.notes.skipped(f"features over {FARTHEST / 1000:g} km from the rest", id_)
        return near

    return replace(
        sketch,
        spaces=[
            replace(space, outline=outline)
            for space in reading.tracked(sketch.spaces, "spaces")
            if is_near(outline := project(space.outline), space.id)
        ],
        lift_stops=[
            (stop, point)
            for stop, at in sketch.lift_stops
            if is_near(point := project(at), stop.id)
        ],
        openings=[
            replace(opening, shape=shape)
            for opening in sketch.openings
            if is_near(shape := project(opening.shape), opening.id)
        ],
        paths=[
            replace(path, line=line)
            for path in sketch.paths
            if is_near(line := project(path.line), path.space.id)
        ],
        level_outlines=[
            LevelOutline(shape, outline.level)
            for outline in sketch.level_outlines
            if is_near(shape := project(outline.shape))
        ],
        points=[
            point
            for point in moved(sketch.points, projection.to_metres)
            if is_near(shapely.Point(point.position.x, point.position.y), point.id)
        ],
        barriers=[
            replace(barrier, shape=shape)
            for barrier in sketch.barriers
            if is_near(shape := project(barrier.shape))
        ],
    )
