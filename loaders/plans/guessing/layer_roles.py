"""What each layer of a plan holds: as the mapping file says, or else as its name suggests."""

import re
from collections.abc import Collection, Mapping
from fnmatch import fnmatchcase

from loaders.notes import first_few
from loaders.plans.guessing.categories import words_of
from loaders.plans.mapping.sections import Section
from loaders.tables.words import folded

IGNORED = "ignore"

DOOR_WORDS = (
    "doors?, doorways?, *turen, tur, *tueren, tuer, portes?, puertas?, deuren, ドア, 扉, 建具"
)
WALL_WORDS = (
    "walls?, columns?, cols, pillars?, *wand, *wande, *waende, stutzen, murs?, cloisons?, "
    "muros?, paredes, muren, 壁, 柱"
)
ROOM_WORDS = (
    "rooms?, spaces?, units?, areas?, raum*, raeume, pieces?, locaux, salles?, salas?, "
    "espacios?, ruimte[ns]?, 部屋"
)


def stated_roles(
    section: Section, roles: Collection[str], layers: Collection[str]
) -> dict[str, str]:
    """By layer, from such keys as `rooms = ["E14-*", "Offices"]`. The earlier role wins."""
    stated: dict[str, str] = {}
    for role in roles:
        for pattern in section.texts(role):
            wanted = folded(pattern).replace("[", "[[]")
            matching = [layer for layer in layers if fnmatchcase(folded(layer), wanted)]
            if not matching:
                raise section.fault(
                    role, f"names no layer with {pattern!r}; there are {first_few(sorted(layers))}"
                )
            stated = dict.fromkeys(matching, role) | stated
    return stated


def role_by_name(layer: str, patterns: Mapping[str, re.Pattern[str]]) -> str | None:
    words = words_of(layer[:200])
    return next((role for role, pattern in patterns.items() if pattern.search(words)), None)
