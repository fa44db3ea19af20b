"""Where two spaces face each other with no wall between them.

From points along each space's outline, a ray goes straight outwards. Where a run of rays meets
another space before any wall, one can walk across.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import LineString, Polygon, STRtree

from crowdmodel.arrays import Floats
from crowdmodel.errors import LimitExceededError
from loaders.plans.assembly.sketch import Opening, Space
from loaders.plans.walls.floors import NARROWEST_WAY

MAX_OUTLINE_LENGTH = 100_000.0
"""Metres round all the spaces of a level. More is a mistake of unit, and would take minutes."""

WIDEST_DOORWAY = 3.0
"""Metres. A wider gap is an open edge, which routes may cross anywhere."""

_SPACING = 0.05
_SET_BACK = 0.02
"""Rays start this far inside, so that they meet what lies on the outline itself."""
_NOTHING = -1

_Numbers = NDArray[np.intp]


@dataclass(frozen=True)
class Gap:
    line: LineString
    """Halfway between the two spaces."""
    spaces: tuple[Space, Space]

    @property
    def needs_no_wall(self) -> bool:
        """It is a way across even in a plan that does not draw its walls."""
        return not any(space.walled for space in self.spaces)

    def opening(self) -> Opening:
        first, second = sorted(space.id for space in self.spaces)
        is_wide = self.line.length > WIDEST_DOORWAY
        return Opening(
            id=f"{first}~{second}",
            shape=self.line,
            level=self.spaces[0].level,
            sides=(first, second),
            is_open_edge=is_wide,
            inferred=True,
        )


def gaps_between(floors: Sequence[Space], solids: Sequence[Polygon], reach: float) -> list[Gap]:
    """`floors` do not overlap."""
    if sum(floor.outline.length for floor in floors) > MAX_OUTLINE_LENGTH:
        raise LimitExceededError(
            f"the outlines of level {floors[0].level:g} are together longer than the limit of "
            f"{MAX_OUTLINE_LENGTH / 1000:g} km; is the unit of length right?"
        )
    edges = _Edges([floor.outline for floor in floors], solids)
    gaps = []
    for number, floor in enumerate(floors):
        for ring in shapely.get_rings(shapely.orient_polygons(floor.outline)):
            starts, directions, lengths = _rays(shapely.get_coordinates(ring))
            met, distances = edges.first_met(starts, directions, reach + _SET_BACK, number)
            middles = starts + directions * ((distances + _SET_BACK) / 2)[:, None]
            # Each pair is found from both sides, and counts from one.
            for other, run in _runs(np.where(met > number, met, _NOTHING)):
                if lengths[run].sum() >= NARROWEST_WAY:
                    line = _line_through(middles[run], directions[run], lengths[run])
                    gaps.append(Gap(line, (floor, floors[other])))
    return gaps


class _Edges:
    """The straight edges of all floors and walls."""

    def __init__(self, outlines: Sequence[Polygon], solids: Sequence[Polygon]) -> None:
        rings, owners = shapely.get_rings(np.array([*outlines, *solids]), return_index=True)
        points, ring_of = shapely.get_coordinates(rings, return_index=True)
        joined = np.flatnonzero(ring_of[1:] == ring_of[:-1])
        self._starts, self._vectors = points[joined], points[joined + 1] - points[joined]
        self._owners = owners[ring_of[joined]]
        self._owners[self._owners >= len(outlines)] = _NOTHING
        self._tree = STRtree(_segments(self._starts, self._starts + self._vectors))

    def first_met(
        self, starts: Floats, directions: Floats, reach: float, own: int
    ) -> tuple[_Numbers, Floats]:
        """For each ray, the number of the floor that it meets first, and how far that is."""
        ray, edge = self._tree.query(_segments(starts, starts + directions * reach))
        offsets, vectors = self._starts[edge] - starts[ray], self._vectors[edge]
        with np.errstate(divide="ignore", invalid="ignore"):
            slant = _cross(directions[ray], vectors)
            far, along = _cross(offsets, vectors) / slant, _cross(offsets, directions[ray]) / slant
        is_way_out = (self._owners[edge] == own) & (far < 2 * _SET_BACK)
        hits = (far >= 0) & (far <= reach) & (along >= 0) & (along <= 1) & ~is_way_out
        ray, far, owners = ray[hits], far[hits], self._owners[edge[hits]]
        # Sorted so that the nearest is written last. A wall wins over a floor beside it.
        order = np.argsort(-(far - _SET_BACK / 2 * (owners == _NOTHING)))
        met, distances = np.full(len(starts), _NOTHING), np.zeros(len(starts))
        met[ray[order]], distances[ray[order]] = owners[order], far[order]
        return met, distances


def _rays(corners: Floats) -> tuple[Floats, Floats, Floats]:
    """Their starts and directions, and the length of outline that each stands for."""
    vectors = np.diff(corners, axis=0)
    sizes = np.hypot(*vectors.T)
    counts = np.ceil(sizes / _SPACING).astype(np.intp)
    edge = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge] + 0.5) / counts[edge]
    outwards = vectors[edge, ::-1] * (1, -1) / sizes[edge, None]
    points = corners[edge] + vectors[edge] * shares[:, None]
    return points - outwards * _SET_BACK, outwards, sizes[edge] / counts[edge]


def _runs(met: _Numbers) -> Iterator[tuple[int, list[int]]]:
    """Of neighbouring rays that meet the same floor. One may go round the ring's first corner."""
    order = np.roll(np.arange(len(met)), -int(np.argmax(met != met[-1]))).tolist()
    for other, run in groupby(order, key=met.tolist().__getitem__):
        if other != _NOTHING:
            yield other, list(run)


def _line_through(middles: Floats, directions: Floats, lengths: Floats) -> LineString:
    halves = directions[:, ::-1] * (-1, 1) * lengths[:, None] / 2
    points = [middles[0] - halves[0], *middles, middles[-1] + halves[-1]]
    return LineString(shapely.get_coordinates(LineString(points).simplify(_SET_BACK)))


def _segments(starts: Floats, ends: Floats) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(np.stack([starts, ends], axis=1)))


def _cross(one: Floats, other: Floats) -> Floats:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
