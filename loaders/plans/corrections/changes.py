"""The mapping file's corrections. They change the finished venue, which is what a preview shows."""

from collections.abc import Callable
from dataclasses import replace

import shapely
from shapely import LineString

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Door, Partition
from loaders.notes import Notes
from loaders.plans.assembly.draft import Ids
from loaders.plans.assembly.guessed_doors import DOORLESS
from loaders.plans.assembly.outlines import strip
from loaders.plans.assembly.sketch import label
from loaders.plans.corrections.places import (
    REACH,
    Finder,
    NamedPlace,
    NoMatchError,
    place_in,
    place_under,
    position_in,
)
from loaders.plans.corrections.settings import stated_properties
from loaders.plans.mapping.sections import Section
from loaders.plans.venue_file import fields
from loaders.plans.walking_defaults import with_walking_defaults

_OUTSIDE = NamedPlace("outside")
_SHARED_ALONG_AN_EDGE = {"width", "service_rate"}


def corrected(venue: Venue, mapping: Section, notes: Notes) -> Venue:
    """A correction that matches nothing is named in a warning, and the others still apply."""
    if not any(mapping.tables(kind) for kind in _CORRECTIONS):
        return venue
    editor = _Editor(venue, notes)
    for kind, correct in _CORRECTIONS.items():
        for section in mapping.tables(kind):
            try:
                correct(editor, section)
            except NoMatchError as error:
                section.rest()
                notes.warn("corrections that match nothing", f"{section.title} ({error})")
            else:
                notes.repaired("as the mapping file says", section.title)
    try:
        return editor.venue()
    except InvalidInputError as error:
        raise InvalidInputError(f"{mapping.place} makes the venue invalid", error.faults) from None


