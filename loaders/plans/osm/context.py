"""What an element's own tags leave open, and its surroundings settle."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import shapely
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue.plan import PointOfInterest
from loaders.notes import Notes
from loaders.plans.assembly.sketch import CONNECTORS, Sketch, Space
from loaders.plans.geometry import CENTIMETRE_IN_DEGREES
from loaders.plans.hours import weekly_hours
from loaders.plans.naming import merged_naming
from loaders.plans.osm.tagging import can_occupy_a_room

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


class Tenant(NamedTuple):
    point: PointOfInterest
    hours: str | None


def let_rooms(sketch: Sketch, tenants: list[Tenant], notes: Notes) -> None:
    """A shop is often a point inside a room with no name of its own. Other points stay points."""
    rooms = [each for each in sketch.spaces if each.walled and each.category not in CONNECTORS]
    tree = STRtree([room.outline for room in rooms])
    tenants_of = defaultdict(list)
    for tenant in tenants:
        point, at = tenant.point, tenant.point.position
        around = [rooms[n] for n in tree.query(shapely.Point(at.x, at.y), "dwithin", _NEAR / 20)]
        on_level = [room for room in around if room.level == at.level]
        if point.name and can_occupy_a_room(point.category) and on_level:
            tenants_of[min(on_level, key=lambda room: room.outline.area).id].append(tenant)
    housed = set()
    for number, room in enumerate(sketch.spaces):
        if len(sole := tenants_of[room.id]) == 1 and room.name in (None, sole[0].point.name):
            sketch.spaces[number] = _let(room, sole[0], notes)
            housed.add(sole[0].point.id)
    sketch.points += [tenant.point for tenant in tenants if tenant.point.id not in housed]


def _let(room: Space, tenant: Tenant, notes: Notes) -> Space:
    return replace(
        room,
        category=tenant.point.category if room.category == "room" else room.category,
        opening_hours=room.opening_hours or weekly_hours(tenant.hours, tenant.point.id, notes),
        **merged_naming(tenant.point, room),
    )
