"""Takes from an IFC file what bears on walking. It runs in a process of its own."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import ifcopenshell
import numpy as np
import shapely
from ifcopenshell.util import element as elements
from ifcopenshell.util import unit as units

from loaders.files.child_process import UnreadableError
from loaders.plans.ifc import meshes
from loaders.plans.ifc.meshes import Entity, Triangles
from loaders.plans.ifc.model import (
    BuildingModel,
    Climb,
    IfcDoorway,
    IfcPart,
    MapConversion,
    Room,
    Storey,
)

_WALLS = ("IfcWall", "IfcCurtainWall", "IfcColumn")
_CLIMBS = {
    "IfcStair": "stairs",
    "IfcStairFlight": "stairs",
    "IfcRamp": "ramp",
    "IfcRampFlight": "ramp",
}
_TRANSPORT = {"ELEVATOR": "elevator", "ESCALATOR": "escalator", "MOVINGWALKWAY": "movingwalkway"}
_NOT_WALKED_ON = ("IfcRailing", "IfcMember", "IfcBeam")
_MOST_WIDTHS = 20
"""How often the width of a door can go into the way around its doorway."""


def parse_ifc(text: str) -> BuildingModel:
    file = ifcopenshell.file.from_string(text)
    if not file.by_type("IfcProject"):
        raise UnreadableError("is damaged: it has no IfcProject")
    if not file.by_type("IfcSpace"):
        raise UnreadableError(
            "has no spaces (IfcSpace), so there are no rooms to route through; "
            "export the model again with its rooms"
        )
    meshes.refuse_deep_nesting(file)
    return _Parser(file).model


class _Parser:
    def __init__(self, file: Any) -> None:
        self._file, self._unit = file, units.calculate_unit_scale(file)
        self._parts: dict[int, list[Entity]] = defaultdict(list)
        self._wholes: dict[int, Entity] = {}
        for relation in file.by_type("IfcRelAggregates"):
            for part in relation.RelatedObjects if relation.RelatingObject else ():
                self._parts[relation.RelatingObject.id()].append(part)
                self._wholes[part.id()] = relation.RelatingObject

        spaces, doors = file.by_type("IfcSpace"), file.by_type("IfcDoor")
        walls = [wall for kind in _WALLS for wall in file.by_type(kind)]
        holes = {
            relation.RelatedOpeningElement: wall
            for wall in walls
            for relation in wall.HasOpenings
            if relation.RelatedOpeningElement.Representation
            and all(_is_door(each) for each in _fillings(relation.RelatedOpeningElement))
        }
        in_holes = {door for hole in holes for door in _fillings(hole)}
        loose_doors = [door for door in doors if door not in in_holes]
        loose_windows = [each for each in file.by_type("IfcWindow") if not each.FillsVoids]
        climbs = dict(self._climbs())
        wholes = [*walls, *loose_doors, *loose_windows, *climbs]
        products = {
            *spaces,
            *holes,
            *(part for whole in wholes for part in self._with_parts(whole)),
        }
        self._triangles = meshes.triangles_of(file, sorted(products, key=lambda each: each.id()))

        self.model = BuildingModel(name=self._name(), map_conversion=self._map_conversion())
        for space in spaces:
            self._add_room(space)
        shadows = {wall: self._add_wall(wall) for wall in walls}
        self.model.has_walls = any(shadows[wall] for wall in walls if not wall.is_a("IfcColumn"))
        self._solids = [*self.model.walls, *self._windows(loose_windows)]
        self._solids_near = shapely.STRtree([solid.footprint for solid in self._solids])
        for hole, wall in holes.items():
            self._add_doorway(next(iter(_fillings(hole)), hole), hole, shadows[wall])
        for door in loose_doors:
            self._add_doorway(door, door, None)
        for whole, category in climbs.items():
            self._add_climb(whole, category)

    def _climbs(self) -> Iterator[tuple[Entity, str]]:
        for kind, category in _CLIMBS.items():
            for product in self._file.by_type(kind):
                whole = self._wholes.get(product.id())
                if whole is None or not any(map(whole.is_a, _CLIMBS)):
                    yield product, category
        for machine in self._file.by_type("IfcTransportElement"):
            kind = getattr(machine, "OperationType", None) or elements.get_predefined_type(machine)
            if kind in _TRANSPORT:
                yield machine, _TRANSPORT[kind]

    def _with_parts(self, whole: Entity) -> list[Entity]:
        """The flights of a stair, the panes of a curtain wall and the layers of a wall."""
        found, seen = [whole], {whole.id()}
        for product in found:
            for part in self._parts.get(product.id(), ()):
                if part.id() not in seen and part.is_a("IfcElement") and not _is_door(part):
                    seen.add(part.id())
                    found.append(part)
        return found

    def _body(self, products: list[Entity]) -> Triangles | None:
        bodies = [self._triangles[each.id()] for each in products if each.id() in self._triangles]
        return np.concatenate(bodies) if bodies else None

    def _add_room(self, space: Entity) -> None:
        has_rooms = any(part.is_a("IfcSpace") for part in self._parts.get(space.id(), ()))
        if getattr(space, "PredefinedType", None) == "GFA" or (
            has_rooms and space.CompositionType == "COMPLEX"
        ):
            return self._skip("spaces that only sum up others", space)
        body = self._body([space])
        if body is not None and (footprint := meshes.shadow(body)).area:
            bottom, top = _heights(body).values()
        elif drawn := meshes.drawn_outline(space):
            footprint, bottom, top = *drawn, drawn[1]
        else:
            return self._skip("spaces with no shape", space)
        common = elements.get_pset(space, "Pset_SpaceCommon") or {}
        codes = (space.ObjectType, space.Description, common.get("Category"))
        room = Room(
            id=_id(space),
            name=_text(space.LongName) or _text(space.Name),
            number=_text(space.Name) if _text(space.LongName) else None,
            codes=tuple(filter(None, map(_text, codes))),
            storey=self._storey(space),
            footprint=footprint,
            bottom=bottom,
            top=top,
        )
        return self.model.rooms.append(room)

    def _storey(self, space: Entity) -> str | None:
        whole = space
        for _ in range(meshes.MAX_NESTING):
            whole = self._wholes.get(whole.id())
            if whole is None:
                break
            if whole.is_a("IfcBuildingStorey"):
                id_ = _id(whole)
                if id_ not in self.model.storeys:
                    entrance = elements.get_pset(
                        whole, "Pset_BuildingStoreyCommon", "EntranceLevel"
                    )
                    storey = Storey(id=id_, name=_text(whole.Name), is_entrance=entrance is True)
                    self.model.storeys[id_] = storey
                return id_
        return None

    def _add_wall(self, wall: Entity) -> Any:
        if (body := self._body(self._with_parts(wall))) is None:
            return self._skip("walls with no shape", wall)
        footprint = meshes.shadow(body)
        self.model.walls.append(IfcPart(footprint=footprint, **_common(wall, body)))
        return footprint

    def _windows(self, windows: list[Entity]) -> Iterator[IfcPart]:
        for window in windows:
            if (body := self._body(self._with_parts(window))) is not None:
                yield IfcPart(footprint=meshes.hull(body), **_common(window, body))

    def _add_doorway(self, door: Entity, hole: Entity, wall: Any) -> None:
        if (body := self._body(self._with_parts(hole))) is None:
            return self._skip("doors with no shape", door) if _is_door(door) else None
        footprint = meshes.hull(body)
        # An opening is often drawn far deeper than its wall.
        if wall is not None and (within := footprint.intersection(wall)).area:
            footprint = within
        if not _is_door(door) and self._is_glazed(footprint, body, wall):
            return None
        width = getattr(door, "OverallWidth", None)
        width = width * self._unit if isinstance(width, float) else 0
        # Some tools write it in another unit than the model's.
        fits = footprint.length / _MOST_WIDTHS < width < footprint.length
        style = elements.get_type(door) if _is_door(door) else None
        operations = {getattr(each, "OperationType", None) for each in (door, style)}
        doorway = IfcDoorway(
            footprint=footprint,
            width=width if fits else None,
            has_door=_is_door(door),
            is_revolving="REVOLVING" in operations,
            **_common(door, body),
        )
        return self.model.doorways.append(doorway)

    def _is_glazed(self, hole: Any, body: Triangles, host: Any) -> bool:
        """A curtain wall is never recorded as filling its hole, and a window not always."""
        middle = sum(_heights(body).values()) / 2
        return any(
            solid.footprint is not host
            and solid.bottom < middle < solid.top
            and solid.footprint.intersection(hole).length > hole.length / 2
            for solid in (self._solids[at] for at in self._solids_near.query(hole, "intersects"))
        )

    def _add_climb(self, whole: Entity, category: str) -> None:
        parts = [p for p in self._with_parts(whole) if not any(map(p.is_a, _NOT_WALKED_ON))]
        if (body := self._body(parts)) is None:
            return self._skip("stairs, ramps and lifts with no shape", whole)
        common = {"footprint": meshes.hull(body), **_common(whole, body)}
        if category == "elevator":
            return self.model.lifts.append(IfcPart(**common))
        climb = Climb(category=category, treads=meshes.facing_up(body), **common)
        return self.model.climbs.append(climb)

    def _skip(self, why: str, product: Entity) -> None:
        self.model.skipped.append((why, _id(product)))

    def _name(self) -> str | None:
        named = [*self._file.by_type("IfcBuilding")[:1], *self._file.by_type("IfcProject")]
        return next(filter(None, (_text(e.LongName) or _text(e.Name) for e in named)), None)

    def _map_conversion(self) -> MapConversion | None:
        """IFC 2x3 has no entity for it, but an agreed pair of property sets."""
        file = self._file
        map_unit: Entity = None
        if file.schema == "IFC2X3":
            owners = [*file.by_type("IfcProject"), *file.by_type("IfcSite")]
            sets = {k.lower(): v for each in owners for k, v in elements.get_psets(each).items()}
            values = sets.get("epset_mapconversion", {})
            system = sets.get("epset_projectedcrs", {}).get("Name") or values.get("TargetCRS")
        elif conversions := file.by_type("IfcMapConversion"):
            values, target = conversions[0].get_info(), conversions[0].TargetCRS
            system, map_unit = getattr(target, "Name", None), getattr(target, "MapUnit", None)
        else:
            return None
        numbers = {key: value for key, value in values.items() if isinstance(value, int | float)}
        if not {"Eastings", "Northings"} <= numbers.keys():
            return None
        stated = (
            [units.get_prefix_multiplier(map_unit.Prefix)] if hasattr(map_unit, "Prefix") else []
        )
        return MapConversion(
            system=str(system or ""),
            origin=(numbers["Eastings"], numbers["Northings"]),
            units=(*stated, self._unit),
            x_axis=complex(numbers.get("XAxisAbscissa", 1), numbers.get("XAxisOrdinate", 0)) or 1,
            scale=numbers.get("Scale") or 1.0,
        )


def _fillings(hole: Entity) -> list[Entity]:
    return [relation.RelatedBuildingElement for relation in getattr(hole, "HasFillings", ())]


def _is_door(product: Entity) -> bool:
    return bool(product and product.is_a("IfcDoor"))


def _common(product: Entity, body: Triangles) -> dict[str, Any]:
    return {"id": _id(product), "name": _text(product.Name), **_heights(body)}


def _heights(body: Triangles) -> dict[str, float]:
    return {"bottom": float(body[..., 2].min()), "top": float(body[..., 2].max())}


def _id(product: Entity) -> str:
    return _text(product.GlobalId) or f"#{product.id()}"


def _text(value: Any) -> str | None:
    return value.strip() or None if isinstance(value, str) else None
