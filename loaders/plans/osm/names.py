"""What an element's tags call it."""

import re
from typing import Any

from crowdmodel.venue.languages import translated
from loaders.plans.osm.elements import Tags

_NAME_IN_LANGUAGE = re.compile(r"name:([a-z]{2,3}(?:[-_][a-z0-9]{2,8})*)")
_OTHER_NAME = re.compile(r"(alt|short|official|loc|old|int)_name(:[a-z-]{2,8})?|brand")
_KEYWORD_KEYS = ("shop", "cuisine", "vending", "healthcare", "information")
_FLAGS_AS_KEYWORDS = ("female", "male", "unisex", "changing_table")
_PROPERTY_KEYS = ("phone", "website", "email", "operator", "description", "wikidata")


def naming(tags: Tags, language: str | None) -> dict[str, Any]:
    """As keyword arguments of a `Feature`."""
    names, ref = names_in(tags), tags.get("ref") or tags.get("local_ref")
    others = [tags.get("name", ""), *(tags[key] for key in tags if _OTHER_NAME.fullmatch(key))]
    return {
        "name": translated(names, language) or tags.get("name") or tags.get("ref"),
        "names": names,
        "other_names": (others[0], *(name for text in others[1:] for name in text.split(";"))),
        "ref": ref,
        "keywords": _keywords(tags),
        "properties": {
            key: text
            for key in _PROPERTY_KEYS
            if (text := tags.get(key) or tags.get(f"contact:{key}"))
        },
    }


def names_in(tags: Tags) -> dict[str, str]:
    """By language."""
    return {found[1]: tags[key] for key in tags if (found := _NAME_IN_LANGUAGE.fullmatch(key))}


def _keywords(tags: Tags) -> tuple[str, ...]:
    words = [word for key in _KEYWORD_KEYS for word in tags.get(key, "").split(";")]
    words += [key for key in _FLAGS_AS_KEYWORDS if tags.get(key) == "yes"]
    is_toilet = "toilets" in (tags.get("amenity"), tags.get("room")) or tags.get("room") == "toilet"
    if is_toilet and tags.get("wheelchair") in ("yes", "designated"):
        words.append("wheelchair")
    return tuple(word.replace("_", " ") for word in words if word not in ("", "yes", "no"))
