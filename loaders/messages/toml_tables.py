"""The tables of a TOML file with their lines, which the standard parser does not give."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from loaders.files.json_files import JsonObject, as_text

_HEADER = re.compile(r"\s*\[\[?([^\[\]=,]+)\]\]?\s*(#.*)?")
_KEY = re.compile(r"""\s*["']?([\w-]+)["']?\s*[=.]""")


@dataclass(frozen=True)
class TomlTable:
    """Its readers add to `faults` and go on, so that one run tells all that is wrong."""

    fields: JsonObject
    lines: dict[str, int]
    """The line of each key, and under "" that of the header."""
    faults: list[tuple[int, str]]

    def fault(self, key: str, cause: str) -> None:
        self.faults.append((self.lines.get(key, self.lines[""]), cause))

    def allow(self, keys: Collection[str]) -> None:
        for key in self.fields:
            if key not in keys:
                self.fault(key, f"{key!r} is no key here; {suggestion(key, keys)}")

    def text(self, key: str, *, required: bool = False) -> str | None:
        """A whole number counts as text, since ids often are."""
        value: Any = self.fields.get(key)
        text = None if isinstance(value, float) else as_text(value)
        if value is None and required:
            self.fault(key, f"{key} is missing")
        elif value is not None and not (text and text.strip()):
            self.fault(key, f"{key} must be text in quotes, and not empty")
            return None
        return text

    def choice(self, key: str, words: Collection[str], *, required: bool = False) -> str | None:
        if (text := self.text(key, required=required)) is None:
            return None
        if (word := text.strip().lower()) not in words:
            self.fault(key, f"{text!r} is no {key}; {suggestion(word, words)}")
            return None
        return word


def table_lines(text: str) -> dict[str, list[dict[str, int]]]:
    """For each header, such as `counter` or `format.terabee`, the lines of each of its tables."""
    table = {"": 1}
    tables = {"": [table]}
    for number, line in enumerate(text.split("\n"), 1):
        if header := _HEADER.fullmatch(line.rstrip()):
            name, table = re.sub(r"""["'\s]""", "", header[1]), {"": number}
            tables.setdefault(name, []).append(table)
            tables[""][0].setdefault(name.partition(".")[0], number)
        elif key := _KEY.match(line):
            table.setdefault(key[1], number)
    return tables


def suggestion(word: str, words: Collection[str]) -> str:
    close = get_close_matches(word.lower(), words, n=1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(words)}"
