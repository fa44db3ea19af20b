"""What an element's tags say that it is."""

from enum import Enum, auto

from shapely import LineString, Point

from loaders.plans.assembly.sketch import LIFT
from loaders.plans.osm.elements import Element, Tags

_ROOM_VALUES = frozenset({"room", "stairs", "elevator", "shop"})
_OPEN_VALUES = frozenset({"area", "corridor", "platform"})
_FOOTWAYS = frozenset({"footway", "corridor", "path", "pedestrian", "steps", "platform"})
_FENCES = frozenset(
    {"wall", "fence", "handrail", "glass_wall", "retaining_wall", "city_wall", "guard_rail"}
    | {"railing", "hedge", "jersey_barrier", "cable_barrier", "chain", "rope", "ticket_barrier"}
)
_OTHER_GATES = frozenset({"entrance", "door", "sally_port", "border_control", "ticket_barrier"})
_USE_KEYS = ("amenity", "healthcare", "emergency", "tourism", "leisure")
_FURNISHINGS = frozenset(
    {"atm", "vending_machine", "ticket_validator", "telephone", "post_box", "photo_booth", "clock"}
    | {"bench", "waste_basket", "drinking_water", "defibrillator", "fire_extinguisher", "artwork"}
)
"""Never what the room around them is for."""
_CONVEYING = frozenset({"yes", "forward", "backward", "reversible"})
_OURS = {"toilets": "toilet", "restroom": "toilet", "wc": "toilet", "yes": "room"}


class Role(Enum):
    SPACE = auto()
    OPENING = auto()
    PATH = auto()
    LIFT_STOP = auto()
    BARRIER = auto()
    LEVEL = auto()
    BUILDING = auto()
    POINT = auto()


def role_of(element: Element) -> Role | None:
    tags, shape = element.tags, element.shape
    if isinstance(shape, Point):
        return _role_of_node(tags)
    indoor, highway = tags.get("indoor"), tags.get("highway")
    is_line = isinstance(shape, LineString) and not shape.is_closed
    if indoor == "level":
        return Role.LEVEL
    if _is_floor(tags) and not (is_line and (highway or indoor == "yes")):
        return Role.SPACE
    if indoor in ("wall", "column") or (tags.get("barrier") in _FENCES and is_inside(tags)):
        return Role.BARRIER
    if is_line and (indoor == "door" or "door" in tags) and not highway:
        return Role.OPENING
    is_walked = highway in _FOOTWAYS | {"elevator"} or _is_platform(tags)
    # A closed footway is a loop, unless it says that it is an area.
    if not is_line and (highway not in _FOOTWAYS - {"platform"} or _is_paved_area(element)):
        if is_walked and (is_inside(tags) or tags.get("railway") == "platform"):
            return Role.SPACE
        return Role.BUILDING if tags.get("building", "no") not in ("no", "roof") else None
    is_shared = highway and is_inside(tags) and tags.get("foot") in ("yes", "designated")
    return Role.PATH if (is_walked or is_shared) and tags.get("foot") != "no" else None


def _role_of_node(tags: Tags) -> Role | None:
    if tags.get("highway") == "elevator":
        return Role.LIFT_STOP
    if is_door(tags) or tags.get("barrier", "no") != "no":
        return Role.OPENING
    return Role.POINT if use_of(tags) and is_inside(tags) else None


def _is_floor(tags: Tags) -> bool:
    """Older maps mark a shop's floor with just `indoor=yes`."""
    is_room = "room" in tags or ("level" in tags and "building" not in tags and use_of(tags))
    is_room = is_room and use_of(tags) not in _FURNISHINGS
    indoor = tags.get("indoor")
    return indoor in _ROOM_VALUES | _OPEN_VALUES or (indoor == "yes" and bool(is_room))


def use_of(tags: Tags) -> str | None:
    """Such as `shop`, `cafe` or `atm`."""
    uses = [key for key in ("shop",) if key in tags] + [tags.get(key) for key in _USE_KEYS]
    uses += [key for key in ("office", "craft") if key in tags]
    use = next((use for use in uses if use not in (None, "yes", "no")), None)
    return use and _OURS.get(use, use)


def can_occupy_a_room(category: str) -> bool:
    return category not in _FURNISHINGS


def bears_on_walking(tags: Tags) -> bool:
    keys = ("indoor", "highway", "barrier", "conveying", "stairs")
    return is_inside(tags) and any(tags.get(key, "no") != "no" for key in keys)


def is_inside(tags: Tags) -> bool:
    """Part of a building or station, as against the streets around it."""
    is_indoor = tags.get("indoor", "no") != "no" or tags.get("highway") == "corridor"
    return is_indoor or "level" in tags or "repeat_on" in tags


def space_category(tags: Tags) -> str:
    kinds = {tags.get(key) for key in ("indoor", "room", "highway", "building:part")}
    use = use_of(tags)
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
    if tags.get("highway") == "elevator":
        return LIFT
    if _is_platform(tags) and not climbs:
        return "platform"
    if _is_conveying(tags):
        return "movingwalkway"
    return "ramp" if climbs else "corridor"


def is_walled(tags: Tags) -> bool:
    if tags.get("indoor") in _OPEN_VALUES:
        return False
    return _is_floor(tags) or "room" in tags or tags.get("highway") == "elevator"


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


def is_entrance(tags: Tags) -> bool:
    """Into a building. An indoor door with a mere `entrance=yes` is the entrance of a room."""
    no_entrance = ("no", "yes") if tags.get("indoor") in ("door", "yes") else ("no",)
    is_station = tags.get("railway", "").endswith("_entrance")
    return tags.get("entrance", "no") not in no_entrance or is_station


def is_door(tags: Tags) -> bool:
    """`door=no` is a doorway with no door in it."""
    is_exit = tags.get("exit", "no") != "no"
    return "door" in tags or tags.get("indoor") == "door" or is_entrance(tags) or is_exit


def is_gate(tags: Tags) -> bool:
    """Indoors, and a way through a fence or a wall. Other barriers only stand on a footway."""
    kind = tags.get("barrier", "")
    return is_inside(tags) and (kind.endswith(("gate", "stile")) or kind in _OTHER_GATES)


def _is_conveying(tags: Tags) -> bool:
    return tags.get("conveying") in _CONVEYING


def _is_platform(tags: Tags) -> bool:
    return "platform" in (tags.get(key) for key in ("railway", "public_transport", "indoor"))


def _is_paved_area(element: Element) -> bool:
    return element.tags.get("area") == "yes" or not isinstance(element.shape, LineString)
