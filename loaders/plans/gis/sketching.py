"""Turns the features of layers into the parts of a sketch."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue.plan import Point, PointOfInterest
from loaders.plans.assembly.sketch import (
    LEVEL_LINKS,
    LIFT,
    WITHOUT_WALLS,
    Barrier,
    LevelOutline,
    Opening,
    Sketch,
    Space,
)
from loaders.plans.gis import mlit
from loaders.plans.gis.access import Access
from loaders.plans.gis.columns import Columns, names_by_language
from loaders.plans.gis.layers import Layer
from loaders.plans.gis.levels import Levels
from loaders.plans.gis.placing import Placement
from loaders.plans.gis.roles import DOORS, FLOORS, POINTS, ROOMS, WALLS, Roles
from loaders.plans.guessing.categories import VOID, any_of, guessed_category, words_of
from loaders.plans.guessing.ids import id_by_shape
from loaders.plans.guessing.layer_roles import DOOR_WORDS, WALL_WORDS
from loaders.plans.imdf.categories import category_of
from loaders.plans.reading import Reading

_DOOR = any_of(f"{DOOR_WORDS}, opening")
_ENTRANCE = any_of("entrances?, exits?, eingang*, entree, entrada")
_WALL = any_of(f"{WALL_WORDS}, shaft, structure, fence")
_UNSPECIFIC = frozenset({"room", "unit", "space", "unknown", "other", "polygon"})
_WIDEST_DOOR = 30.0
"""Metres. A larger width is in another unit."""


@dataclass(frozen=True)
class _Feature:
    id: str
    shape: BaseGeometry
    level: float
    code: str | None
    """What its category column holds."""
    labels: dict[str, Any]
    """Its `name`, `names` and `ref`."""
    width: str | None
    staff_only: bool


class LayerSketcher:
    def __init__(
        self,
        sketch: Sketch,
        columns: Columns,
        levels: Levels,
        placement: Placement,
        reading: Reading,
    ) -> None:
        self._sketch, self._columns, self._levels = sketch, columns, levels
        self._placement, self._reading, self._notes = placement, reading, reading.notes

    def add(self, roles: Roles) -> None:
        adders = {
            ROOMS: self._add_by_shape,
            DOORS: self._add_door,
            WALLS: self._add_wall,
            POINTS: self._add_point,
        }
        for role, add in adders.items():
            recurring = self._ids_in_several(roles[role])
            for layer in self._reading.tracked(roles[role], "layers"):
                is_mlit = mlit.is_mlit(layer)
                for feature in self._features(layer, recurring, is_mlit):
                    add(feature, layer, is_mlit)
        for layer in roles[FLOORS]:
            for floor in self._placement.records(layer):
                level = self._levels.of_floor(layer, floor)
                if level is not None and (outline := _outline(floor.shape)):
                    self._sketch.level_outlines.append(LevelOutline(outline, level))

    def _ids_in_several(self, layers: list[Layer]) -> bool:
        """Whether each layer numbers its features for itself."""
        ids = [
            {self._columns.value(each, r, "id") for r in each.content.records} for each in layers
        ]
        uses = Counter(id_ for own in ids for id_ in own if id_)
        return sum(count > 1 for count in uses.values()) > len(uses) / 4

    def _features(self, layer: Layer, ids_recur: bool, is_mlit: bool) -> list[_Feature]:
        features, access = [], Access(layer, is_mlit, self._columns, self._notes)
        for number, record in enumerate(self._placement.records(layer), 1):
            id_, name, ref, code, width = (
                self._columns.value(layer, record, meaning)
                for meaning in ("id", "name", "ref", "category", "width")
            )
            subject = id_ or f"{layer.name} #{number}"
            if record.shape is None:
                self._notes.skipped("features with no usable geometry", subject)
            elif (level := self._levels.of(layer, record)) is None:
                self._notes.skipped("features with no level; `defaultLevel` gives one", subject)
            else:
                if id_ and ids_recur:
                    id_ = f"{layer.name}@{level:g}-{id_}"
                id_ = id_ or ref or id_by_shape(layer.name, record.shape, level)
                names = names_by_language(record)
                name = names.get((self._reading.language or "").lower()) or name
                labels = {
                    "name": name or next(iter(names.values()), None),
                    "names": names,
                    "ref": ref,
                }
                staff_only = access.is_for_staff(record, id_)
                features.append(_Feature(id_, record.shape, level, code, labels, width, staff_only))
        return features

    def _add_by_shape(self, feature: _Feature, layer: Layer, is_mlit: bool) -> None:
        """One layer may hold everything, told apart by a column."""
        words, outline = words_of(feature.code or ""), _outline(feature.shape)
        if _DOOR.fullmatch(words) or (not outline and _ENTRANCE.search(words)):
            self._add_door(feature, layer, is_mlit)
        elif _WALL.fullmatch(words):
            self._add_wall(feature, layer, is_mlit)
        elif outline:
            self._add_space(feature, outline, layer, is_mlit)
        elif isinstance(feature.shape, shapely.Point) and (
            feature.labels["name"] or guessed_category(feature.code)
        ):
            self._add_point(feature, layer, is_mlit)
        else:
            self._notes.skipped("lines and points that are no doors or walls", feature.id)

    def _add_space(self, feature: _Feature, outline: Any, layer: Layer, is_mlit: bool) -> None:
        code = feature.code
        if is_mlit:
            category = mlit.space_category(code or "")
        else:
            category = _category(code or "", feature.labels["name"], layer.name)
        if category == VOID:
            self._notes.skipped("spaces with no floor to walk on", feature.id)
            self._sketch.barriers.append(Barrier(outline, feature.level))
            return
        space = Space(
            id=feature.id,
            level=feature.level,
            outline=outline,
            category=category,
            walled=category not in WITHOUT_WALLS,
            staff_only=feature.staff_only or category == "nonpublic",
            codes=(code, layer.name) if code else (layer.name,),
            **feature.labels,
        )
        self._sketch.spaces.append(space)

    def _add_door(self, feature: _Feature, layer: Layer, _: bool) -> None:
        shape = max(shapely.get_parts(feature.shape), key=lambda part: part.length)
        if shapely.disjoint(shapely.get_parts(feature.shape), shape).any():
            self._notes.warn("doors in several parts, of which the longest is read", feature.id)
        opening = Opening(
            id=feature.id,
            shape=shape.centroid if shape.area else shape,
            level=feature.level,
            width=self._width(feature),
            staff_only=feature.staff_only,
            entrance=bool(_ENTRANCE.search(words_of(f"{feature.code} {layer.name}"))),
            **feature.labels,
        )
        self._sketch.openings.append(opening)

    def _width(self, door: _Feature) -> float | None:
        if door.width is None:
            return None
        try:
            width = float(door.width.replace(",", ".").removesuffix("m"))
        except ValueError:
            width = math.nan
        if 0 < width <= _WIDEST_DOOR:
            return width
        self._notes.skipped("widths of doors that are no number of metres", door.id)
        return None

    def _add_wall(self, feature: _Feature, layer: Layer, _: bool) -> None:
        parts = [part for part in shapely.get_parts(feature.shape) if part.length]
        is_furniture = "fixture" in layer.name.lower() and feature.code not in mlit.BUILT_FIXTURES
        self._sketch.barriers += [Barrier(part, feature.level, is_furniture) for part in parts]

    def _add_point(self, feature: _Feature, layer: Layer, is_mlit: bool) -> None:
        code, at = feature.code or "", feature.shape.centroid
        if is_mlit:
            category = mlit.facility_category(code)
        else:
            category = guessed_category(code) or code.lower() or "amenity"
        if category is None:
            self._notes.skipped("facilities that are no destination, by their code", code)
        elif category == LIFT:
            stop = Space(
                id=feature.id,
                level=feature.level,
                outline=shapely.Polygon(),
                category=LIFT,
                **feature.labels,
            )
            self._sketch.lift_stops.append((stop, at))
        else:
            position = Point(at.x, at.y, feature.level)
            self._sketch.points.append(
                PointOfInterest(
                    id=feature.id, position=position, category=category, **feature.labels
                )
            )


def _category(code: str, name: str | None, layer: str) -> str:
    """The name decides where the column says little: `Room`, `Circulation` or a key like `N2.1`."""
    by_name = guessed_category(name, layer)
    if not code or code.lower() in _UNSPECIFIC or code.isdigit():
        return by_name or "room"
    guess = guessed_category(code)
    if by_name in LEVEL_LINKS and "circulation" in words_of(code):
        return by_name
    if by_name and not guess and any(map(str.isdigit, code)):
        return by_name
    return guess if guess and guess != "room" else category_of(code.lower())


def _outline(shape: BaseGeometry | None) -> BaseGeometry | None:
    parts = shapely.get_parts(shapely.get_parts(shape))
    polygons = [part for part in parts if isinstance(part, shapely.Polygon)]
    return MultiPolygon(polygons) if len(polygons) > 1 else next(iter(polygons), None)
