"""What an element's own tags leave open, and its surroundings settle."""

from collections import defaultdict
from dataclasses import replace

import shapely
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from loaders.plans.assembly.sketch import CONNECTORS, Sketch, Space
from loaders.plans.geometry import CENTIMETRE_IN_DEGREES

_NEAR = 20 * CENTIMETRE_IN_DEGREES


class Surroundings:
    """The spaces, paths and entrances of a sketch as it stands."""

    def __init__(self, sketch: Sketch) -> None:
        self._levels: list[tuple[float, ...]] = [(space.level,) for space in sketch.spaces]
        self._levels += [path.levels for path in sketch.paths]
        outlines: list[BaseGeometry] = [space.outline for space in sketch.spaces]
        self._floors = STRtree(outlines + [path.line for path in sketch.paths])
        self._entrances = STRtree([each.shape for each in sketch.openings if each.entrance])

    def levels_at(self, point: BaseGeometry) -> tuple[float, ...]:
        found = self._floors.query(point, "dwithin", _NEAR)
        return tuple(sorted({level for index in found for level in self._levels[index]}))

    def is_joined_by(self, line: BaseGeometry) -> bool:
        """Both of its ends are on the plan, and it leaves by no entrance."""
        ends = map(shapely.Point, shapely.get_coordinates(line)[[0, -1]])
        is_outdoors = len(self._entrances.query(line, "dwithin", _NEAR)) > 0
        return all(map(self.levels_at, ends)) and not is_outdoors


def let_rooms(spaces: list[Space], tenants: list[tuple[Space, BaseGeometry]]) -> list[Space]:
    """A shop is often a point inside a room that has no name of its own."""
    rooms = [each for each in spaces if each.walled and each.category not in CONNECTORS]
    tree = STRtree([room.outline for room in rooms])
    tenants_of = defaultdict(list)
    for tenant, point in tenants:
        around = [rooms[index] for index in tree.query(point, "dwithin", _NEAR / 20)]
        on_level = [room for room in around if room.level == tenant.level]
        if tenant.name and on_level:
            tenants_of[min(on_level, key=lambda room: room.outline.area).id].append(tenant)
    return [_let(space, tenants_of[space.id]) for space in spaces]


def _let(room: Space, tenants: list[Space]) -> Space:
    if room.name or len(tenants) != 1:
        return room
    return replace(
        room,
        name=tenants[0].name,
        category=tenants[0].category if room.category == "room" else room.category,
        opening_hours=room.opening_hours or tenants[0].opening_hours,
    )
