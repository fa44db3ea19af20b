"""Which layers hold the rooms, the doors, the walls, the floors and the points of interest."""

import re
from collections import defaultdict

from loaders.notes import Notes
from loaders.plans.gis.layers import Layer
from loaders.plans.guessing.categories import any_of, guessed_category
from loaders.plans.guessing.layer_roles import (
    DOOR_WORDS,
    IGNORED,
    ROOM_WORDS,
    WALL_WORDS,
    role_by_name,
    stated_roles,
)
from loaders.plans.mapping.sections import Section

ROOMS, DOORS, WALLS, FLOORS, POINTS = "rooms", "doors", "walls", "floors", "points"

_PATTERNS = {
    IGNORED: any_of(
        "drawings?$, details?$, links?$, nodes?$, connect$, twsi, segments?$, sections?$, sites?$, "
        "buildings?$, footprints?$, venues?$, geofences?$, zones?$, pathways?$, transitions?$, "
        "anchors?$, labels?$, furniture, windows?"
    ),
    DOORS: any_of(f"{DOOR_WORDS}, openings?, entrances?, exits?"),
    WALLS: any_of(f"{WALL_WORDS}, fixtures?, obstacles?, barriers?"),
    POINTS: any_of("facility$, amenity, amenities, pois?, points of interest"),
    ROOMS: any_of(f"{ROOM_WORDS}, offices?, shops?"),
    FLOORS: re.compile(r"\b(floors?|levels?|storeys?|stories|etagen?|geschosse?|outlines?)$"),
}

Roles = defaultdict[str, list[Layer]]


def roles_of(layers: list[Layer], section: Section, notes: Notes) -> Roles:
    stated = stated_roles(section, _PATTERNS, {layer.name for layer in layers})
    roles: Roles = defaultdict(list)
    unknown: list[Layer] = []
    for layer in layers:
        guess = role_by_name(layer.name, _PATTERNS) or (guessed_category(layer.name) and ROOMS)
        if guess != IGNORED and guess in stated.values():
            guess = IGNORED
        role = stated.get(layer.name, guess)
        (roles[role] if role else unknown).append(layer)
    if not any(layer.has_polygons for layer in roles[ROOMS]) and ROOMS not in stated.values():
        # With no layer named for rooms, `first_floor` is the rooms of a floor and not its outline.
        guessed = [layer for layer in roles[FLOORS] if layer.name not in stated]
        roles[ROOMS] += unknown if any(each.has_polygons for each in unknown) else guessed + unknown
        roles[FLOORS] = [layer for layer in roles[FLOORS] if layer not in roles[ROOMS]]
        unknown = []
    if len(layers) == 1 and not stated:
        return defaultdict(list, {ROOMS: layers})
    for role, members in roles.items():
        names = [layer.name for layer in members if layer.name not in stated]
        if names and role != IGNORED:
            notes.inferred(f"layers taken as {role}", *names)
    if unused := [layer.name for layer in roles.pop(IGNORED, []) + unknown]:
        notes.skipped("layers that are not read", *unused)
    return roles
