"""One drawing as one level: its rooms, the floor between them, and the ways through its walls."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import shapely
from shapely import LineString, Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from loaders.notes import Notes
from loaders.plans.assembly.draft import SpaceIndex
from loaders.plans.assembly.obstacles import WALL_THICKNESS
from loaders.plans.assembly.sketch import Opening, Space
from loaders.plans.dxf.doors import drawn_doors
from loaders.plans.dxf.drawing import DxfDrawing, DxfLayer, Points
from loaders.plans.dxf.roles import DOORS, FLOORS, LABELS, ROOMS, VOIDS, WALLS
from loaders.plans.dxf.rooms import named_rooms, outlines_of, polygons_of
from loaders.plans.geometry import polygons_in
from loaders.plans.guessing.categories import VOID
from loaders.plans.guessing.layer_roles import IGNORED
from loaders.plans.reading import Reading
from loaders.plans.walls.floors import (
    NARROWEST_WAY,
    clear_floors,
    in_pieces,
    walkable,
    without_closed_offcuts,
)
from loaders.plans.walls.gaps import Gap, gaps_between

_THICKEST_WALL = 1.0
_WIDEST_OUTER_GAP = 4.0
"""Metres. The floor's outline is taken to go straight across a narrower gap in the outer wall."""
_SMALLEST_CORRIDOR = 1.0
"""Square metres."""


class DrawnStorey:
    def __init__(
        self,
        drawing: DxfDrawing,
        roles: Mapping[str, str],
        level: float,
        unit: float,
        shift: Points,
    ) -> None:
        self._level, self._unit, self._shift = level, unit, shift
        self._layers: dict[str | None, dict[str, DxfLayer]] = defaultdict(dict)
        for name, layer in sorted(drawing.layers.items()):
            self._layers[roles.get(name)][name] = layer

    def spaces_and_openings(self, reading: Reading) -> tuple[list[Space], list[Opening]]:
        notes = reading.notes
        outlines = {name: self._outlines(layer) for name, layer in self._layers[ROOMS].items()}
        rooms = named_rooms(outlines, self._labels(), self._level, reading.mapping)
        voids = self._all_outlines(VOIDS) + [
            room.outline for room in rooms if room.category == VOID
        ]
        rooms = [room for room in rooms if room.category != VOID]
        voids += self._islands(rooms)
        walls = self._walls(rooms)
        floors = clear_floors(rooms, walls + voids, notes)
        floors += self._corridors(rooms, walls, voids, notes)

        strokes, hinges = self._lines(DOORS, "outlines", "lines"), self._lines(DOORS, "hinges")
        doors = list(drawn_doors(strokes, hinges, self._level, SpaceIndex(floors), notes))
        found = gaps_between(floors, walls and walls + voids, _THICKEST_WALL)
        lacks_walls = not walls or _are_mostly_open(floors, found)
        if walls and lacks_walls:
            notes.warn(
                "levels with no walls between most rooms, where only door symbols join them; "
                "name the layers as `walls` under [dxf] in a mapping file",
                f"{self._level:g}",
            )
        gaps = [gap.opening() for gap in found if gap.needs_no_wall or not lacks_walls]
        openings = _without_doubles(gaps, doors)
        if gaps:
            notes.inferred("doors, where there is a gap in a wall", *(gap.id for gap in gaps))
        return without_closed_offcuts(floors, rooms, openings, notes), openings

    def _islands(self, rooms: list[Space]) -> list[Polygon]:
        """The holes in hatched rooms and floors, such as courtyards, but for those with rooms."""
        tree = STRtree([room.outline for room in rooms])
        layers = (layer for role in (ROOMS, FLOORS) for layer in self._layers[role].values())
        rings = [self._in_metres(ring) for layer in layers for ring in layer.islands]
        return [
            island
            for island in polygons_of(rings)
            if not tree.query(island.buffer(NARROWEST_WAY / 2), "contains").size
        ]

    def _walls(self, rooms: list[Space]) -> list[Polygon]:
        """A closed line is the face of a solid wall, unless it runs around a room."""
        tree = STRtree([room.outline.representative_point() for room in rooms])
        lines, solids = self._lines(WALLS, "lines", "islands"), []
        for ring in self._lines(WALLS, "outlines"):
            parts = polygons_in(shapely.make_valid(Polygon(ring.coords), method="structure"))
            is_thick = any(not part.buffer(-NARROWEST_WAY).is_empty for part in parts)
            if not parts or (is_thick and tree.query(parts, "contains").size):
                lines.append(ring)
            else:
                solids += parts
        thickened = shapely.buffer(
            lines, WALL_THICKNESS / 2, cap_style="square", join_style="mitre"
        )
        return solids + [part for wall in thickened for part in polygons_in(wall)]

    def _corridors(
        self, rooms: list[Space], walls: list[Polygon], voids: list[Polygon], notes: Notes
    ) -> list[Space]:
        """The floor that is in no room."""
        built = shapely.union_all([*(room.outline for room in rooms), *walls, *voids])
        ground = shapely.union_all(self._all_outlines(FLOORS)) or _enclosed(built)
        pieces = walkable(ground.difference(built), NARROWEST_WAY)
        if not walls:  # Then a narrow strip between two rooms is the wall.
            pieces = [piece for piece in pieces if not piece.buffer(-_THICKEST_WALL / 2).is_empty]
        corridor = Space(
            id=f"floor@{self._level:g}",
            level=self._level,
            outline=Polygon(),
            category="corridor",
            walled=False,
            inferred=True,
        )
        corridors = in_pieces(
            corridor, (each for each in pieces if each.area >= _SMALLEST_CORRIDOR)
        )
        if corridors:
            notes.inferred("corridors, from the floor that is in no room", corridor.id)
        return corridors

    def _labels(self) -> list[tuple[str, shapely.Point]]:
        """Those of the layers named for it, or else any but the marks of doors."""
        others = (ROOMS, None, IGNORED, FLOORS)
        layers = self._layers[LABELS] or {
            k: v for role in others for k, v in self._layers[role].items()
        }
        texts = (text for layer in layers.values() for text in layer.texts)
        return [(text, shapely.Point(self._in_metres(at)[0])) for text, at in texts]

    def _lines(self, role: str, *kinds: str) -> list[LineString]:
        layers = self._layers[role].values()
        drawn = (points for layer in layers for kind in kinds for points in getattr(layer, kind))
        return [LineString(self._in_metres(points)) for points in drawn]

    def _outlines(self, layer: DxfLayer) -> list[Polygon]:
        return [shapely.transform(outline, self._in_metres) for outline in outlines_of(layer)]

    def _all_outlines(self, role: str) -> list[Polygon]:
        return [each for layer in self._layers[role].values() for each in self._outlines(layer)]

    def _in_metres(self, points: Points) -> Points:
        return np.asarray((points + self._shift) * self._unit)


