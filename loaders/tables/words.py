"""Comparing names as people type them."""

import re
import unicodedata


def folded(text: str) -> str:
    """The same for every letter case, spacing and way to store an accent."""
    visible = re.sub("[\0\u200b\ufeff]", "", unicodedata.normalize("NFKC", text))
    return " ".join(visible.replace("’", "'").casefold().split())


def heading_key(heading: str) -> str:
    """`Date/Time (local)` gives `datetime`."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", folded(heading))


def quoted(text: str) -> str:
    """A cell in a message: short, and with no control character."""
    return repr(text if len(text) <= 80 else f"{text[:80]}…")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
