"""The number of a level, from the ways in which people write it."""

import re
from pathlib import PurePosixPath

from loaders.plans.mapping.sections import Section
from loaders.plans.reading import id_from_file_name
from loaders.tables.words import folded

_LEVEL = "level|floor|storey|story|lvl|ebene|etage|étage|geschoss|stock|niveau|nivel|planta|piso"
_NUMBER = r"0*(\d{1,3}(?:\.\d+|,5)?)"
_NTH = rf"{_NUMBER}(?:st|nd|rd|th|er|e|ème|\.)? ?"
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_BELOW = (
    "basement|cellar|lower ground|lower.?level(?= ?\\d)|sub.?level|(?:under|below )ground|"
    "keller(?:geschoss)?|untergeschoss|sous.sol|sótano"
)
_BELOW_IN_SHORT = "lg|ug|kg"
_GROUND = "ground|erdgeschoss|parterre|rdc|rez.de.chaussée|baja|begane grond"

# Each with the sign of its number, or with the level itself if it finds no number. The first that
# fits counts. Letters come last: in `Block G, level 2` and `Terminal B 1F` they are no level.
_SPELLINGS = [
    (re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])"), factor)
    for pattern, factor in (
        (rf"(?:{_BELOW}|{_BELOW_IN_SHORT}|地下) ?(?:(?:{_LEVEL}) ?)?-?{_NUMBER}(?:f|階)?", -1),
        (rf"(?=0*[1-9]){_NTH}(?:{_BELOW}|{_BELOW_IN_SHORT})", -1),
        *((f"{word} (?:{_BELOW})", -number) for number, word in enumerate(_ORDINALS, 1)),
        ("sub.?basement", -2),
        (_BELOW, -1),
        (_GROUND, 0),
        (rf"(?:{_LEVEL}|l) ?(?:-|b ?){_NUMBER}", -1),
        (rf"(?:-|^b ?){_NTH}(?:{_LEVEL}|f|階|层|층)(?! ?\d)", -1),
        (rf"(?:{_LEVEL}|og) ?\+?{_NUMBER}", 1),
        (rf"{_NTH}(?:{_LEVEL}|obergeschoss|og|f|階|层|층)", 1),
        *((f"{word} (?:{_LEVEL})", number) for number, word in enumerate(_ORDINALS, 1)),
        (_BELOW_IN_SHORT, -1),
        ("gf|eg", 0),
        (rf"[lf] ?\+?{_NUMBER}", 1),
        (rf"b ?{_NUMBER}(?:f|階)?", -1),
        ("g", 0),
        *((word, number) for number, word in enumerate(_ORDINALS, 1)),
    )
]


def guessed_level(text: str) -> float | None:
    """`2`, `Level 2`, `2F` and `2. OG` give 2, `B1` gives -1, and `ground floor` gives 0."""
    text = folded(text[:200]).replace("\N{MINUS SIGN}", "-")
    # An underscore is a space, but it keeps a lone `b` from its number, as in `block_b_2`.
    text = re.sub(r"(?<!\bb)(?<!_b)_", " ", text)
    # Any comma but that of a half is more likely one of a list.
    if re.fullmatch(r"[-+]?\d{1,3}(\.\d+|,[05]0*)?", text):
        return float(text.replace(",", ".")) + 0.0
    # In `floor-2` the hyphen is more likely a space than a sign.
    text = re.sub(r"(?<=[^\W_])-(?=\d)", " ", text)
    for pattern, factor in _SPELLINGS:
        if found := pattern.search(text):
            return factor * (float(found[1].replace(",", ".")) if found.groups() else 1.0) + 0.0
    return None


def level_in_name(name: str) -> float | None:
    """Of a file or a layer, where a bare number at the end counts too, as in `rooms_2`."""
    if (level := guessed_level(name)) is not None:
        return level
    found = re.search(r"(?:(?<=[ _])(-))?(?<!\d)(\d{1,2})$", name)
    return float((found[1] or "") + found[2]) + 0.0 if found else None


def folders_around(file: str, plan: str) -> list[str]:
    """The names of what holds a file of a plan, the nearest first. One may be that of its level."""
    nearest, *others = PurePosixPath(file).parents or [PurePosixPath()]
    within = (each for each in others if PurePosixPath(plan) in each.parents)
    return [id_from_file_name(str(each)) for each in (nearest, *within)]


def stated_levels(section: Section) -> dict[str, float]:
    """A mapping section's table `levels`, by the `folded` name of each."""
    table = section.table("levels")
    names = table.keys()
    return {folded(name): level for name in names if (level := table.number(name)) is not None}
