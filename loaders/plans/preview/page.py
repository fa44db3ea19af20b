"""The preview's data, and the page that holds it together with its style and script."""

import json
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from string import Template

import numpy as np
import shapely

from crowdmodel.reachability import connected_parts
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, Point
from loaders.files.json_files import JsonObject
from loaders.plans.assembly.draft import NARROWEST_PASSAGE, TOLERANCE
from loaders.plans.reading import SkippedOpening
from loaders.plans.writing import whole_file

_METRES_PER_DEGREE = 111_200
_GAP = 2 * TOLERANCE
_MOST_GAPS_A_PART = 3


def write_preview(venue: Venue, skipped: Sequence[SkippedOpening], path: Path) -> None:
    page, style, script = (
        (files(__package__) / f"preview.{suffix}").read_text(encoding="utf-8")
        for suffix in ("html", "css", "js")
    )
    # No name in the data can end the script element that holds it.
    plan = json.dumps(_plan(venue, skipped), separators=(",", ":")).replace("<", "\\u003c")
    with whole_file(path) as file:
        file.write(Template(page).substitute(style=style, script=script, plan=plan))


def _plan(venue: Venue, skipped: Sequence[SkippedOpening]) -> JsonObject:
    is_local = venue.coordinates is Coordinates.LOCAL
    decimals = 2 if is_local else 7
    origin = venue.partitions[0].outline.bounds[:2]
    east = math.cos(math.radians(origin[1])) * _METRES_PER_DEGREE
    parts = connected_parts(venue)
    part_of = {index: number for number, part in enumerate(parts) for index in part}

    def placed(at: Point) -> JsonObject:
        return {"at": [round(at.x, decimals), round(at.y, decimals)], "level": at.level}

    return {
        "name": venue.name,
        "origin": origin,
        "metresPerUnit": [1, 1] if is_local else [east, _METRES_PER_DEGREE],
        "decimals": decimals,
        "partSizes": list(map(len, parts)),
        "levels": [{"level": level, "name": venue.level_name(level)} for level in venue.levels],
        "partitions": [
            {
                "id": each.id,
                "name": each.name,
                "category": each.category,
                "level": each.level,
                "staffOnly": each.staff_only,
                "part": part_of[index],
                "rings": [
                    shapely.get_coordinates(ring).round(decimals + 1).tolist()
                    for ring in shapely.get_rings(each.outline)
                ],
            }
            for index, each in enumerate(venue.partitions)
        ],
        "doors": [
            {
                "id": each.id,
                "name": each.name,
                "sides": [each.from_side, each.to_side],
                "oneway": each.oneway,
                "inferred": each.inferred,
                **placed(each.position),
            }
            for each in venue.doors
        ],
        "skipped": [{"id": s.label, "reason": s.reason, **placed(s.position)} for s in skipped],
        "gaps": [{"sides": sides, **placed(at)} for sides, at in _gaps(venue, part_of)],
    }


def _gaps(venue: Venue, part_of: dict[int, int]) -> Iterator[tuple[list[str], Point]]:
    """Walls where a door would join a part to a larger one: the most likely few for each part."""
    shapes, partitions = venue.shapes, venue.partitions
    cut_off = np.array([index for index, part in part_of.items() if part], dtype=np.intp)
    found, others = shapely.STRtree(shapes).query(shapes[cut_off], "dwithin", _GAP)
    joined = set(map(frozenset, venue.door_sides.tolist()))
    pairs = [
        (one, other)
        for one, other in zip(cut_off[found].tolist(), others.tolist(), strict=True)
        if part_of[other] < part_of[one]
        and partitions[one].level == partitions[other].level
        and frozenset((one, other)) not in joined
    ]
    pairs.sort(key=lambda pair: (part_of[pair[1]], partitions[pair[1]].category != "corridor"))
    shown = Counter[int]()
    for one, other in pairs:
        if shown[part_of[one]] == _MOST_GAPS_A_PART:
            continue
        near = shapes[other] & shapes[one].envelope.buffer(2 * _GAP)
        lines = shapely.get_parts(shapely.line_merge(shapes[one].boundary & near.buffer(_GAP)))
        edge = max(lines, key=lambda line: line.length, default=None)
        if edge is None or edge.length < NARROWEST_PASSAGE + 2 * _GAP:
            continue
        shown[part_of[one]] += 1
        middle = shapely.shortest_line(edge.interpolate(0.5, normalized=True), near).centroid
        x, y = venue.projection.from_metres(shapely.get_coordinates(middle))[0].tolist()
        yield [partitions[one].id, partitions[other].id], Point(x, y, partitions[one].level)
