"""A model's rooms as spaces. A stairwell or a lift shaft becomes one on each level it reaches."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely
from shapely import STRtree

from loaders.plans.assembly.sketch import LIFT, WITHOUT_WALLS, Space
from loaders.plans.guessing.categories import guessed_category
from loaders.plans.ifc.doors import opens_on
from loaders.plans.ifc.model import BuildingModel, Room
from loaders.plans.ifc.storeys import Level, levels_reached
from loaders.plans.mapping.categories import mapped_category
from loaders.plans.reading import Reading

_LARGEST_LIFT = 12.0
"""Square metres."""


def spaces_of(
    model: BuildingModel, levels: Sequence[Level], reading: Reading
) -> Iterator[tuple[Space, float]]:
    """Each with the height of its floor."""
    shafts = _Shafts(model)
    ids: set[str] = set()
    for level in levels:
        for room in level.rooms:
            above = [each for each in levels_reached(room, levels) if each.number > level.number]
            category = mapped_category(
                reading.mapping, room.id, room.name, room.number, *room.codes
            )
            category = category or guessed_category(room.name, *room.codes)
            if category is None and (category := shafts.category(room, above)):
                reading.notes.inferred("stairwells and lift shafts, from their shape", room.id)
            space = _space(room, level, category or "room")
            if space.id in ids:
                reading.notes.repaired("ids used more than once", space.id)
                space = replace(space, id=f"{space.id}-{len(ids)}")
            ids.add(space.id)
            yield space, room.bottom
            # A hall that is two storeys high has no floor on the second.
            for stop in above if category in (LIFT, "stairs") else ():
                yield (
                    replace(space, id=f"{space.id}@{stop.number:g}", level=stop.number),
                    stop.height,
                )


class _Shafts:
    def __init__(self, model: BuildingModel) -> None:
        self._doorways = model.doorways
        self._doors = STRtree([door.footprint for door in model.doorways])
        self._cars = STRtree([lift.footprint.centroid for lift in model.lifts])
        self._stairs = STRtree(
            [each.footprint for each in model.climbs if each.category == "stairs"]
        )

    def category(self, room: Room, above: list[Level]) -> str | None:
        """A tall room that stairs fill is a stairwell. A small one with a car, or with doors on a
        higher level, is a lift.
        """
        floor = room.footprint
        stairs = self._stairs.geometries[self._stairs.query(floor, "intersects")]
        if above and shapely.union_all(stairs).intersection(floor).area > floor.area / 2:
            return "stairs"
        if floor.area > _LARGEST_LIFT:
            return None
        doors = [self._doorways[at] for at in self._doors.query(floor, "dwithin", 0.2)]
        has_stops = any(opens_on(door, level) for door in doors for level in above)
        return LIFT if has_stops or len(self._cars.query(floor, "contains")) else None


def _space(room: Room, level: Level, category: str) -> Space:
    return Space(
        id=room.id,
        level=level.number,
        outline=room.footprint,  # type: ignore[arg-type]
        name=room.name,
        ref=room.number,
        category=category,
        walled=category not in WITHOUT_WALLS,
        codes=(*room.codes, *filter(None, [room.number])),
    )
