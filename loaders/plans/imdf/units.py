"""Units as spaces, named after whoever occupies them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from loaders.notes import Notes
from loaders.plans.assembly.hours import weekly_hours
from loaders.plans.assembly.sketch import CONNECTORS, WITHOUT_WALLS, Barrier, Space
from loaders.plans.imdf.archive import Archive, Feature
from loaders.plans.imdf.marks import marked_unless_nearly_all

_OURS = {
    "walkway": "corridor",
    "hallway": "corridor",
    "footbridge": "corridor",
    "steps": "stairs",
    "stair": "stairs",
    "staircase": "stairs",
    "stairway": "stairs",
    "stairwell": "stairs",
    "lift": "elevator",
    "restroom": "toilet",
    "unspecified": "room",
}
_NO_FLOOR = frozenset(
    {"opentobelow", "shaft", "column", "structure", "vegetation"}
    | {"brick", "concrete", "drywall", "glass", "wood"}
)
_MOST_OCCUPANTS_NAMED = 3


def category_of(word: str | None) -> str:
    """Our word for it, if we have one. Others, on the format's list or off it, are kept."""
    word = word or "room"
    return _OURS.get(word.split(".")[0], word)


def spaces_and_barriers(
    archive: Archive, ordinals: Mapping[str | None, float], notes: Notes
) -> Iterator[Space | Barrier]:
    occupants, amenities = _occupants(archive), _amenities(archive)
    staff_only = _staff_only(archive, notes)
    for unit in archive["unit"]:
        level = ordinals.get(unit.text("level_id"))
        if unit.outline is None:
            notes.skipped("units with no usable polygon", unit.id)
        elif level is None:
            notes.skipped("units whose level is missing", unit.id)
        elif unit.word("category") in _NO_FLOOR:
            notes.skipped("units with no floor to walk on, such as walls and voids", unit.id)
            yield Barrier(unit.outline, level)
        else:
            inside = occupants[unit.id], amenities[unit.id]
            yield _space(unit, level, *inside, staff_only=unit.id in staff_only, notes=notes)


def _space(
    unit: Feature,
    level: float,
    occupants: list[Feature],
    amenities: list[Feature],
    *,
    staff_only: bool,
    notes: Notes,
) -> Space:
    category = category_of(unit.word("category"))
    walled = category not in WITHOUT_WALLS
    name, hours = unit.label() or unit.label("alt_name"), None
    # A stall in a hall gives the hall neither its name nor its hours.
    if walled:
        tenants = sorted({label for occupant in occupants if (label := occupant.label())})
        name = " / ".join(tenants[:_MOST_OCCUPANTS_NAMED]) or name
        name = name or next(filter(None, (amenity.label() for amenity in amenities)), None)
        if len(sole := occupants or amenities) == 1:
            use = category_of(sole[0].word("category"))
            if category == "room" and use not in CONNECTORS | WITHOUT_WALLS:
                category = use
            if occupants or use == category:
                hours = weekly_hours(sole[0].text("hours"), unit.id, notes)
    return Space(
        id=unit.id,
        level=level,
        outline=unit.outline,
        name=name,
        category=category,
        walled=walled,
        staff_only=staff_only,
        opening_hours=hours,
    )


def _staff_only(archive: Archive, notes: Notes) -> set[str]:
    """`restricted` is not among them: it means such places as those past security."""

    def for_employees(feature: Feature) -> bool:
        return feature.word("restriction") == "employeesonly"

    levels = marked_unless_nearly_all(
        archive["level"], for_employees, "levels are for employees only", notes
    )
    units = marked_unless_nearly_all(
        archive["unit"], for_employees, "units are for employees only", notes
    )
    return units | {
        unit.id
        for unit in archive["unit"]
        if unit.word("category") == "nonpublic" or unit.text("level_id") in levels
    }


def _occupants(archive: Archive) -> dict[str | None, list[Feature]]:
    """By the unit that their anchor names. Where its point lies is of no account."""
    units: dict[str | None, str | None] = {
        anchor.id: anchor.text("unit_id") for anchor in archive["anchor"]
    }
    occupants = defaultdict(list)
    for occupant in archive["occupant"]:
        occupants[units.get(occupant.text("anchor_id"))].append(occupant)
    return occupants


def _amenities(archive: Archive) -> dict[str, list[Feature]]:
    amenities = defaultdict(list)
    for amenity in archive["amenity"]:
        for unit_id in amenity.references("unit_ids"):
            amenities[unit_id].append(amenity)
    return amenities
