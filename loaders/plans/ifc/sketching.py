"""Joins a model's spaces by their geometry. Its space boundaries often name the wrong spaces."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from shapely import Polygon

from loaders.plans.assembly.draft import SpaceIndex
from loaders.plans.assembly.sketch import LEVEL_LINKS, Opening, Sketch, Space, label
from loaders.plans.geometry import polygons_in
from loaders.plans.guessing.categories import VOID
from loaders.plans.ifc.climbs import Landings, climbing_paths, lift_cars, lift_stops
from loaders.plans.ifc.doors import openings_of
from loaders.plans.ifc.model import BuildingModel
from loaders.plans.ifc.spaces import spaces_of
from loaders.plans.ifc.storeys import HEAD, KNEE, LARGEST_STEP, Level
from loaders.plans.reading import Reading
from loaders.plans.walls.floors import clear_floors, without_closed_offcuts
from loaders.plans.walls.gaps import gaps_between

_OPEN_GAP = 0.06
"""Metres between two spaces that are open to each other. More may be a wall that is left out."""
_THICKEST_FLOORING = 0.14
"""Metres. Two floors that differ by more have a step between them."""


def draw_model(
    sketch: Sketch, model: BuildingModel, levels: Sequence[Level], reading: Reading
) -> None:
    notes, drawn = reading.notes, dict(spaces_of(model, levels, reading))
    drawn.update(lift_cars(model, levels, SpaceIndex(list(drawn))))
    heights = {space.id: height for space, height in drawn.items()}
    walls = {level.number: _walls_on(level, model) for level in levels}
    floors: list[Space] = []
    for level, solids in walls.items():
        spaces = [space for space in drawn if space.level == level]
        voids = [space for space in spaces if space.category == VOID]
        if voids:
            notes.skipped("spaces with no floor to walk on", *map(label, voids))
        cuts = solids + [part for void in voids for part in polygons_in(void.outline)]
        cleared = clear_floors([each for each in spaces if each.category != VOID], cuts, notes)
        for piece in (floor for floor in cleared if floor.id not in heights):
            heights[piece.id] = heights[piece.id.rpartition("#")[0]]
        for gap in gaps_between(cleared, solids, _OPEN_GAP):
            step = abs(heights[gap.spaces[0].id] - heights[gap.spaces[1].id])
            if step <= LARGEST_STEP and (gap.needs_no_wall or (solids and model.has_walls)):
                sketch.openings.append(replace(gap.opening(), step_free=step <= _THICKEST_FLOORING))
        floors += cleared

    # A stairwell or a lift shaft starts at its pit, which is not the floor behind its door.
    flat = {each.id: heights[each.id] for each in floors if each.category not in LEVEL_LINKS}
    doors = openings_of(model.doorways, levels, SpaceIndex(floors), notes)
    sketch.openings += [_with_its_step(door, flat) for door in doors]
    sketch.spaces = without_closed_offcuts(floors, drawn, sketch.openings, notes)
    landings = Landings(sketch.spaces, heights, walls, model.doorways)
    sketch.paths = list(climbing_paths(model.climbs, levels, landings, notes))
    sketch.openings = [
        opening
        for opening in sketch.openings
        if opening.id not in landings.doors_to_climbs or None not in (opening.sides or ())
    ]
    sketch.lift_stops = [stop for lift in model.lifts for stop in lift_stops(lift, levels)]


def _with_its_step(door: Opening, heights: Mapping[str, float]) -> Opening:
    floors = [heights[side] for side in door.sides or () if side and side in heights]
    has_step = len(floors) == 2 and abs(floors[0] - floors[1]) > _THICKEST_FLOORING
    return replace(door, step_free=False) if has_step else door


def _walls_on(level: Level, model: BuildingModel) -> list[Polygon]:
    return [
        solid
        for wall in model.walls
        if wall.bottom < level.height + HEAD and wall.top > level.height + KNEE
        for solid in polygons_in(wall.footprint)
    ]
