"""What an element's tags say about who can pass it."""

import math
import re

from loaders.plans.guessing.access import NOT_PUBLIC, PUBLIC
from loaders.plans.osm.elements import Tags
from loaders.plans.walking_defaults import STEEPEST_STEP_FREE

_NOT_FOR_VISITORS = frozenset({"service", "emergency", "garage", "no"})
"""Values of `entrance`."""

_STEPPED_BARRIERS = frozenset(
    {"turnstile", "full-height_turnstile", "stile", "horse_stile", "kissing_gate", "log", "step"}
)
_SOLID_BARRIERS = frozenset({"wall", "fence", "debris", "jersey_barrier", "rope"})
"""As a node, each ends the footway that it is on."""
_LOW_KERBS = frozenset({"lowered", "flush", "no"})

_UNHEEDED = re.compile(r"(access|foot|locked|oneway|oneway:foot|wheelchair):conditional")
_LENGTH = re.compile(r"(\d{1,4}(?:[.,]\d+)?) ?(m|cm|mm|ft|in|'|\")?(?: ?(\d{1,2})\")?")
_METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "'": 0.3048, "in": 0.0254, '"': 0.0254}
_INCLINE = re.compile(r"[-+]?(\d{1,3}(?:[.,]\d+)?) ?(%|°)?")
_WIDEST = 100.0
"""Metres. A larger figure is centimetres without their unit, or a mistake."""


def is_staff_only(tags: Tags) -> bool:
    if tags.get("locked") == "yes" or tags.get("exit") == "emergency":
        return True
    if (access := _access(tags)) and access <= NOT_PUBLIC:
        return True
    return tags.get("entrance") in _NOT_FOR_VISITORS or tags.get("emergency") == "exit"


def why_closed(tags: Tags) -> str | None:
    if "yes" in (tags.get("disused"), tags.get("abandoned")):
        return "Disused"
    if tags.get("construction") == "yes":
        return "Under construction"
    if tags.get("operational_status") in ("closed", "out_of_order", "broken"):
        return "Out of service"
    if tags.get("barrier") in _SOLID_BARRIERS and not _access(tags) & PUBLIC:
        is_passage = "door" in tags or "entrance" in tags or "highway" in tags or "indoor" in tags
        return None if is_passage else "Blocked"
    return None


def step_free(tags: Tags) -> bool | None:
    """`None` leaves it to the category. What `wheelchair` says outright goes before the rest."""
    if tags.get("ramp:wheelchair") == "yes":
        return True
    if tags.get("wheelchair") in ("yes", "designated"):
        return None
    return False if tags.get("wheelchair") == "no" or _has_steps(tags) else None


def width_of(tags: Tags) -> float | None:
    """In metres, from such as `0.9`, `90 cm` and `3'6"`."""
    for key in ("maxwidth:physical", "door:width", "width", "est_width"):
        if match := _LENGTH.fullmatch(tags.get(key, "")):
            metres = _number(match[1]) * _METRES[match[2] or "m"] + int(match[3] or 0) * 0.0254
            if 0 < metres < (_WIDEST if "highway" in tags else _WIDEST / 5):
                return metres
    return None


def doubts(tags: Tags) -> list[str]:
    """The tags that bear on walking, and that a venue cannot hold."""
    found = [key for key in tags if _UNHEEDED.fullmatch(key)]
    if _access(tags) - PUBLIC - NOT_PUBLIC:
        found.append("an unknown access value")
    if tags.get("wheelchair") == "limited" and "shop" not in tags and "amenity" not in tags:
        found += [] if _has_steps(tags) else ["wheelchair=limited"]
    return found


def _access(tags: Tags) -> set[str]:
    return set(filter(None, map(str.strip, tags.get("foot", tags.get("access", "")).split(";"))))


def _has_steps(tags: Tags) -> bool:
    counts = (tags.get(key, "0") for key in ("step_count", "entrance:step_count", "steps"))
    # On a platform, `kerb` is about boarding.
    has_kerb = tags.get("barrier") == "kerb" or ("kerb" in tags and "door" in tags)
    return (
        tags.get("barrier") in _STEPPED_BARRIERS
        or tags.get("door") in ("revolving", "trapdoor")
        or (has_kerb and tags.get("kerb") not in _LOW_KERBS)
        or tags.get("ladder") == "yes"
        or any(count not in ("0", "no") for count in counts)
        or (tags.get("highway") != "elevator" and _gradient(tags) > STEEPEST_STEP_FREE)
    )


def _gradient(tags: Tags) -> float:
    if not (match := _INCLINE.fullmatch(tags.get("incline", ""))):
        return 0.0
    figure = _number(match[1])
    return math.tan(math.radians(min(figure, 89))) if match[2] == "°" else figure / 100


def _number(text: str) -> float:
    return float(text.replace(",", "."))
