"""The format's categories in our words."""

from loaders.plans.imdf.archive import ImdfFeature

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
NO_FLOOR = frozenset(
    {"opentobelow", "shaft", "column", "structure", "vegetation"}
    | {"brick", "concrete", "drywall", "glass", "wood"}
)


def category_of(word: str | None) -> str:
    """Our word for it, if we have one. Others, on the format's list or off it, are kept."""
    word = word or "room"
    return _OURS.get(word.split(".")[0], word)


def keywords_of(feature: ImdfFeature) -> tuple[str, ...]:
    """What `category_of` leaves out: `restroom.female.wheelchair` is for whom?"""
    kind, *details = (feature.word("category") or "").split(".")
    return (*(details if kind == "restroom" else ()), *sorted(feature.words("accessibility")))
