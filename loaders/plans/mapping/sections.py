"""The tables of a TOML file, read by type, with errors that name the file and the key."""

import math
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.archives import MEGABYTE, members
from loaders.files.json_files import as_list, as_text
from loaders.files.text import detect_encoding, read_text

MAX_MAPPING_BYTES = MEGABYTE


class Section:
    """One table. It remembers which keys were asked for, so that a misspelt one can be named."""

    def __init__(
        self, values: Mapping[str, Any] | None = None, place: str = "", title: str = ""
    ) -> None:
        self.place, self.title = place, title
        self._values = values or {}
        self._spellings = {_plain(key): key for key in self._values}
        self._read: dict[str, list[Section]] = {}

    def keys(self) -> list[str]:
        return list(self._values)

    def text(self, key: str) -> str | None:
        value = self._value(key)
        return None if value is None else self._text(key, value)

    def texts(self, key: str) -> list[str]:
        """One text, or a list of them."""
        return [self._text(key, value) for value in as_list(self._value(key))]

    def number(self, key: str) -> float | None:
        value = self._value(key)
        return None if value is None else self._number(key, value)

    def numbers(self, key: str) -> list[float]:
        return [self._number(key, value) for value in as_list(self._value(key))]

    def flag(self, key: str) -> bool | None:
        value = self._value(key)
        if value is not None and not isinstance(value, bool):
            raise self.fault(key, "must be true or false")
        return value

    def is_table(self, key: str) -> bool:
        return isinstance(self._values.get(self._spelling(key)), dict)

    def rest(self) -> dict[str, Any]:
        """The values that have not been asked for yet, as they are."""
        return {key: self._value(key) for key in self._values if key not in self._read}

    def table(self, key: str) -> "Section":
        """An empty one, if the file has none."""
        first, *others = self.tables(key) or [Section({}, self.place, self._name(key))]
        if others:
            raise self.fault(key, "must be one table, not several")
        return first

    section = table

    def tables(self, key: str) -> list["Section"]:
        """Those written as `[[key]]`, or the one written as `[key]`."""
        value = self._value(key)
        if not all(isinstance(each, dict) for each in as_list(value)):
            raise self.fault(key, "must be a table")
        tables, name = self._read[self._spelling(key)], self._name(key)
        if not tables:
            tables += [
                Section(each, self.place, f"{name} #{number}" if isinstance(value, list) else name)
                for number, each in enumerate(as_list(value), 1)
            ]
        return tables

    def fault(self, key: str, complaint: str) -> InvalidInputError:
        return InvalidInputError(f"{self.place}: {self._name(key)} {complaint}")

    def unread(self) -> Iterator[str]:
        """The keys that nobody has asked for, at any depth."""
        for key in self._values:
            if key not in self._read:
                yield self._name(key)
            for table in self._read.get(key, ()):
                yield from table.unread()

    def _spelling(self, key: str) -> str:
        return key if key in self._values else self._spellings.get(_plain(key), key)

    def _value(self, key: str) -> Any:
        self._read.setdefault(self._spelling(key), [])
        return self._values.get(self._spelling(key))

    def _name(self, key: str) -> str:
        return f"{self.title}.{key}" if self.title else key

    def _text(self, key: str, value: Any) -> str:
        if (text := as_text(value)) is None:
            raise self.fault(key, "must be text")
        return text

    def _number(self, key: str, value: Any) -> float:
        if isinstance(value, str) or not math.isfinite(number := float(as_text(value) or "nan")):
            raise self.fault(key, "must be a number")
        return number


def read_mapping(path: Path) -> Section:
    files = [] if path.is_dir() else members(path)
    if len(files) != 1:
        raise InvalidInputError(f"{path} is no mapping file: name one TOML file")
    if len(files[0].head(MAX_MAPPING_BYTES + 1)) > MAX_MAPPING_BYTES:
        raise LimitExceededError(f"{path} is larger than the limit of 1 MB for a mapping file")
    if (encoding := detect_encoding(files[0], None)).guessed:
        raise InvalidInputError(f"{path} is not UTF-8, as TOML must be; save it as UTF-8")
    text = read_text(files[0], encoding)
    try:
        return Section(tomllib.loads(text), str(path))
    except RecursionError:
        raise LimitExceededError(f"{path} is nested too deeply for a mapping file") from None
    except ValueError as error:
        raise InvalidInputError(f"{path} is not TOML: {error}") from None


def _plain(key: str) -> str:
    """`stepFree`, `step_free` and `step-free` are one key."""
    return key.lower().replace("_", "").replace("-", "")
