"""The mapping file's `[categories]`: which names or codes mean stairs, a corridor, and so on."""

import fnmatch
import re
from collections.abc import Iterator
from functools import lru_cache

from crowdmodel.venue.categories import normal_category
from loaders.plans.mapping.sections import Section


def mapped_category(mapping: Section, *words: str | None) -> str | None:
    """The first category with a pattern that matches one of the words."""
    return next((category for category, _ in matches(mapping, *words)), None)


def matches(mapping: Section, *words: str | None) -> Iterator[tuple[str, str]]:
    """Each category and pattern that matches one of the words, in the file's order."""
    folded = [word.strip().casefold() for word in words if word]
    for category, pattern in patterns(mapping):
        if any(map(_compiled(pattern).match, folded)):
            yield category, pattern


@lru_cache(maxsize=1)
def patterns(mapping: Section) -> list[tuple[str, str]]:
    table = mapping.table("categories")
    keys = table.keys()
    return [(normal_category(key), pattern) for key in keys for pattern in table.texts(key)]


@lru_cache(maxsize=4096)
def _compiled(pattern: str) -> re.Pattern[str]:
    # Names have brackets in them more often than anybody wants a set of characters.
    return re.compile(fnmatch.translate(pattern.strip().casefold().replace("[", "[[]")))
