"""Which layers hold the rooms, the walls, the doors and the rest."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from loaders.notes import printable
from loaders.plans.dxf.drawing import DxfDrawing
from loaders.plans.guessing.categories import VOID, any_of, guessed_category, words_of
from loaders.plans.guessing.layer_roles import (
    DOOR_WORDS,
    IGNORED,
    ROOM_WORDS,
    WALL_WORDS,
    role_by_name,
    stated_roles,
)
from loaders.plans.mapping.sections import Section
from loaders.tables.words import counted

ROOMS, WALLS, DOORS, VOIDS, FLOORS, LABELS = "rooms", "walls", "doors", "voids", "floors", "labels"

_PATTERNS = {
    IGNORED: any_of(
        "furn*, mobel, moebel, mobilier*, mobiliario, dims?, dimensions?, bemassung, defpoints, "
        "grid, axis, axes, title*, ttlb, border, sheet, viewports?, clng, ceiling, roof, "
        "eqpm, equipment, pipes?, elec*, hvac, fire, patt, iden, anno*, text*, tags?, labels?, "
        "names?, numbers?, *stempel, *nummern?, *beschriftung*"
    ),
    DOORS: any_of(DOOR_WORDS),
    WALLS: any_of(f"{WALL_WORDS}, glaz*, windows?, fenster, fenetres?, ventanas?, finestra"),
    FLOORS: any_of("^floors?$, otln, gros, gross, outline, exterior, footprint, perimeter"),
    ROOMS: any_of(ROOM_WORDS),
}


@dataclass
class Contents:
    """Of a layer, over all the drawings."""

    outlines: int = 0
    lines: int = 0
    texts: int = 0

    def __str__(self) -> str:
        counts = zip(vars(self).values(), ("outline", "open line", "text"), strict=True)
        return ", ".join(counted(count, noun) for count, noun in counts if count) or "nothing"


def contents_of(drawings: Iterable[DxfDrawing]) -> dict[str, Contents]:
    contents: dict[str, Contents] = {}
    for name, layer in (item for drawing in drawings for item in drawing.layers.items()):
        own = contents.setdefault(name, Contents())
        own.outlines += len(layer.outlines)
        own.lines += len(layer.lines)
        own.texts += len(layer.texts)
    return dict(sorted(contents.items()))


def roles_of(contents: Mapping[str, Contents], section: Section) -> tuple[dict[str, str], set[str]]:
    """The role of each layer that has one, and the layers whose role is a guess."""
    stated = stated_roles(section, (IGNORED, DOORS, WALLS, VOIDS, FLOORS, ROOMS, LABELS), contents)
    guessed = {name: _guess(name, own) for name, own in contents.items() if name not in stated}
    roles = {name: role for name, role in guessed.items() if role and role not in stated.values()}
    if ROOMS not in stated.values():
        # Failing a layer for all rooms, each room or kind of room may have its own.
        closed = [
            name
            for name, role in guessed.items()
            if role is None and contents[name].outlines and not contents[name].lines
        ]
        if not any(_is_for_all_rooms(name) for name in roles if contents[name].outlines):
            roles |= dict.fromkeys(closed, ROOMS)
    return roles | stated, set(contents) - set(stated)


def listing(contents: Mapping[str, Contents], names: Iterable[str]) -> list[str]:
    return [f"{printable(name)} ({contents[name]})" for name in names]


def bare_name(layer: str) -> str:
    """Without the prefix of the drawing that it was bound from, as in `plan$0$A-WALL`."""
    return layer.rpartition("|")[2].rpartition("$")[2]


def _is_for_all_rooms(layer: str) -> bool:
    """Such as `Rooms` or `A-AREA`, but not `Meeting rooms`."""
    return bool(_PATTERNS[ROOMS].match(re.sub(r"^\w ", "", words_of(bare_name(layer)))))


def _guess(layer: str, contents: Contents) -> str | None:
    name = bare_name(layer)
    role, category = role_by_name(name, _PATTERNS), guessed_category(name)
    # Fire equipment is not read, but a fire wall is a wall.
    built = role_by_name(re.sub(r"\bfire\b", "", words_of(name[:200])), _PATTERNS)
    if built in (DOORS, WALLS):
        return built
    if role is None and category == VOID:
        return VOIDS
    # On a layer of stairs, open lines mean that the outlines are only treads.
    if role is None and category and contents.outlines > contents.lines:
        return ROOMS
    return role
