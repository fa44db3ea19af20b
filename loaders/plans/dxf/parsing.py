"""Flattens a DXF file's model space into lines and texts. It runs in a process of its own."""

import io
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from ezdxf import path, recover, units
from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfentity import DXFTagStorage
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44

from loaders.files.child_process import TooLargeError, UnreadableError
from loaders.plans.dxf.drawing import DxfDrawing, Points

MAX_NESTING = 64
MAX_ENTITIES = 1_000_000
MAX_POINTS = 10_000_000
"""Both with every block counted as often as it is inserted."""

_HATCHES = frozenset({"HATCH", "MPOLYGON"})
_CURVES = _HATCHES.union(
    ("LINE", "MLINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"),
    ("SOLID", "TRACE"),
)
_TEXTS = frozenset({"TEXT", "MTEXT", "ATTRIB"})
_UNREAD = ("REGION", "3DSOLID", "3DFACE", "BODY", "MESH", "ACAD_PROXY_ENTITY", "AEC")
_FLATNESS = 0.002
"""How far a chord may lie from its curve, as a share of the entity's size."""
_SAME_POINT = 1e-4
"""Likewise, between the ends of a line that is closed but does not say so."""

Entity = Any


def parse_dxf(content: str | bytes) -> DxfDrawing:
    try:
        document = _load(content)
        flattener = _Flattener(document)
        if flattener.count(document.modelspace(), 0)[0] > MAX_ENTITIES:
            raise TooLargeError(f"draws more than the limit of {MAX_ENTITIES:,} entities")
        flattener.draw(document.modelspace(), Matrix44(), "0")
    except DXFError as error:
        raise UnreadableError(f"is damaged ({str(error)[:200]})") from None
    return flattener.drawing


def _load(content: str | bytes) -> Any:
    if isinstance(content, bytes):
        return Document.load(binary_tags_loader(content))
    try:
        return Document.read(io.StringIO(content))
    except (DXFError, ValueError):
        # Many programs write what the strict reader refuses.
        return recover.read(io.BytesIO(content.encode("ascii", errors="dxfreplace")))[0]


class _Flattener:
    def __init__(self, document: Any) -> None:
        self._blocks, self._points = document.blocks, 0
        self._counts: dict[str, tuple[int, int]] = {}
        self._curves: dict[int, list[Any]] = {}
        code = document.header.get("$INSUNITS", 0)
        per_metre = dict(enumerate(units.METER_FACTOR)).get(code)
        self.drawing = DxfDrawing(unit=round(1 / per_metre, 9) if per_metre else None)

    def count(self, entities: Iterable[Entity], depth: int) -> tuple[int, int]:
        """How many entities they come to, and how deep their blocks go."""
        total = below = 0
        for entity in entities:
            total += 1
            if entity.dxftype() == "INSERT" and depth <= MAX_NESTING:
                name = entity.dxf.name
                if name not in self._counts:
                    self._counts[name] = self.count(self._blocks.get(name) or (), depth + 1)
                total += (1 + self._counts[name][0]) * max(entity.mcount, 1)
                below = max(below, 1 + self._counts[name][1])
        if depth + below > MAX_NESTING:
            raise TooLargeError(f"has blocks nested deeper than the limit of {MAX_NESTING} levels")
        return total, below

    def draw(self, entities: Iterable[Entity], matrix: Matrix44, inherited: str) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if kind.startswith(_UNREAD):
                layer = _layer_of_unread(entity)
                self.drawing.unread.add((inherited if layer == "0" else _unescaped(layer), kind))
            if kind not in _CURVES and kind not in _TEXTS and kind != "INSERT":
                continue
            # A dynamic block holds all its forms, and hides all but one. A hidden attribute still
            # tells a room's number.
            if entity.dxf.invisible and kind != "ATTRIB":
                continue
            # In a block, layer 0 stands for the layer of the insert.
            name = inherited if entity.dxf.layer == "0" else _unescaped(entity.dxf.layer)
            if kind == "INSERT":
                self._insert(entity, matrix, name)
            elif kind in _CURVES:
                self._curve(entity, matrix, name)
            elif (points := _placed([_anchor(entity)], matrix)) is not None:
                self.drawing.layers[name].texts.append((_unescaped(entity.plain_text()), points))

    def _insert(self, insert: Entity, matrix: Matrix44, layer: str) -> None:
        block = self._blocks.get(insert.dxf.name)
        self.draw(insert.attribs, matrix, layer)
        if block is not None and block.block_record.is_xref:
            self.drawing.references.append(block.name)
        elif block is not None:
            for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
                self.draw(block, copy.matrix44() @ matrix, layer)

    def _curve(self, entity: Entity, matrix: Matrix44, name: str) -> None:
        if id(entity) not in self._curves:
            self._curves[id(entity)] = _flattened(entity)
        layer, rings = self.drawing.layers[name], []
        for vertices in self._curves[id(entity)]:
            if (points := _placed(vertices, matrix)) is None:
                continue
            self._points += len(points)
            if self._points > MAX_POINTS:
                raise TooLargeError(f"draws more than the limit of {MAX_POINTS:,} points")
            size = np.ptp(points, axis=0).max()
            if len(points) > 3 and np.abs(points[0] - points[-1]).max() <= _SAME_POINT * size:
                rings.append(np.vstack([points[:-1], points[:1]]))
            elif size:
                layer.lines.append(points)
        is_island = _islands(rings) if entity.dxftype() in _HATCHES else [False] * len(rings)
        for ring, is_hole in zip(rings, is_island, strict=True):
            (layer.islands if is_hole else layer.outlines).append(ring)
        if entity.dxftype() == "ARC":
            hinge = _placed([entity.ocs().to_wcs(entity.dxf.center), entity.start_point], matrix)
            layer.hinges += [] if hinge is None else [hinge]


