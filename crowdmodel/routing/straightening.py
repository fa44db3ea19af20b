"""Pulling a way straight across open edges, which the search crosses only at their doors."""

from itertools import pairwise

import numpy as np
import shapely

from crowdmodel.routing.ways import Stage
from crowdmodel.venue.geometry.interiors import Interiors
from crowdmodel.venue.geometry.open_edges import Edge, crossings
from crowdmodel.venue.plan import CrowdType, Point

_ROUNDS = 5
_SETTLED = 0.01
"""Metres. A round that gains less is the last."""


def straightened(stage: Stage, interiors: Interiors) -> Stage:
    """With new distances for its legs, which must then be timed again."""
    venue, partitions = interiors.venue, stage.legs["partition"].tolist()
    doors = (stage.legs["entry_arc"][1:] // 2).tolist()
    points = [stage.start.point, *(venue.doors[door].position for door in doors), stage.end.point]

    def is_walked_freely(leg: int) -> bool:
        """Whether its distance is the line's, and not a stated one."""
        partition = venue.partitions[partitions[leg]]
        is_stated = partition.length is not None or partition.crowd is CrowdType.QUEUE
        return not is_stated and points[leg].level == points[leg + 1].level

    edges = {
        number + 1: (shapely.get_coordinates(venue.door_spans[door]) @ [1, 1j]).tolist()
        for number, door in enumerate(doors)
        if door in venue.door_spans and is_walked_freely(number) and is_walked_freely(number + 1)
    }
    moving = sorted({leg for number in edges for leg in (number - 1, number)})
    best = stage
    for _ in range(_ROUNDS if edges else 0):
        points, legs = _pulled(points, partitions, edges, interiors), stage.legs.copy()
        legs["distance"][moving] = [
            interiors.between(partitions[leg], points[leg], points[leg + 1]) for leg in moving
        ]
        distance = float(legs["distance"].sum())
        if distance > best.distance - _SETTLED:
            break
        best = stage._replace(legs=legs, distance=distance, crossings=tuple(points[1:-1]))
    return best


def _pulled(
    points: list[Point], partitions: list[int], edges: dict[int, Edge], interiors: Interiors
) -> list[Point]:
    """Each point on an edge moves along it. The doors and corners around it stay where they are."""
    line: list[tuple[Point, int | None]] = [(points[0], None)]
    for leg, ends in enumerate(pairwise(points)):
        if leg in edges or leg + 1 in edges:
            line += [(bend, None) for bend in interiors.line(partitions[leg], *ends)[1:-1]]
        line.append((ends[1], leg + 1 if leg + 1 in edges else None))
    metres = (interiors.in_metres(*(point for point, _ in line)) @ [1, 1j]).tolist()
    fixed = [place for place, (_, number) in enumerate(line) if number is None]
    pulled = points.copy()
    for start, end in pairwise(fixed):
        if numbers := [number for _, number in line[start:end] if number is not None]:
            found = crossings(metres[start], [edges[number] for number in numbers], metres[end])
            xys = np.array([(each.real, each.imag) for each in found])
            moved = interiors.from_metres(xys, points[numbers[0]].level)
            pulled[numbers[0] : numbers[-1] + 1] = moved
    return pulled
