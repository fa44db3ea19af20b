"""Translations, read from one gettext catalogue for each language in `locales`."""

import re
from functools import cache, lru_cache
from pathlib import Path

from babel.messages.pofile import read_po

from crowdmodel.venue.languages import closest_language

LOCALES = Path(__file__).with_name("locales")

_BRACES = re.compile(r"{\w+}|[{}]")


@cache
def languages() -> tuple[str, ...]:
    """The tags of those in which directions can be given. The messages themselves are English."""
    return tuple(sorted({"en", *(file.stem for file in LOCALES.glob("*.po"))}))


@lru_cache(maxsize=256)
def translations(language: str | None) -> dict[str, str]:
    """By English message. Empty for English, and for a language that has no catalogue."""
    tag = language and closest_language(language, languages())
    return _read(tag) if tag and tag != "en" else {}


@cache
def _read(tag: str) -> dict[str, str]:
    with (LOCALES / f"{tag}.po").open("rb") as file:
        catalogue = read_po(file)
    return {
        message.id: message.string
        for message in catalogue
        if isinstance(message.id, str) and isinstance(message.string, str) and not message.fuzzy
        if message.id and message.string and _fits(message.string, message.id)
    }


def _fits(translation: str, message: str) -> bool:
    """Whether it has just the message's placeholders. A faulty one must not break directions."""
    return sorted(_BRACES.findall(translation)) == sorted(_BRACES.findall(message))