def _layer_of_unread(entity: Entity) -> str:
    if isinstance(entity, DXFTagStorage):
        return str(entity.graphic_properties().get("layer", "0"))
    return str(entity.dxf.layer)


def _anchor(text: Entity) -> Any:
    """The point that a text is aligned on. A long one may start outside the room that it names."""
    if text.dxftype() == "MTEXT":
        return text.dxf.insert
    _, start, end = text.get_placement()
    return text.ocs().to_wcs(start if end is None else start.lerp(end))


def _islands(rings: list[Points]) -> list[bool]:
    """A hatch leaves out each ring that lies within an odd number of its others."""
    if len(rings) < 2:
        return [False] * len(rings)
    shapes = shapely.make_valid([shapely.Polygon(ring) for ring in rings], method="structure")
    inner, outer = shapely.STRtree(shapes).query(shapely.point_on_surface(shapes), "within")
    is_smaller = shapely.area(shapes)[inner] < shapely.area(shapes)[outer]
    return [bool(depth % 2) for depth in np.bincount(inner[is_smaller], minlength=len(rings))]


def _flattened(entity: Entity) -> list[Any]:
    if entity.dxftype() == "MLINE":
        parts = (part for part in entity.virtual_entities() if part.dxftype() == "LINE")
        return [[part.dxf.start, part.dxf.end] for part in parts]
    if entity.dxftype() == "LINE":
        return [[entity.dxf.start, entity.dxf.end]]
    try:
        is_hatch = entity.dxftype() in _HATCHES
        paths = path.from_hatch(entity) if is_hatch else [path.make_path(entity)]
        curves = [each for whole in paths for each in whole.sub_paths() if len(each)]
    except (TypeError, ValueError, ArithmeticError):  # Meshes, and curves with no extent.
        return []
    sizes = (np.ptp(np.array(curve.control_vertices()), axis=0).max() for curve in curves)
    return [
        list(curve.flattening(_FLATNESS * size, segments=3))
        for curve, size in zip(curves, sizes, strict=True)
        if 0 < size < 1e12
    ]


def _placed(vertices: list[Any], matrix: Matrix44) -> Points | None:
    points = np.array([(at.x, at.y) for at in matrix.transform_vertices(vertices)])
    return points if np.abs(points).max() < 1e12 else None


def _unescaped(text: str) -> str:
    return str(decode_dxf_unicode(text)) if "\\U+" in text else text
