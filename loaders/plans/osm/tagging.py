"""What an element's tags say that it is."""

from enum import Enum, auto

from shapely import LineString, Point

from loaders.plans.assembly.sketch import LIFT
from loaders.plans.osm.elements import Element, Tags

_ROOM_VALUES = frozenset({"room", "stairs", "elevator", "shop"})
_OPEN_VALUES = frozenset({"area", "corridor", "platform"})
_FOOTWAYS = frozenset({"footway", "corridor", "path", "pedestrian", "steps", "platform"})
_FENCES = frozenset({"wall", "fence", "handrail", "glass_wall"})
_GATES = frozenset({"turnstile", "full-height_turnstile", "gate", "wicket_gate", "entrance"})
_CONVEYING = frozenset({"yes", "forward", "backward", "reversible"})
_OURS = {"toilets": "toilet", "restroom": "toilet", "wc": "toilet", "yes": "room"}


class Role(Enum):
    SPACE = auto()
    OPENING = auto()
    PATH = auto()
    LIFT_STOP = auto()
    BARRIER = auto()
    LEVEL = auto()
    TENANT = auto()


def role_of(element: Element) -> Role | None:
    tags, shape = element.tags, element.shape
    indoor, highway = tags.get("indoor"), tags.get("highway")
    is_line = isinstance(shape, LineString) and not shape.is_closed
    if isinstance(shape, Point):
        if highway == "elevator":
            return Role.LIFT_STOP
        if _is_opening(tags):
            return Role.OPENING
        return Role.TENANT if "shop" in tags or "amenity" in tags else None
    if indoor == "level":
        return Role.LEVEL
    is_floor = indoor in _ROOM_VALUES | _OPEN_VALUES or (indoor == "yes" and "room" in tags)
    if is_floor and not (is_line and highway):
        return Role.SPACE
    if indoor in ("wall", "column") or (tags.get("barrier") in _FENCES and is_inside(tags)):
        return Role.BARRIER
    if is_line and (indoor == "door" or "door" in tags) and not highway:
        return Role.OPENING
    # A closed footway is a loop, unless it says that it is an area.
    if not is_line and (highway not in _FOOTWAYS - {"platform"} or _is_paved_area(element)):
        is_walked = highway in _FOOTWAYS | {"elevator"} or _is_platform(tags)
        is_wanted = is_inside(tags) or tags.get("railway") == "platform"
        return Role.SPACE if is_walked and is_wanted else None
    return Role.PATH if highway in _FOOTWAYS and tags.get("foot") != "no" else None


def is_inside(tags: Tags) -> bool:
    """Part of a building or station, as against the streets around it."""
    is_indoor = tags.get("indoor", "no") != "no" or tags.get("highway") == "corridor"
    return is_indoor or "level" in tags or "repeat_on" in tags


def space_category(tags: Tags) -> str:
    kinds = {tags.get(key) for key in ("indoor", "room", "highway", "building:part")}
    use = "shop" if "shop" in tags else tags.get("amenity")
    # On a shop, `elevator=yes` and `stairs=yes` only say that it has some.
    has = {key for key in ("elevator", "stairs") if tags.get(key, "no") != "no" and not use}
    if "elevator" in kinds | has:
        return LIFT
    if not kinds.isdisjoint({"stairs", "steps", "staircase", "escalator"}) or "stairs" in has:
        return "escalator" if _is_conveying(tags) or "escalator" in kinds else "stairs"
    if _is_platform(tags):
        return "platform"
    word = use or tags.get("room") or ("room" if is_walled(tags) else "corridor")
    return _OURS.get(word, word)


def path_category(tags: Tags, *, climbs: bool) -> str:
    if tags.get("highway") == "steps":
        return "escalator" if _is_conveying(tags) else "stairs"
    if _is_conveying(tags):
        return "movingwalkway"
    return "ramp" if climbs else "corridor"


def is_walled(tags: Tags) -> bool:
    if tags.get("indoor") in _OPEN_VALUES:
        return False
    return tags.get("indoor") in _ROOM_VALUES or "room" in tags or tags.get("highway") == "elevator"


def direction(tags: Tags) -> int:
    """1 if it can be walked only as drawn, -1 if only against that, and otherwise 0."""
    signs = {"forward": 1, "backward": -1}
    oneway = tags.get("oneway:foot", tags.get("oneway"))
    return signs.get(tags.get("conveying", ""), {"yes": 1, "1": 1, "-1": -1}.get(oneway or "", 0))


def rises(tags: Tags) -> bool | None:
    incline = tags.get("incline", "")
    if incline == "up" or incline.lstrip("+0.")[:1].isdigit():
        return True
    return False if incline == "down" or incline.startswith("-") else None


def is_staff_only(tags: Tags) -> bool:
    is_barred = tags.get("foot", tags.get("access")) in ("no", "private", "employees", "staff")
    return is_barred or tags.get("entrance") in ("service", "emergency")


def step_free(tags: Tags) -> bool | None:
    """`None` leaves it to the category."""
    if tags.get("ramp:wheelchair") == "yes":
        return True
    is_turning = "turnstile" in tags.get("barrier", "") or tags.get("door") == "revolving"
    return False if tags.get("wheelchair", "no" if is_turning else None) == "no" else None


def name_of(tags: Tags, language: str | None) -> str | None:
    return tags.get(f"name:{language}".lower()) or tags.get("name") or tags.get("ref")


def is_entrance(tags: Tags) -> bool:
    return tags.get("entrance", "no") != "no" or tags.get("railway", "").endswith("_entrance")


def _is_opening(tags: Tags) -> bool:
    """`door=no` is a doorway with no door in it."""
    is_gate = tags.get("barrier") in _GATES and is_inside(tags)
    return "door" in tags or tags.get("indoor") == "door" or is_entrance(tags) or is_gate


def _is_conveying(tags: Tags) -> bool:
    return tags.get("conveying") in _CONVEYING


def _is_platform(tags: Tags) -> bool:
    return "platform" in (tags.get(key) for key in ("railway", "public_transport", "indoor"))


def _is_paved_area(element: Element) -> bool:
    return element.tags.get("area") == "yes" or not isinstance(element.shape, LineString)
