"""Each element as a part of a sketch, once for each level that it is on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue.plan import Point, PointOfInterest
from loaders.plans.assembly.sketch import LIFT, Barrier, LevelOutline, Opening, Path, Sketch, Space
from loaders.plans.hours import weekly_hours
from loaders.plans.osm import access, tagging
from loaders.plans.osm.context import Tenant
from loaders.plans.osm.elements import Element
from loaders.plans.osm.names import names_in, naming
from loaders.plans.reading import Reading
from loaders.plans.walking_defaults import LIFT_WAIT

Levels = tuple[float, ...]


class Sketcher:
    """`levels` are from the tag `level`, and `repeats` from `repeat_on`. Either may be empty."""

    def __init__(self, sketch: Sketch, reading: Reading) -> None:
        self._sketch, self._language, self._notes = sketch, reading.language, reading.notes
        self.tenants: list[Tenant] = []

    def space(self, element: Element, levels: Levels, repeats: Levels) -> None:
        outline = element.shape
        if isinstance(outline, LineString):
            if len(outline.coords) < 3 + outline.is_closed:
                self._notes.skipped("spaces with no area", element.id)
                return
            if not outline.is_closed:
                self._notes.repaired("outlines left open, closed with a straight line", element.id)
            outline = Polygon(outline.coords)
        if not levels + repeats:
            self._notes.inferred("level 0, for spaces that state none", element.id)
        space = self._space(element, outline, tagging.space_category(element.tags))
        if tagging.direction(element.tags) and space.category != "escalator":
            self._notes.warn(
                "one-way areas, open both ways: only a line has a direction", element.id
            )
        space = replace(space, walled=tagging.is_walled(element.tags))
        for id_, level in _copies(element, levels + repeats or (0.0,)):
            self._sketch.spaces.append(replace(space, id=id_, level=level))

    def lift_stop(self, element: Element, levels: Levels, repeats: Levels) -> None:
        car = self._space(element, Polygon(), LIFT)
        for id_, level in _copies(element, levels + repeats):
            self._sketch.lift_stops.append((replace(car, id=id_, level=level), element.shape))

    def opening(self, element: Element, levels: Levels, repeats: Levels) -> None:
        tags = element.tags
        opening = Opening(
            id=element.id,
            shape=element.shape,
            level=None,
            width=access.width_of(tags),
            is_checkpoint=not (tagging.is_door(tags) or tagging.is_gate(tags)),
            step_free=access.step_free(tags) is not False,
            staff_only=access.is_staff_only(tags),
            closed=access.why_closed(tags),
            opening_hours=weekly_hours(tags.get("opening_hours"), element.id, self._notes),
            entrance=tagging.is_entrance(tags),
            lets_in=tags.get("entrance") not in ("exit", "emergency")
            and tags.get("exit") not in ("only", "emergency"),
            lets_out=tags.get("entrance") != "entrance",
            **naming(tags, self._language),
        )
        self._note_doubts(element)
        if tagging.direction(tags):
            self._notes.warn("one-way doors, open both ways: a node has no direction", element.id)
        copies = _copies(element, levels + repeats)
        placed = [replace(opening, id=id_, level=level) for id_, level in copies]
        self._sketch.openings += placed or [opening]

    def path(self, element: Element, levels: Levels, repeats: Levels) -> None:
        line, tags = element.shape, element.tags
        assert isinstance(line, LineString)
        levels = levels or repeats[:1] or (0.0,)
        direction, rises = tagging.direction(tags), tagging.rises(tags)
        if direction < 0:
            line, rises = line.reverse(), None if rises is None else not rises
        category = tagging.path_category(tags, climbs=len(levels) > 1)
        if category == "escalator" and not direction:
            self._notes.warn("escalators of unknown direction, open both ways", element.id)
        space = replace(self._space(element, Polygon(), category), walled=False)
        space = replace(space, width=access.width_of(tags))
        if category == LIFT:
            space = replace(space, wait=LIFT_WAIT)
        for id_, lowest in _copies(element, levels[:1] + repeats):
            copy = Path(
                space=replace(space, id=id_, level=lowest),
                line=line,
                levels=tuple(level - levels[0] + lowest for level in levels),
                rises=rises,
                oneway=bool(direction),
            )
            self._sketch.paths.append(copy)

    def barrier(self, element: Element, levels: Levels, repeats: Levels) -> None:
        shape, tags = element.shape, element.tags
        is_solid = tags.get("indoor") == "column" or tags.get("area") == "yes"
        if isinstance(shape, LineString):
            if is_solid and shape.is_closed and len(shape.coords) > 3:
                shape = Polygon(shape.coords)
        elif not is_solid:
            shape = shapely.boundary(shape)
        self._sketch.barriers += [Barrier(shape, level) for level in levels + repeats or (0.0,)]

    def level(self, element: Element, levels: Levels, repeats: Levels) -> None:
        name = element.tags.get("name") or element.tags.get("level:ref")
        if name and len(levels + repeats) == 1:
            level = (levels + repeats)[0]
            self._sketch.level_names.setdefault(level, name)
            self._sketch.level_names_by_language.setdefault(level, names_in(element.tags))
        if outline := _area(element.shape):
            self._sketch.level_outlines += [LevelOutline(outline, at) for at in levels + repeats]

    def building(self, element: Element, levels: Levels, repeats: Levels) -> None:
        if outline := _area(element.shape):
            self._sketch.level_outlines.append(LevelOutline(outline, None))

    def point(self, element: Element, levels: Levels, repeats: Levels) -> None:
        tags, at = element.tags, element.shape.centroid
        if not levels + repeats:
            self._notes.skipped("points of interest that state no level", element.id)
        for id_, level in _copies(element, levels + repeats):
            point = PointOfInterest(
                id=id_,
                position=Point(at.x, at.y, level),
                category=tagging.use_of(tags) or "amenity",
                staff_only=access.is_staff_only(tags),
                **naming(tags, self._language),
            )
            self.tenants.append(Tenant(point, tags.get("opening_hours")))

    def _note_doubts(self, element: Element) -> None:
        for doubt in access.doubts(element.tags):
            self._notes.warn(f"passable at all times and by all, despite {doubt}", element.id)

    def _space(self, element: Element, outline: Any, category: str) -> Space:
        tags = element.tags
        self._note_doubts(element)
        return Space(
            id=element.id,
            level=0.0,
            outline=outline,
            category=category,
            codes=tuple(f"{key}={value}" for key, value in tags.items()),
            step_free=access.step_free(tags),
            staff_only=access.is_staff_only(tags),
            closed=access.why_closed(tags),
            opening_hours=weekly_hours(tags.get("opening_hours"), element.id, self._notes),
            **naming(tags, self._language),
        )


def _area(shape: BaseGeometry) -> BaseGeometry | None:
    if not isinstance(shape, LineString):
        return shape
    return Polygon(shape.coords) if shape.is_closed and len(shape.coords) > 3 else None


def _copies(element: Element, levels: Levels) -> Iterator[tuple[str, float]]:
    """The first keeps the element's id, and the others add their level, as in `way/42@1`."""
    for number, level in enumerate(dict.fromkeys(levels)):
        yield f"{element.id}@{level:g}" if number else element.id, level
