"""The number of a level, from the ways in which people write it."""

import re

from loaders.plans.mapping.sections import Section
from loaders.tables.words import folded

_LEVEL = "level|floor|storey|story|lvl|ebene|etage|étage|geschoss|stock|niveau|nivel|planta|piso"
_NUMBER = r"0*(\d{1,3}(?:\.\d+)?)"
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_BELOW = "basement|cellar|lower ground|lg|keller(?:geschoss)?|untergeschoss|ug|kg|sous.sol|sótano"
_GROUND = "ground|gf|g|erdgeschoss|eg|parterre|rdc|rez.de.chaussée|baja|begane grond"

# Each with the sign of its number, or with the level itself if it finds no number.
_SPELLINGS = [
    (re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])"), factor)
    for pattern, factor in (
        (rf"(?:{_BELOW}|b|地下) ?{_NUMBER}(?:f|階)?", -1),
        (rf"{_NUMBER}\.? ?(?:{_BELOW})", -1),
        (_BELOW, -1),
        (_GROUND, 0),
        (rf"(?:{_LEVEL}|l)[ _]?-{_NUMBER}", -1),
        (rf"(?:{_LEVEL}|l|f|og)[ _]?\+?{_NUMBER}", 1),
        (rf"{_NUMBER}(?:st|nd|rd|th|er|e|ème|\.)?[ _]?(?:{_LEVEL}|obergeschoss|og|f|階|层|층)", 1),
        *((word, number) for number, word in enumerate(_ORDINALS, 1)),
    )
]


def guessed_level(text: str) -> float | None:
    """`2`, `Level 2`, `2F` and `2. OG` give 2, `B1` gives -1, and `ground floor` gives 0."""
    text = folded(text[:200]).replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"[-+]?\d{1,3}([.,]\d+)?", text):
        return float(text.replace(",", ".")) + 0.0
    # In `floor-2` the hyphen is more likely a space than a sign.
    text = re.sub(r"(?<=[^\W\d_])-(?=\d)", " ", text)
    for pattern, factor in _SPELLINGS:
        if found := pattern.search(text):
            return factor * (float(found[1]) if found.groups() else 1.0) + 0.0
    return None


def level_in_name(name: str) -> float | None:
    """Of a file or a layer, where a bare number at the end counts too, as in `rooms_2`."""
    if (level := guessed_level(name)) is not None:
        return level
    found = re.search(r"(?:(?<=[ _])(-))?(?<!\d)(\d{1,2})$", name)
    return float((found[1] or "") + found[2]) + 0.0 if found else None


def stated_levels(section: Section) -> dict[str, float]:
    """A mapping section's table `levels`, by the `folded` name of each."""
    table = section.table("levels")
    names = table.keys()
    return {folded(name): level for name in names if (level := table.number(name)) is not None}
