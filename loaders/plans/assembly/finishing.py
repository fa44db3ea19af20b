"""Turns a draft into a venue, back in the source's coordinates."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, replace
from typing import Any

import shapely
from shapely import Polygon

from crowdmodel.arrays import Floats
from crowdmodel.venue import Venue
from crowdmodel.venue.categories import TOILET_CATEGORIES
from crowdmodel.venue.plan import Closure, Door, Partition, PointOfInterest
from crowdmodel.venue.projection import Projection
from loaders.plans.assembly.draft import Draft, Ids
from loaders.plans.assembly.sketch import CONNECTORS, LEVEL_LINKS, LIFT, Space, label
from loaders.plans.geometry import CENTIMETRE_IN_DEGREES, moved, repaired
from loaders.plans.naming import tidy, tidy_names, tidy_naming
from loaders.plans.reading import Reading
from loaders.plans.walking_defaults import STAIRS_LENGTH_PER_LEVEL, with_walking_defaults

_DECIMALS = 10
"""In degrees, a hundredth of a millimetre: it hides the noise of projecting there and back."""

_FARTHEST_FROM_FLOOR = 3.0
"""Metres within which the router finds the partition of a point of interest."""

_NEIGHBOURS_OF_A_HALL = 4


def finished_venue(
    draft: Draft,
    projection: Projection,
    reading: Reading,
    points: Iterable[PointOfInterest] = (),
    **settings: Any,
) -> Venue:
    """`settings` are the source's own keyword arguments of `Venue`; `None` is unknown."""

    def unproject(points: Floats) -> Floats:
        return projection.from_metres(points).round(_DECIMALS)

    spaces = list(draft.spaces.values())
    outlines = shapely.transform([space.outline for space in spaces], unproject)
    doors = moved(list(draft.doors.values()), unproject)
    stated = reading.settings(_tidy_settings(settings))
    stated["name"] = tidy(stated.get("name")) or stated["id"]
    venue = Venue(
        partitions=tuple(map(_partition, spaces, outlines, [draft] * len(spaces))),
        doors=tuple(_door(door, unproject) for door in doors),
        points_of_interest=tuple(moved(list(_on_the_floor(points, draft)), unproject)),
        closures=tuple(_closures(draft)),
        **stated,
    )
    reading.skipped_openings.extend(moved(draft.skipped, unproject))
    if venue.timetabled and "timezone" not in stated:
        reading.notes.warn("opening hours are read as UTC, for want of --timezone")
    return venue


def _tidy_settings(settings: dict[str, Any]) -> dict[str, Any]:
    by_language = settings.get("level_names_by_language", {})
    tidied = {
        "names": tidy_names(settings.get("names", {})),
        "level_names": {
            level: full
            for level, name in settings.get("level_names", {}).items()
            if (full := _level_name(name))
        },
        "level_names_by_language": {
            level: worded
            for level, names in by_language.items()
            if (worded := {t: n for t, n in tidy_names(names).items() if not _is_number(n)})
        },
    }
    return {key: value for key, value in (settings | tidied).items() if value}


def _partition(space: Space, outline: Polygon, draft: Draft) -> Partition:
    if not outline.is_valid:
        outline = repaired(outline, CENTIMETRE_IN_DEGREES)[0]
    stated = {field.name: getattr(space, field.name) for field in fields(Partition)}
    stated |= {"outline": outline, "category": tidy(space.category), **tidy_naming(space)}
    levels = [door.position.level for door in draft.doors_of(space.id)]
    span = max(levels, default=0) - min(levels, default=0)
    if span and space.run is not None:
        stated["length_per_level"] = round(space.run / span, 3)
    if space.pass_through is None and _is_destination(space, draft):
        stated["pass_through"] = False
    partition = Partition(**stated)
    # The wait and the ride belong to the shaft, not to the car as drawn on each level.
    if space.category != LIFT or space.wait is not None or span:
        partition = with_walking_defaults(partition)
    if span and partition.length_per_level is None:
        return replace(partition, length_per_level=STAIRS_LENGTH_PER_LEVEL)
    return partition


def _is_destination(space: Space, draft: Draft) -> bool:
    """A room that people go to, and not through. Many sources call a hall a plain room too."""
    if space.is_circulation or space.category in CONNECTORS:
        return False
    if space.category != "room":
        return space.category not in TOILET_CATEGORIES  # They need no telling.
    sides = {side for door in draft.doors_of(space.id) for side in (door.from_side, door.to_side)}
    neighbours = [draft.spaces[side] for side in sides if side and side != space.id]
    is_landing = any(each.category in LEVEL_LINKS for each in neighbours)
    return not is_landing and len(neighbours) < _NEIGHBOURS_OF_A_HALL


def _door(door: Door, unproject: Callable[[Floats], Floats]) -> Door:
    return replace(
        door,
        width=round(door.width or 0, 2) or None,
        span=door.span and shapely.transform(door.span, unproject),
        sign=tidy(door.sign),
        reverse_sign=tidy(door.reverse_sign),
        **tidy_naming(door),
    )


def _on_the_floor(points: Iterable[PointOfInterest], draft: Draft) -> Iterator[PointOfInterest]:
    taken: set[str] = set()
    ids, index = Ids(taken), draft.index_of_all()
    for point in sorted(points, key=lambda each: (each.id, each.position.level)):
        at = point.position
        if index.near(shapely.Point(at.x, at.y), at.level, _FARTHEST_FROM_FLOOR):
            taken.add(id_ := ids.unused(point.id))
            category = tidy(point.category) or "amenity"
            yield replace(point, id=id_, category=category, **tidy_naming(point))
        else:
            draft.notes.skipped("points of interest that are on no floor", label(point))


def _closures(draft: Draft) -> Iterator[Closure]:
    places: list[tuple[dict[str, Any], str]] = [
        ({"partition": space.id}, space.closed) for space in draft.spaces.values() if space.closed
    ]
    places += [
        ({"door": id_}, why) for id_, why in draft.closed_doors.items() if id_ in draft.doors
    ]
    taken: set[str] = set()
    for place, reason in places:
        taken.add(id_ := Ids(taken).unused("closed:" + "".join(place.values())))
        draft.notes.warn(f"closed, with no end ({reason})", *place.values())
        yield Closure(id=id_, reason=reason, **place)


def _level_name(name: str) -> str | None:
    """Directions would read oddly with a bare number: "Take the lift to 2"."""
    text = tidy(name)
    return f"Level {text}" if text and _is_number(text) else text


def _is_number(name: str) -> bool:
    return re.fullmatch(r"[-+]?[\d.]{1,6}", name) is not None
