"""The ways between levels that a model builds: stairs, ramps, escalators and lifts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import shapely
from shapely import LineString, Polygon, STRtree

from crowdmodel.arrays import Floats
from loaders.notes import Notes
from loaders.plans.assembly.draft import SpaceIndex
from loaders.plans.assembly.sketch import LIFT, Path, Space
from loaders.plans.ifc.doors import opens_on
from loaders.plans.ifc.model import BuildingModel, Climb, IfcDoorway, IfcPart
from loaders.plans.ifc.storeys import LARGEST_STEP, Level, levels_reached

_FARTHEST_LANDING = 1.5
_FARTHEST_NEXT_FLIGHT = 3.0
_FARTHEST_LIFT_DOOR = 0.6
_HALF_A_RISER = 0.08


class Landings:
    """Finds the floor that a tread leads to."""

    def __init__(
        self,
        floors: Sequence[Space],
        heights: Mapping[str, float],
        walls: Mapping[float, Sequence[Polygon]],
        doorways: Sequence[IfcDoorway],
    ) -> None:
        self._floors, self._heights, self._doorways = SpaceIndex(floors), heights, doorways
        self._walls = {level: STRtree(solids) for level, solids in walls.items()}
        self._doors = STRtree([doorway.footprint for doorway in doorways])
        self.doors_to_climbs: set[str] = set()
        """Those that have a climb behind them, though perhaps no space."""

    def of(self, tread: Floats, level: Level) -> tuple[Space, shapely.Point, str | None] | None:
        """The nearest point that no wall hides, or else the nearest behind a doorway, and which."""
        at = shapely.Point(tread[:2])
        near = self._doors.query(at, "dwithin", _FARTHEST_LANDING)
        doors = [self._doorways[number] for number in near]
        behind = ((door.footprint.centroid, door.id) for door in doors if opens_on(door, level))
        for start, door_id in ((at, None), *behind):
            steps = [
                (shapely.shortest_line(floor.outline.buffer(-0.1), start), floor)
                for floor in self._floors.near(start, level.number, _FARTHEST_LANDING)
                if abs(self._heights[floor.id] - tread[2]) <= LARGEST_STEP
            ]
            for step, floor in sorted(steps, key=lambda each: each[0].length):
                if start is not at or not len(self._walls[level.number].query(step, "crosses")):
                    return floor, shapely.Point(step.coords[0]), door_id
        return None


def climbing_paths(
    climbs: Sequence[Climb], levels: Sequence[Level], landings: Landings, notes: Notes
) -> Iterator[Path]:
    """One for each level that a climb rises, or else one between two floors of the same level."""
    for climb in _whole(climbs, levels):
        paths = list(_flights(climb, levels, landings))
        nearest = min(levels, key=lambda level: abs(level.height - climb.bottom))
        if not paths and (path := _path(climb, climb.treads, nearest, nearest, landings)):
            paths.append(path)
        if not paths:
            notes.skipped("stairs, ramps and walkways that join no two spaces", climb.id)
        for number, path in enumerate(paths):
            id_ = f"{climb.id}@{path.levels[0]:g}" if number else climb.id
            yield replace(path, space=replace(path.space, id=id_))


def lift_stops(lift: IfcPart, levels: Sequence[Level]) -> Iterator[tuple[Space, shapely.Point]]:
    for number, level in enumerate(levels_reached(lift, levels)):
        id_ = f"{lift.id}@{level.number:g}" if number else lift.id
        stop = Space(id=id_, level=level.number, outline=Polygon(), category=LIFT)
        yield stop, lift.footprint.centroid


def lift_cars(
    model: BuildingModel, levels: Sequence[Level], spaces: SpaceIndex
) -> Iterator[tuple[Space, float]]:
    """Where a shaft has no space, the lift is one, so that its doors find it. With its height."""
    heights = {level.number: level.height for level in levels}
    doors = STRtree([doorway.footprint for doorway in model.doorways])
    for lift in model.lifts:
        if not doors.query(lift.footprint, "dwithin", _FARTHEST_LIFT_DOOR).size:
            continue
        for stop, middle in lift_stops(lift, levels):
            if isinstance(lift.footprint, Polygon) and not spaces.near(middle, stop.level, 0):
                yield replace(stop, outline=lift.footprint), heights[stop.level]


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


def _flights(climb: Climb, levels: Sequence[Level], landings: Landings) -> Iterator[Path]:
    """From each level to the next where it lands. It may pass a mezzanine or another wing's."""
    heights = climb.treads[..., 2]
    for number, lower in enumerate(levels):
        uppers = list(levels[number + 1 : number + 2])
        if lower.height >= heights.min() - LARGEST_STEP:
            uppers += [
                at for at in levels[number + 2 :] if at.height <= heights.max() + LARGEST_STEP
            ]
        paths = (_rising(climb, lower, upper, landings) for upper in uppers)
        yield from islice(filter(None, paths), 1)


def _rising(climb: Climb, lower: Level, upper: Level, landings: Landings) -> Path | None:
    heights = climb.treads[..., 2]
    low, high = lower.height - 2 * _HALF_A_RISER, upper.height + 2 * _HALF_A_RISER
    treads = climb.treads[(heights.max(axis=1) > low) & (heights.min(axis=1) < high)]
    return _path(climb, treads, lower, upper, landings) if len(treads) else None


def _path(
    climb: Climb, treads: Floats, lower: Level, upper: Level, landings: Landings
) -> Path | None:
    start = landings.of(_end(treads, lowest=True), lower)
    end = landings.of(_end(treads, lowest=False), upper)
    if start is None or end is None or start[0] is end[0]:
        return None
    landings.doors_to_climbs.update(filter(None, (start[2], end[2])))
    # The middles of the treads in rising order follow the turns of the stair.
    bands = np.round(treads[..., 2].mean(axis=1) / (6 * _HALF_A_RISER))
    turns = [treads[bands == band].mean(axis=(0, 1))[:2] for band in np.unique(bands)[1:-1]]
    line = LineString(
        [*start[1].coords, *(turns if climb.category == "stairs" else ()), *end[1].coords]
    )
    return Path(
        space=Space(id=climb.id, level=lower.number, outline=Polygon(), category=climb.category),
        line=LineString(line.simplify(0.3).coords),
        levels=tuple(sorted({lower.number, upper.number})),
        rises=True if lower is not upper else None,
    )


def _end(treads: Floats, *, lowest: bool) -> Floats:
    """The middle of the lowest tread, or of the highest."""
    corners = treads.reshape(-1, 3)
    extreme = corners[:, 2].min() if lowest else corners[:, 2].max()
    tread = corners[np.abs(corners[:, 2] - extreme) < _HALF_A_RISER]
    middle: Floats = (tread.min(axis=0) + tread.max(axis=0)) / 2
    return middle
