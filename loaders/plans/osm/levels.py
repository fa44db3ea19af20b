"""The `level` and `repeat_on` tags: `0`, `0.5`, `0;1`, `0-7`, `-5--4`."""

import re

MOST_LEVELS = 200
"""Of one element. No building has more, and each makes a copy of it."""

_NUMBER = r"[-+]?\d{1,4}(?:\.\d{1,4})?"
_LEVELS = re.compile(f"({_NUMBER})(?:-({_NUMBER}))?")
_DECIMAL_COMMA = re.compile(r"(?<![\d.,])(\d+),5(?![\d.,])")
_DASHES = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}", "-"))


def parse_levels(text: str) -> tuple[float, ...] | None:
    """In rising order, or `None` if it cannot be read."""
    plain = _DECIMAL_COMMA.sub(r"\1.5", "".join(text.translate(_DASHES).split()))
    levels: set[float] = set()
    for part in filter(None, re.split("[;,]", plain)):
        if not (match := _LEVELS.fullmatch(part)):
            return None
        low, high = sorted((float(match[1]), float(match[2] or match[1])))
        levels |= {low, high, *(low + step for step in range(int(high - low)))}
        if len(levels) > MOST_LEVELS:
            return None
    # Adding zero turns the level -0 into 0.
    return tuple(level + 0.0 for level in sorted(levels))
