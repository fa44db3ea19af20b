"""What a space is for, from what its authors called it."""

import re
import unicodedata
from functools import lru_cache

from loaders.tables.words import folded

VOID = "opentobelow"
"""No floor to walk on."""

# The first that matches counts: a "lift lobby" is a corridor, and a "lift motor room" is no lift.
# A `*` stands for the rest of a compound word.
_WORDS = {
    VOID: "voids?, open ?to ?below, luftraum, vide, 吹き?抜け?",
    "room": (
        "machine*, motor*, pit, control, *maschine*, technik*, stores?, storerooms?, storage, "
        "closet, under"
    ),
    "corridor": (
        "corridors?, hallways?, walkways?, passages?, passageway, concourse, circulation, lobby, "
        "foyer, vestibule, entrance, *flur, gang, korridor, diele, *vorraum, eingang*, windfang, "
        "couloirs?, degagement, palier, pasillos?, vestibulo, corridoio, corredor, 通路, 廊下, "
        "ホール, コンコース, 走廊, 복도"
    ),
    "escalator": "escalators?, rolltreppen?, fahrtreppen?, roltrap, エスカレーター?, 扶梯",
    "stairs": (
        "stairs?, staircases?, stairwells?, stairways?, steps, strs, *treppe*, stiege*, "
        "escaliers?, escaleras?, escadas?, scala, trappenhuis, trapphus, 階段, 楼梯, 계단"
    ),
    "elevator": (
        "elevators?, lifts?, evtr, *aufzug*, fahrstuhl, ascenseurs?, ascensor(?:e|es)?, "
        "elevador, hiss, エレベーター?, 电梯, 엘리베이터"
    ),
    "ramp": "ramps?, rampen?, rampa, スロープ",
    "toilet": (
        "toilets?, restrooms?, washrooms?, lavatory, wc, toilette[ns]?, aseos?, sanitaires?, "
        "トイレ, 卫生间, 화장실"
    ),
}


def words_of(text: str) -> str:
    """`A-FLOR_StairCase2` gives `a flor stair case 2`: lower case, with no accents."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", folded(spaced)))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFC", bare)))


def any_of(words: str) -> re.Pattern[str]:
    """Finds any of these comma-separated words in `words_of` a text."""
    # Japanese, Chinese and Korean run their words together.
    patterns = (
        rf"\b{word.replace('*', '[a-z]{0,30}')}\b" if word.isascii() else word
        for word in words.split(", ")
    )
    return re.compile("|".join(patterns))


_PATTERNS = {category: any_of(words) for category, words in _WORDS.items()}
# What only tells which stairs or lift is meant, as in "entrance stairs" and "lift to the lobby".
_WAY = "(?:stair[a-z]*|steps|lifts?|elevators?|escalators?|ramps?)"
_WHICH_ONE = re.compile(
    r"\b(?:entrance|lobby|foyer|concourse|corridor|circulation|store) "
    rf"(?=(?:{_WAY}|toilets?|restrooms?)\b)|\b({_WAY}) to .*"
)


@lru_cache(maxsize=4096)
def guessed_category(*texts: str | None) -> str | None:
    """By the first text that holds a known word."""
    for text in filter(None, texts):
        words = _WHICH_ONE.sub(r"\1", words_of(text[:200]))
        for category, pattern in _PATTERNS.items():
            if pattern.search(words):
                return category
    return None
