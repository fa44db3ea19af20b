"""Units as spaces, named after whoever occupies them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from loaders.notes import Notes
from loaders.plans.assembly.sketch import CONNECTORS, WITHOUT_WALLS, Barrier, Space
from loaders.plans.hours import weekly_hours
from loaders.plans.imdf.archive import Archive, ImdfFeature
from loaders.plans.imdf.categories import NO_FLOOR, category_of, keywords_of
from loaders.plans.imdf.contents import amenities_by_unit, occupants_by_unit
from loaders.plans.imdf.marks import marked_unless_nearly_all
from loaders.plans.naming import merged_naming

__all__ = ["category_of", "spaces_and_barriers"]

_MOST_OCCUPANTS_NAMED = 3


def spaces_and_barriers(
    archive: Archive, ordinals: Mapping[str | None, float], notes: Notes
) -> Iterator[Space | Barrier]:
    occupants, amenities = occupants_by_unit(archive), amenities_by_unit(archive)
    staff_only = _marked(archive, "employeesonly", "for employees only", notes)
    # Places past security are restricted, and the public does go there.
    restricted = _marked(archive, "restricted", "restricted", Notes())
    for unit in archive["unit"]:
        level, kind = ordinals.get(unit.text("level_id")), unit.word("category")
        if unit.outline is None:
            notes.skipped("units with no usable polygon", unit.id)
        elif level is None:
            notes.skipped("units whose level is missing", unit.id)
        elif kind in NO_FLOOR:
            notes.skipped("units with no floor to walk on, such as walls and voids", unit.id)
            yield Barrier(unit.outline, level)
        else:
            space = Space(
                id=unit.id,
                level=level,
                outline=unit.outline,
                category=category_of(kind),
                codes=(kind,) if kind else (),
                walled=category_of(kind) not in WITHOUT_WALLS,
                staff_only=unit.id in staff_only or kind == "nonpublic",
                restricted=unit.id in restricted,
                keywords=keywords_of(unit),
                **unit.naming(),
            )
            if space.restricted and not space.staff_only:
                notes.inferred("restricted units, open to all by their mapped doors", unit.id)
            # A stall in a hall gives the hall neither its name nor its hours.
            inside = occupants[unit.id], amenities[unit.id]
            yield _occupied(space, *inside, notes) if space.walled else space


def _occupied(
    room: Space, occupants: list[ImdfFeature], amenities: list[ImdfFeature], notes: Notes
) -> Space:
    tenants = sorted({label for occupant in occupants if (label := occupant.label())})
    name = " / ".join(tenants[:_MOST_OCCUPANTS_NAMED]) or room.name
    name = name or next(filter(None, (amenity.label() for amenity in amenities)), None)
    if len(sole := occupants or amenities) == 1:
        use = category_of(sole[0].word("category"))
        if room.category == "room" and use not in CONNECTORS | WITHOUT_WALLS:
            room = replace(room, category=use)
        if occupants or use == room.category:
            user = replace(room, keywords=keywords_of(sole[0]), **sole[0].naming())
            naming = merged_naming(user, room) if occupants else merged_naming(room, user)
            hours = weekly_hours(sole[0].text("hours"), room.id, notes)
            return replace(room, opening_hours=hours, **naming)
    if name == room.name:
        return room
    return replace(room, **merged_naming(replace(room, name=name, names={}), room))


def _marked(archive: Archive, restriction: str, words: str, notes: Notes) -> set[str]:
    """The units that have a restriction: their own, their level's or their building's."""

    def marked(kind: str) -> set[str]:
        return marked_unless_nearly_all(
            archive[kind],
            lambda feature: feature.word("restriction") == restriction,
            f"{kind}s are {words}",
            notes,
        )

    buildings = marked("building")
    levels = marked("level") | {
        level.id
        for level in archive["level"]
        if (own := level.references("building_ids")) and buildings.issuperset(own)
    }
    return marked("unit") | {unit.id for unit in archive["unit"] if unit.text("level_id") in levels}