def _enclosed(built: BaseGeometry) -> BaseGeometry:
    reach = _WIDEST_OUTER_GAP / 2
    shells = shapely.get_exterior_ring(shapely.get_parts(built.buffer(reach, join_style="mitre")))
    return shapely.union_all(shapely.polygons(shells)).buffer(-reach, join_style="mitre")


def _are_mostly_open(floors: list[Space], gaps: list[Gap]) -> bool:
    """So it is if only the columns or the outer wall are drawn, or the rest is on another layer."""
    open_length: dict[str, float] = defaultdict(float)
    for gap in gaps:
        for space in gap.spaces:
            open_length[space.id] += gap.line.length
    rooms = [floor for floor in floors if floor.walled]
    are_open = sum(open_length[room.id] > room.outline.length / 3 for room in rooms)
    return are_open > max(len(rooms) / 2, 1)


def _without_doubles(gaps: list[Opening], doors: list[Opening]) -> list[Opening]:
    """A symbol in a gap of a wall is that gap's door, and the gap tells its width more exactly."""
    tree = STRtree([gap.shape for gap in gaps])

    def is_in_gap(door: Opening) -> bool:
        near = tree.query(door.shape.centroid, "dwithin", NARROWEST_WAY)
        return any(gaps[number].sides == door.sides for number in near)

    return gaps + [door for door in doors if not is_in_gap(door)]