class _Editor:
    """Each correction reads all its keys before it looks anything up, so that a mistake shows."""

    def __init__(self, venue: Venue, notes: Notes) -> None:
        self._venue, self._notes, self._find = venue, notes, Finder(venue)
        self._partitions = {each.id: each for each in venue.partitions}
        self._doors = {each.id: each for each in venue.doors}

    def venue(self) -> Venue:
        partitions = self._partitions
        doors = {
            id_: door
            for id_, door in self._doors.items()
            if all(side is None or side in partitions for side in _sides(door))
        }
        closures = (c for c in self._venue.closures if c.door in doors or c.partition in partitions)
        return replace(
            self._venue,
            partitions=tuple(partitions.values()),
            doors=tuple(doors.values()),
            closures=tuple(closures),
        )

    def change_partition(self, section: Section) -> None:
        place, direction = place_in(section), section.text("direction")
        if direction not in (None, "up", "down"):
            raise section.fault("direction", 'must be "up" or "down"')
        category = section.text("category")
        stated = stated_properties(section, fields.PARTITION)
        partition = self._partitions[self._find.partition(place).id]
        if direction:
            self._direct(partition, upwards=direction == "up")
        self._partitions[partition.id] = replace(
            partition, category=category or partition.category, **stated
        )

    def change_door(self, section: Section) -> None:
        place, start = place_in(section), place_under(section, "from")
        stated = stated_properties(section, fields.DOOR)
        doors = self._way_through(place)
        if start:
            side = None if start == _OUTSIDE else self._find.partition(start).id
            if side not in _sides(doors[0]):
                raise NoMatchError(f"{start} is no side of the door {doors[0].id!r}")
            doors = [_one_way(door, side) for door in doors]
        stated |= {key: stated[key] / len(doors) for key in stated.keys() & _SHARED_ALONG_AN_EDGE}
        self._doors |= {door.id: replace(door, **stated) for door in doors}

    def remove_partition(self, section: Section) -> None:
        partition = self._find.partition(place_in(section))
        self._partitions.pop(partition.id, None)
        self._notes.withdraw(DOORLESS, label(partition))

    def remove_door(self, section: Section) -> None:
        if ids := _between(section):
            doors = self._doors_between(*ids)
            if not doors:
                raise NoMatchError(f"no door between {ids[0]!r} and {ids[1]!r}")
        else:
            doors = self._way_through(place_in(section))
        for door in doors:
            self._doors.pop(door.id, None)

    def add_door(self, section: Section) -> None:
        place, ids = position_in(section), _between(section)
        id_, is_exit = section.text("id"), section.flag("exit")
        if not place.at and (is_exit or not ids):
            raise section.fault("at", "is needed, with a `level`")
        stated = stated_properties(section, fields.DOOR)
        sides = self._sides_at(place, ids, count=1 if is_exit else 2)
        if stated.get("oneway") and ids and [side.id for side in sides] != ids:
            raise NoMatchError(f"no {ids[0]!r} and {ids[1]!r} here to tell its direction")
        level = sides[0].level if place.level is None else place.level
        at = self._find.in_metres(place.at) if place.at else self._meeting(*sides).centroid
        if any(self._find.shape(side).distance(at) > REACH for side in sides):
            raise NoMatchError(f"{ids[0]!r} and {ids[1]!r} do not adjoin; give a link instead")
        start, end = (None, sides[0].id) if is_exit else (sides[0].id, sides[1].id)
        if not is_exit:
            for guess in self._doors_between(start, end):
                if guess.inferred and not guess.span:
                    del self._doors[guess.id]
            self._notes.withdraw(DOORLESS, *map(label, sides))
        id_ = Ids(self._doors).unused(id_ or f"{start or _OUTSIDE.id}~{end}")
        position = self._find.position(at, level)
        self._doors[id_] = Door(id=id_, position=position, from_side=start, to_side=end, **stated)

    def link(self, section: Section) -> None:
        """A new partition between two, such as stairs that the source leaves out."""
        start, end = place_under(section, "from"), place_under(section, "to")
        if not start or not end:
            raise section.fault("to" if start else "from", "is needed")
        id_, oneway = section.text("id"), bool(section.flag("oneway"))
        stated = stated_properties(section, fields.PARTITION)
        sides = [self._find.partition(place) for place in (start, end)]
        if sides[0] is sides[1]:
            raise NoMatchError(f"both ends are in {sides[0].id!r}")
        ends = zip((start, end), sides, self._meeting(*sides).coords, strict=True)
        points, levels = zip(
            *(
                (self._find.in_metres(place.at), place.level)
                if place.at and side in self._find.partitions_near(place)
                else (shapely.Point(nearest), side.level)
                for place, side, nearest in ends
            ),
            strict=True,
        )
        link = Partition(
            id=Ids(self._partitions).unused(id_ or f"{sides[0].id}~{sides[1].id}"),
            level=min(levels),
            outline=shapely.transform(
                strip(LineString(points)), self._venue.projection.from_metres
            ),
            **{"category": "corridor" if levels[0] == levels[1] else "stairs", **stated},
        )
        self._partitions[link.id] = with_walking_defaults(link)
        ways = (("from", sides[0].id, link.id), ("to", link.id, sides[1].id))
        for (name, behind, ahead), point, level in zip(ways, points, levels, strict=True):
            door_id = Ids(self._doors).unused(f"{link.id}:{name}")
            position = self._find.position(point, level)
            self._doors[door_id] = Door(
                id=door_id, position=position, from_side=behind, to_side=ahead, oneway=oneway
            )
        self._notes.withdraw(DOORLESS, *map(label, sides))

    def _direct(self, link: Partition, *, upwards: bool) -> None:
        doors = [door for door in self._doors.values() if link.id in _sides(door)]
        levels = {door.position.level for door in doors}
        if len(levels) < 2:
            raise NoMatchError(f"{link.id!r} does not lead to another level")
        for door in doors:
            other = door.to_side if door.from_side == link.id else door.from_side
            # Only its upper doors, since a drawn escalator's foot is also the floor of a landing.
            is_top = door.position.level == max(levels)
            self._doors[door.id] = (
                _one_way(door, link.id if upwards else other)
                if is_top
                else replace(door, oneway=False)
            )

    def _sides_at(self, place: NamedPlace, ids: list[str], count: int) -> list[Partition]:
        near = self._find.partitions_near(place)
        known = self._venue.partition_indices
        named = [self._venue.partitions[known[id_]] for id_ in ids if id_ in known]
        if len(named) == count and (not place.at or all(each in near for each in named)):
            return named
        if not place.at:
            raise NoMatchError(f"no partition {next(i for i in ids if i not in known)!r}")
        if len(near) < count:
            found = "only one partition" if near else "no partition"
            raise NoMatchError(f"{found} within {REACH:g} m of the point {place}")
        return sorted(near[:count], key=lambda each: each.id)

    def _meeting(self, one: Partition, other: Partition) -> LineString:
        """The shortest line from one to the other, from the middle of where they adjoin."""
        first, second = self._find.shape(one), self._find.shape(other)
        nearest = first & second.buffer(min(first.distance(second), REACH) + 0.05)
        start = first if nearest.is_empty else nearest.representative_point()
        return shapely.shortest_line(start, second)

    def _way_through(self, place: NamedPlace) -> list[Door]:
        """A door, or all the doors of the open edge that it lies on."""
        door = self._find.door(place)
        return [
            each
            for each in self._doors_between(*_sides(door))
            if each.id == door.id or (door.span and each.span == door.span)
        ]

    def _doors_between(self, *sides: str | None) -> list[Door]:
        return [door for door in self._doors.values() if set(_sides(door)) == set(sides)]


_CORRECTIONS: dict[str, Callable[[_Editor, Section], None]] = {
    "partition": _Editor.change_partition,
    "door": _Editor.change_door,
    "remove_door": _Editor.remove_door,
    "add_door": _Editor.add_door,
    "link": _Editor.link,
    "remove_partition": _Editor.remove_partition,
}
"""In the order in which they are applied."""


def _between(section: Section) -> list[str]:
    ids = section.texts("between")
    if ids and len(set(ids)) != 2:
        raise section.fault("between", "must be the ids of two partitions")
    return ids


def _sides(door: Door) -> tuple[str | None, str | None]:
    return door.from_side, door.to_side


def _one_way(door: Door, start: str | None) -> Door:
    if door.from_side != start:
        door = replace(door, from_side=start, to_side=door.from_side)
        door = replace(door, sign=door.reverse_sign, reverse_sign=door.sign)
    return replace(door, oneway=True)
