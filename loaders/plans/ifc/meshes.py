"""The shapes of a model's products, as triangles in metres."""

from collections.abc import Callable, Iterable
from typing import Any

import ifcopenshell.geom
import numpy as np
import shapely
from ifcopenshell import ifcopenshell_wrapper
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from loaders.files.child_process import TooLargeError

MAX_NESTING = 64
MAX_COPIES = 100_000
"""Of shapes in one product, through mapped items that map others."""

_GRID = 1e-4
_LEAST_UPWARD = 0.9
"""The cosine of the steepest slope that is walked on."""

Entity = Any
Triangles = NDArray[np.float64]


def refuse_deep_nesting(file: Any) -> None:
    """The geometry kernel would follow a circle, or copies of copies, until memory ran out."""
    _count_leaves(
        file.by_type("IfcLocalPlacement"),
        lambda placement: filter(None, [getattr(placement, "PlacementRelTo", None)]),
    )
    _count_leaves(
        file.by_type("IfcMappedItem"),
        lambda item: (
            item.MappingSource.MappedRepresentation.Items if item.is_a("IfcMappedItem") else ()
        ),
    )


def triangles_of(file: Any, products: list[Entity]) -> dict[int, Triangles]:
    """By the product's number in the file, as (triangles, 3, 3). Walls are left without holes."""
    found: dict[int, Triangles] = {}
    if not (products := [product for product in products if product.Representation]):
        return found
    shapes = ifcopenshell.geom.iterator(_settings(), file, 1, include=products)
    is_more = shapes.initialize()
    while is_more:
        shape = shapes.get()
        corners = np.array(shape.geometry.verts).reshape(-1, 3)
        if len(faces := np.array(shape.geometry.faces, dtype=int)) and np.abs(corners).max() < 1e9:
            found[shape.id] = corners[faces.reshape(-1, 3)]
        is_more = shapes.next()
    return found


def drawn_outline(space: Entity) -> tuple[BaseGeometry, float] | None:
    """Of a space that has no body but a curve around its floor, with the height of that."""
    settings = _settings()
    settings.set("dimensionality", ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
    for drawing in space.Representation.Representations if space.Representation else ():
        try:
            shape = ifcopenshell.geom.create_shape(settings, space, drawing)
        except RuntimeError:
            continue
        corners = np.array(shape.geometry.verts).reshape(-1, 3)
        edges = corners[np.array(shape.geometry.edges, dtype=int).reshape(-1, 2)]
        lines = shapely.union_all(shapely.linestrings(edges[..., :2]), grid_size=_GRID)
        if (outline := shapely.build_area(lines)).area:
            return outline, float(corners[:, 2].min())
    return None


def shadow(triangles: Triangles) -> BaseGeometry:
    flat = shapely.polygons(triangles[np.abs(_normals(triangles)[:, 2]) > _GRID**2, :, :2])
    united = shapely.union_all(flat, grid_size=_GRID)
    parts = [part for part in shapely.get_parts(shapely.set_precision(united, 0)) if part.area]
    return shapely.MultiPolygon(parts).simplify(10 * _GRID)


def hull(triangles: Triangles) -> BaseGeometry:
    return shapely.MultiPoint(triangles[..., :2].reshape(-1, 2)).convex_hull


def facing_up(triangles: Triangles) -> Triangles:
    normals = _normals(triangles)
    upward: Triangles = triangles[normals[:, 2] > _LEAST_UPWARD * np.linalg.norm(normals, axis=1)]
    return upward


def _normals(triangles: Triangles) -> NDArray[Any]:
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def _settings() -> Any:
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", True)
    settings.set("mesher-linear-deflection", 0.02)
    return settings


def _count_leaves(roots: Iterable[Entity], parts_of: Callable[[Entity], Iterable[Entity]]) -> None:
    known: dict[int, tuple[int, int]] = {}

    def measure(entity: Entity, depth: int) -> tuple[int, int]:
        """How many it stands for, and how many levels lie below it."""
        if entity.id() not in known and depth <= MAX_NESTING:
            parts = [measure(part, depth + 1) for part in parts_of(entity)] or [(1, 0)]
            known[entity.id()] = sum(n for n, _ in parts), 1 + max(below for _, below in parts)
        if depth > MAX_NESTING or known[entity.id()][1] > MAX_NESTING:
            raise TooLargeError(
                f"is nested deeper than the limit of {MAX_NESTING} levels, at #{entity.id()}"
            )
        if known[entity.id()][0] > MAX_COPIES:
            raise TooLargeError(
                f"copies more shapes than the limit of {MAX_COPIES:,}, at #{entity.id()}"
            )
        return known[entity.id()]

    for root in roots:
        measure(root, 0)
