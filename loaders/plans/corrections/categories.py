"""Categories are corrected before the assembly, since they decide what joins what."""

from dataclasses import replace
from typing import TypeVar

import shapely

from crowdmodel.venue import Venue
from crowdmodel.venue.categories import normal_category
from crowdmodel.venue.plan import Partition
from loaders.plans.assembly.sketch import WITHOUT_WALLS, Barrier, Sketch, Space
from loaders.plans.corrections.places import place_in
from loaders.plans.mapping.categories import matches, patterns
from loaders.plans.reading import Reading

_VOID, _NOT_PUBLIC = "void", "nonpublic"

Place = TypeVar("Place", bound=Partition)


def recategorised(plan: Sketch | Venue, reading: Reading) -> Sketch | Venue:
    unused = dict.fromkeys(patterns(reading.mapping))

    def mapped(place: Place) -> Place:
        codes = place.codes if isinstance(place, Space) else ()
        found = list(matches(reading.mapping, place.id, place.name, place.category, *codes))
        for match in found:
            unused.pop(match, None)
        return _as(place, found[0][0]) if found else place

    if isinstance(plan, Sketch):
        spaces = _as_corrected(list(map(mapped, plan.spaces)), reading)
        voids = [Barrier(each.outline, each.level) for each in spaces if each.category == _VOID]
        plan = replace(
            plan,
            spaces=[each for each in spaces if each.category != _VOID],
            barriers=plan.barriers + voids,
            paths=[replace(p, space=replace(mapped(p.space), walled=False)) for p in plan.paths],
        )
    elif unused:
        plan = replace(plan, partitions=tuple(map(mapped, plan.partitions)))
    if unused:
        names = (f"{category} = {pattern!r}" for category, pattern in unused)
        reading.notes.warn("patterns in the mapping file that match nothing", *names)
    return plan


def _as_corrected(spaces: list[Space], reading: Reading) -> list[Space]:
    """With the categories that `[[partition]]` gives. The rest of it is applied to the venue."""
    for section in reading.mapping.tables("partition"):
        if (category := section.text("category")) is None:
            continue
        place = place_in(section)
        here = [
            number
            for number, space in enumerate(spaces)
            if place.at
            and place.level in (None, space.level)
            and shapely.intersects_xy(space.outline, *place.at)
        ]
        named = [number for number, space in enumerate(spaces) if space.id == place.id]
        smallest = sorted(here, key=lambda number: spaces[number].outline.area)[:1]
        for number in [each for each in named if each in here] or smallest or named:
            spaces[number] = _as(spaces[number], normal_category(category))
    return spaces


def _as(place: Place, category: str) -> Place:
    place = replace(
        place, category=category, staff_only=place.staff_only or category == _NOT_PUBLIC
    )
    if isinstance(place, Space):
        return replace(place, walled=category not in WITHOUT_WALLS)
    return place
