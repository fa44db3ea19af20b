"""Other people's names and texts, made fit for a venue. An odd one must not fail a load."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import islice
from typing import Any

from crowdmodel.venue.languages import is_language_tag
from crowdmodel.venue.plan import Feature
from crowdmodel.venue.validation import MAX_LANGUAGES, MAX_PROPERTIES, MAX_TEXT_LENGTH, MAX_WORDS


def naming_of(feature: Feature) -> dict[str, Any]:
    """What it is called, as keyword arguments of another feature."""
    return {f.name: getattr(feature, f.name) for f in fields(Feature) if f.name != "id"}


def merged_naming(first: Feature, second: Feature) -> dict[str, Any]:
    """Of one place that two features describe. The second's names become other names."""
    if not first.name and second.name:
        first, second = second, first
    return {
        "name": first.name,
        "names": first.names,
        "other_names": (
            *first.other_names,
            *filter(None, [second.name]),
            *second.names.values(),
            *second.other_names,
        ),
        "ref": first.ref or second.ref,
        "keywords": first.keywords + second.keywords,
        "properties": {**second.properties, **first.properties},
    }


def tidy_naming(feature: Feature) -> dict[str, Any]:
    name, names = tidy(feature.name), tidy_names(feature.names)
    properties = ((tidy(key), tidy(text)) for key, text in feature.properties.items())
    return {
        "name": name,
        "names": names,
        "other_names": _tidy_words(feature.other_names, but={name, *names.values()}),
        "ref": tidy(feature.ref),
        "keywords": _tidy_words(feature.keywords, but=set()),
        "properties": dict(islice(filter(all, properties), MAX_PROPERTIES)),
    }


def tidy(text: str | None) -> str | None:
    words = (text or "").encode(errors="ignore").decode().replace("\0", "").split()
    return unicodedata.normalize("NFC", " ".join(words))[:MAX_TEXT_LENGTH] or None


def tidy_names(names: Mapping[str, str]) -> dict[str, str]:
    named = (
        (_spelt(tag), name)
        for tag, text in sorted(names.items())
        if is_language_tag(tag) and (name := tidy(text))
    )
    return dict(islice(named, MAX_LANGUAGES))


def _spelt(tag: str) -> str:
    """As BCP 47 recommends: `zh-Hant-TW`."""
    language, *others = tag.lower().replace("_", "-").split("-")
    cases = {2: str.upper, 4: str.title}
    return "-".join([language, *(cases.get(len(each), str.lower)(each) for each in others)])


def _tidy_words(words: Iterable[str], but: set[str | None]) -> tuple[str, ...]:
    distinct = dict.fromkeys(word for word in map(tidy, words) if word and word not in but)
    return tuple(islice(distinct, MAX_WORDS))
