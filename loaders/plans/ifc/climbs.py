"""The ways between levels that a model builds: stairs, ramps, escalators and lifts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString

from crowdmodel.arrays import Floats
from loaders.notes import Notes
from loaders.plans.assembly.draft import SpaceIndex
from loaders.plans.assembly.sketch import LIFT, Path, Space
from loaders.plans.ifc.model import Climb, Element, Room
from loaders.plans.ifc.storeys import Level

LARGEST_STEP = 0.6
"""Metres between a tread and the floor that it leads to, or between two floors that are open."""

_FARTHEST_LANDING = 1.5
_FARTHEST_NEXT_FLIGHT = 3.0
_HALF_A_RISER = 0.08
_DOOR_HEIGHT = 1.8


def climbing_paths(
    climbs: Sequence[Climb],
    levels: Sequence[Level],
    floors: SpaceIndex,
    rooms: Mapping[str, Room],
    notes: Notes,
) -> Iterator[Path]:
    """One for each level that a climb rises, from a space at its foot to one at its head."""
    for climb in _whole(climbs, levels):
        paths = [path for pair in pairwise(levels) if (path := _path(climb, *pair, floors, rooms))]
        if not paths:
            notes.skipped("stairs, ramps and walkways that join no two levels", climb.id)
        for number, path in enumerate(paths):
            id_ = f"{climb.id}@{path.levels[0]:g}" if number else climb.id
            yield replace(path, space=replace(path.space, id=id_))


def lift_stops(lift: Element, levels: Sequence[Level]) -> Iterator[tuple[Space, shapely.Point]]:
    for number, level in enumerate(levels_reached(lift, levels)):
        id_ = f"{lift.id}@{level.number:g}" if number else lift.id
        stop = Space(id=id_, level=level.number, outline=shapely.Polygon(), category=LIFT)
        yield stop, lift.footprint.centroid


def levels_reached(element: Element, levels: Sequence[Level]) -> list[Level]:
    """Those from whose floor one could walk into it."""
    low, high = element.bottom - LARGEST_STEP, element.top - _DOOR_HEIGHT
    return [level for level in levels if low <= level.height <= high]


def _whole(climbs: Sequence[Climb], levels: Sequence[Level]) -> list[Climb]:
    """Flights that end between two levels are joined to those that go on from there."""
    done: list[Climb] = []
    unfinished: list[Climb] = []
    for climb in sorted((each for each in climbs if len(each.treads)), key=lambda c: c.bottom):
        foot = _end(climb.treads, lowest=True)
        for below in unfinished:
            offset = foot - _end(below.treads, lowest=False)
            if abs(offset[2]) < LARGEST_STEP and np.hypot(*offset[:2]) < _FARTHEST_NEXT_FLIGHT:
                unfinished = [each for each in unfinished if each is not below]
                climb = replace(below, treads=np.concatenate([below.treads, climb.treads]))
                break
        top = climb.treads[..., 2].max()
        arrives = any(abs(top - level.height) <= LARGEST_STEP for level in levels)
        (done if arrives else unfinished).append(climb)
    return done + unfinished


def _path(
    climb: Climb, lower: Level, upper: Level, floors: SpaceIndex, rooms: Mapping[str, Room]
) -> Path | None:
    heights = climb.treads[..., 2]
    low, high = lower.height - 2 * _HALF_A_RISER, upper.height + 2 * _HALF_A_RISER
    treads = climb.treads[(heights.max(axis=1) > low) & (heights.min(axis=1) < high)]
    if not len(treads):
        return None
    foot, head = _end(treads, lowest=True), _end(treads, lowest=False)
    start, end = (_landing(*each, floors, rooms) for each in ((foot, lower), (head, upper)))
    if start is None or end is None:
        return None
    # The middles of the treads in rising order follow the turns of the stair.
    bands = np.round(treads[..., 2].mean(axis=1) / (6 * _HALF_A_RISER))
    turns = [treads[bands == band].mean(axis=(0, 1))[:2] for band in np.unique(bands)[1:-1]]
    line = LineString([start, *(turns if climb.category == "stairs" else ()), end])
    space = Space(
        id=climb.id, level=lower.number, outline=shapely.Polygon(), category=climb.category
    )
    line = LineString(line.simplify(0.3).coords)
    return Path(space=space, line=line, levels=(lower.number, upper.number), rises=True)


def _end(treads: Floats, *, lowest: bool) -> Floats:
    """The middle of the lowest tread, or of the highest."""
    corners = treads.reshape(-1, 3)
    extreme = corners[:, 2].min() if lowest else corners[:, 2].max()
    tread = corners[np.abs(corners[:, 2] - extreme) < _HALF_A_RISER]
    middle: Floats = (tread.min(axis=0) + tread.max(axis=0)) / 2
    return middle


def _landing(
    tread: Floats, level: Level, floors: SpaceIndex, rooms: Mapping[str, Room]
) -> tuple[float, ...] | None:
    """The nearest point of the floor that a tread leads to."""
    at = shapely.Point(tread[:2])
    near = [
        floor.outline
        for floor in floors.near(at, level.number, _FARTHEST_LANDING)
        if abs(rooms[floor.id].bottom - tread[2]) <= LARGEST_STEP
    ]
    if not near:
        return None
    inside = min(near, key=at.distance).buffer(-0.1)
    return shapely.shortest_line(inside, at).coords[0]
