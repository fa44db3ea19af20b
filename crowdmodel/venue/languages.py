"""Choosing among languages by their BCP 47 tags, such as `de` or `zh-Hant`."""

import re
from collections.abc import Iterable, Mapping

from crowdmodel.errors import InvalidInputError

_TAG = re.compile(r"[A-Za-z]{2,8}([-_][A-Za-z0-9]{1,8}){0,5}")


def is_language_tag(text: str) -> bool:
    return _TAG.fullmatch(text) is not None


def check_language(language: str | None) -> None:
    if language is not None and not is_language_tag(language):
        raise InvalidInputError(f"{language!r:.50} is not a language tag such as 'de' or 'zh-Hant'")


def closest_language(wanted: str, offered: Iterable[str]) -> str | None:
    """The tag itself, else a more general one (`de` for `de-CH`), else one of the same language."""
    subtags = _subtags(wanted)
    alike = {_subtags(tag): tag for tag in offered if _subtags(tag)[0] == subtags[0]}
    for size in range(len(subtags), 0, -1):
        if subtags[:size] in alike:
            return alike[subtags[:size]]
    return min(alike.values(), default=None)


def translated(names: Mapping[str, str], language: str | None) -> str | None:
    """The one of `names`, which are by language, that a reader of this language should get."""
    tag = closest_language(language, names) if language and names else None
    return None if tag is None else names[tag]


def _subtags(tag: str) -> tuple[str, ...]:
    return tuple(tag.lower().replace("_", "-").split("-"))
