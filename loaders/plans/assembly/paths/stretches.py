"""Cuts paths into stretches that each lie in one space or in none, and finds their levels."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
import shapely
from shapely import LineString
from shapely.ops import substring

from loaders.notes import Notes
from loaders.plans.assembly.draft import SpaceIndex, Spot, spot
from loaders.plans.assembly.outlines import strip
from loaders.plans.assembly.sketch import CONNECTORS, Path, Space, label

SLOPE = math.radians(30)
"""Of stairs and escalators, whose lines show only their run on the ground."""

_ON_OUTLINE = 0.1
_SHORTEST_STRETCH = 0.15


@dataclass(frozen=True, eq=False)
class PathSection:
    path: Path
    line: LineString
    levels: tuple[float, float]
    """At the start of the line and at its end."""
    host: Space | None = None
    """The drawn space that it runs through. Without one, it needs a partition of its own."""

    @property
    def climbs(self) -> bool:
        return self.path.space.category in CONNECTORS

    def own_space(self) -> Space:
        space = self.path.space
        run = self.line.length / math.cos(SLOPE) if space.has_steps else self.line.length
        area = max(round(run * space.width, 2), 0.01) if space.width else None
        return replace(space, level=min(self.levels), outline=strip(self.line), run=run, area=area)


def stretches_of(
    paths: list[Path], gates: Iterable[Spot], index: SpaceIndex, notes: Notes
) -> list[PathSection]:
    """A path is also cut where it meets another, and at a gate."""
    paths = sorted((path for path in paths if path.line.length), key=lambda path: path.space.id)
    uses = Counter(spot(point) for path in paths for point in path.line.coords)
    uses.update(gates)
    flat_levels = defaultdict(set)
    for path in paths:
        for point in path.line.coords if len(path.levels) == 1 else ():
            if path.space.category not in CONNECTORS:
                flat_levels[spot(point)].add(path.levels[0])

    stretches = []
    for path in paths:
        if path.space.category in CONNECTORS:
            levels, *rivals = _end_levels(path, index, flat_levels)
            if path.oneway and levels[::-1] in rivals:
                message = "one-way escalators and ramps with no incline, taken to lead up"
                notes.warn(message, label(path.space))
            stretches.append(PathSection(path, path.line, levels))
        else:
            for line in _between_junctions(path.line, uses):
                stretches += _by_host(path, line, index)
    return stretches


def _end_levels(
    path: Path, index: SpaceIndex, flat_levels: dict[Spot, set[float]]
) -> list[tuple[float, float]]:
    """The tags' reading, unless another finds more floor at the two ends; then any as good."""
    low, high = path.levels[0], path.levels[-1]
    up, down = [(low, high)], [(high, low)]
    if low == high and path.space.has_steps:
        up += [(low, low + 1), (low - 1, low)]
        down += [(low, low - 1), (low + 1, low)]
    readings = up + down if path.rises is not False else down + up

    def support(levels: tuple[float, float]) -> float:
        ends = (path.line.coords[0], path.line.coords[-1])
        floors = sum(
            1.1 * (level in flat_levels.get(spot(end), ()))
            or bool(index.near(shapely.Point(end), level))
            for end, level in zip(ends, levels, strict=True)
        )
        as_tagged = path.rises is not None and levels in (up if path.rises else down)
        return floors + 1.5 * as_tagged

    supports = {levels: support(levels) for levels in readings}
    return [levels for levels, own in supports.items() if own == max(supports.values())]


def _between_junctions(line: LineString, uses: Counter[Spot]) -> Iterator[LineString]:
    points = list(line.coords)
    junctions = [at for at in range(1, len(points) - 1) if uses[spot(points[at])] > 1]
    for first, last in pairwise([0, *junctions, len(points) - 1]):
        if (part := LineString(points[first : last + 1])).length:
            yield part


def _by_host(path: Path, line: LineString, index: SpaceIndex) -> Iterator[PathSection]:
    level = path.levels[0]
    outlines = [space.outline.boundary for space in index.near(line, level, 0)]
    crossings = shapely.points(shapely.get_coordinates(shapely.intersection(outlines, line)))
    cuts = [0.0]
    for cut in np.sort(shapely.line_locate_point(line, crossings)).tolist():
        if cuts[-1] + _SHORTEST_STRETCH < cut < line.length - _SHORTEST_STRETCH:
            cuts.append(cut)

    def host(span: tuple[float, float]) -> Space | None:
        middle = line.interpolate(sum(span) / 2)
        ends = line.interpolate(list(span))
        beside = [
            space
            for space in index.near(middle, level, _ON_OUTLINE)
            if shapely.dwithin(space.outline, ends, _ON_OUTLINE + _SHORTEST_STRETCH).all()
        ]
        # A path along a wall runs in the corridor, and not in the room behind the wall.
        inside = [space for space in beside if space.outline.boundary.distance(middle) > 0.01]
        return next(
            (space for space in inside if space.outline.contains(middle)),
            min(beside, key=lambda space: space.walled, default=None),
        )

    for space, group in groupby(pairwise([*cuts, line.length]), key=host):
        spans = list(group)
        part = substring(line, spans[0][0], spans[-1][1])
        if isinstance(part, LineString):
            yield PathSection(path, part, (level, level), space)
