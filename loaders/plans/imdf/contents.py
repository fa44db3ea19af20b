"""What stands on the floor: occupants and amenities, fixtures and kiosks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import shapely

from crowdmodel.venue.plan import Point, PointOfInterest
from loaders.notes import Notes
from loaders.plans.assembly.sketch import CONNECTORS, Barrier, Space
from loaders.plans.imdf.archive import Archive, ImdfFeature
from loaders.plans.imdf.categories import category_of, keywords_of

_SOLID_FIXTURES = frozenset({"wall", "obstruction", "water", "vegetation"})
"""The others are desks, equipment and furniture."""

_NO_PLACES = CONNECTORS | {"entry"}
"""Amenities that only mark what a unit or an opening already is."""


def occupants_by_unit(archive: Archive) -> dict[str | None, list[ImdfFeature]]:
    """By the unit that their anchor names, wherever its point lies. Each takes that point."""
    anchors: dict[str | None, ImdfFeature] = {anchor.id: anchor for anchor in archive["anchor"]}
    occupants = defaultdict(list)
    for occupant in archive["occupant"]:
        if anchor := anchors.get(occupant.text("anchor_id")):
            occupants[anchor.text("unit_id")].append(replace(occupant, shapes=anchor.shapes))
    return occupants


def amenities_by_unit(archive: Archive) -> dict[str | None, list[ImdfFeature]]:
    amenities: dict[str | None, list[ImdfFeature]] = defaultdict(list)
    for amenity in archive["amenity"]:
        for unit_id in amenity.references("unit_ids"):
            amenities[unit_id].append(amenity)
    return amenities


def points_of_interest(archive: Archive, spaces: list[Space]) -> Iterator[PointOfInterest]:
    """The amenities and occupants that are not simply the room that they are in."""
    occupants, amenities = occupants_by_unit(archive), amenities_by_unit(archive)
    found: dict[tuple[str, float], PointOfInterest | None] = {}
    for space in spaces:
        tenants = occupants[space.id]
        guests = [] if space.walled and len(tenants) == 1 else tenants
        for each in (*guests, *amenities[space.id]):
            category, key = category_of(each.word("category") or "amenity"), (each.id, space.level)
            is_the_room = space.walled and category == space.category and len(tenants) < 2
            if is_the_room or category in _NO_PLACES:
                found[key] = None
            elif key not in found:
                found[key] = _point(each, category, space)
    return filter(None, found.values())


def furnishings(
    archive: Archive, ordinals: Mapping[str | None, float], notes: Notes
) -> Iterator[Barrier]:
    for feature in (*archive["fixture"], *archive["kiosk"]):
        level = ordinals.get(feature.text("level_id"))
        if level is None or not feature.shapes:
            notes.skipped("fixtures and kiosks with no level or no usable geometry", feature.id)
            continue
        for shape in feature.shapes:
            yield Barrier(shape, level, feature.word("category") not in _SOLID_FIXTURES)


def _point(feature: ImdfFeature, category: str, space: Space) -> PointOfInterest:
    at = (feature.shapes[0] if feature.shapes else shapely.make_valid(space.outline)).centroid
    return PointOfInterest(
        id=feature.id,
        position=Point(at.x, at.y, space.level) if not at.is_empty else Point(0, 0, space.level),
        category="amenity" if category == "room" else category,
        staff_only=space.staff_only,
        keywords=keywords_of(feature),
        **feature.naming(),
    )
