"""The outlines on a drawing's room layers, named by the texts inside them."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon, STRtree
from shapely.ops import polygonize

from loaders.plans.assembly.sketch import WITHOUT_WALLS, Space
from loaders.plans.dxf.drawing import DxfLayer, Points
from loaders.plans.dxf.roles import bare_name
from loaders.plans.geometry import polygons_in
from loaders.plans.guessing.categories import guessed_category
from loaders.plans.guessing.ids import id_by_shape
from loaders.plans.mapping.categories import mapped_category
from loaders.plans.mapping.sections import Section
from loaders.plans.walls.floors import refuse_heap

_MEASURE = re.compile(r"\d\s*(m[2²]|qm|sf|sq\.? ?(ft|m))(?!\w)|^[-+±]\s?\d|=", re.I)
_NUMBER = re.compile(r"\S*\d\S*")
_LONGEST_NAME = 60
_NEARLY_CLOSED = 0.02
"""The gap between the ends of an outline that was closed by eye, as a share of its size."""


def outlines_of(layer: DxfLayer) -> list[Polygon]:
    """Its closed lines, and what its open lines enclose elsewhere."""
    closed = polygons_of(layer.outlines)
    lines = [shapely.LineString(_closed_if_nearly(points)) for points in layer.lines]
    refuse_heap(lines, "lines of the rooms")
    taken = STRtree(closed)
    enclosed = [
        part
        for face in polygonize(shapely.union_all(lines))
        for part in polygons_in(face.normalize())
        if not taken.query(face.representative_point(), "within").size
    ]
    # A room is often both outlined and hatched.
    return list(dict.fromkeys(closed + enclosed))


def polygons_of(rings: Sequence[Points]) -> list[Polygon]:
    drawn = (shapely.make_valid(Polygon(points), method="structure") for points in rings)
    return [part for each in drawn for part in polygons_in(each.normalize())]


def _closed_if_nearly(points: Points) -> Points:
    gap, size = np.abs(points[0] - points[-1]).max(), np.ptp(points, axis=0).max()
    return np.vstack([points[:-1], points[:1]]) if gap <= _NEARLY_CLOSED * size else points


def named_rooms(
    outlines: Mapping[str, Sequence[Polygon]],
    labels: Sequence[tuple[str, shapely.Point]],
    level: float,
    mapping: Section,
) -> list[Space]:
    """`outlines` are by layer."""
    drawn = [(layer, outline) for layer, own in outlines.items() for outline in own]
    refuse_heap([outline for _, outline in drawn], "rooms")
    tree = STRtree([outline for _, outline in drawn])
    texts: dict[int, list[str]] = defaultdict(list)
    for text, at in sorted(labels, key=lambda label: (-label[1].y, label[1].x)):
        if len(around := tree.query(at, "within")):
            lines = filter(None, map(str.strip, text.splitlines()))
            smallest = min(around, key=lambda number: drawn[number][1].area)
            texts[smallest] += [line for line in lines if not _MEASURE.search(line)]
    rooms = [
        _room(bare_name(layer), outline, texts[number], level, is_alone=len(outlines[layer]) == 1)
        for number, (layer, outline) in enumerate(drawn)
    ]
    rooms = [_categorised(room, mapping) for room in rooms]
    uses = Counter(room.ref for room in rooms)
    return [
        replace(room, id=room.ref) if room.ref and uses[room.ref] == 1 else room for room in rooms
    ]


def _room(layer: str, outline: Polygon, texts: list[str], level: float, *, is_alone: bool) -> Space:
    texts = texts or ([layer] if is_alone else [])
    ref = next(filter(_NUMBER.fullmatch, texts), None)
    words = (text for text in texts if not _NUMBER.fullmatch(text) and len(text) <= _LONGEST_NAME)
    name = next(words, ref)
    return Space(
        id=id_by_shape(layer, outline, level),
        level=level,
        outline=outline,
        name=name,
        ref=ref,
        codes=(layer, ref) if ref else (layer,),
    )


def _categorised(room: Space, mapping: Section) -> Space:
    words = room.name, *room.codes
    category = mapped_category(mapping, *words) or guessed_category(*words) or "room"
    return replace(room, category=category, walled=category not in WITHOUT_WALLS)
