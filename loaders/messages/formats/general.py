"""A format that the devices file describes, with JMESPath expressions into the message."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import jmespath
from jmespath.exceptions import JMESPathError
from jmespath.parser import ParsedResult

from crowdmodel.errors import InvalidInputError
from loaders.files.json_files import as_list
from loaders.messages.measurements import Format, Kind, Measurement
from loaders.messages.message import MOST_REPORTS, Message, too_many
from loaders.messages.toml_tables import TomlTable
from loaders.messages.values import instant, names, number

_FLOW, _HEAD_COUNT = ("in", "out"), ("count", "wait")
_PATHS = ("each", "when", "device", "channel", "time", "id")
_IN_TOPIC = {"{device}": "(?P<device>[^/]+)", "{channel}": "(?P<channel>[^/]+)", "+": "[^/]*"}


def general_format(table: TomlTable) -> Format:
    """From a `[format.NAME]` table, to which its faults are added."""
    word = table.choice("kind", [each.value for each in Kind], required=True)
    kind = Kind(word or (Kind.HEAD_COUNT if "count" in table.fields else Kind.PERIOD))
    figures = _HEAD_COUNT if kind is Kind.HEAD_COUNT else _FLOW
    table.allow(("kind", "topic", *_PATHS, *figures))
    given = figures[0] in table.fields, figures[1] in table.fields
    if not any(given):
        table.fault("", f"give the path of {' or '.join(figures)}; that of a bare number is '@'")
    paths = {key: path for key in (*_PATHS, *figures) if (path := _path(table, key))}
    reader = _Reader(kind, figures, paths, _topic(table))
    shape = f"one with a value at the path of its {' or '.join(figures)}"
    return Format(reader.read, shape, ways=given, counts_persons=True)


@dataclass(frozen=True)
class _Reader:
    kind: Kind
    figures: tuple[str, str]
    paths: Mapping[str, ParsedResult]
    topic: re.Pattern[str] | None

    def read(self, message: Message) -> list[Measurement] | None:
        address = self.topic and self.topic.fullmatch(message.topic)
        if message.format is None and self.topic and not address:
            return None
        body, in_topic = message.body, address.groupdict() if address else {}
        records = as_list(self._at("each", body) if "each" in self.paths else body)
        if len(records) > MOST_REPORTS:
            raise too_many()
        wanted = [each for each in records if "when" not in self.paths or self._at("when", each)]
        found = [
            self._measurement(record, body, in_topic)
            for record in wanted
            if any(self._at(key, record) is not None for key in self.figures)
        ]
        is_heartbeat = address or len(wanted) < len(records) or self._at("device", body)
        if not (found or is_heartbeat):
            return None
        # A condition has a value in any message, also in a heartbeat or in another program's.
        return [each for each in found if self.kind is not Kind.PERSON or any(each.values)]

    def _measurement(self, record: Any, body: Any, in_topic: Mapping[str, str]) -> Measurement:
        def about(key: str) -> Any:
            """What a record lacks may stand once in the whole message."""
            value = self._at(key, record)
            return self._at(key, body) if value is None and record is not body else value

        first, second = (self._figure(key, record) for key in self.figures)
        return Measurement(
            device=names(about("device"), in_topic.get("device")),
            channel=names(about("channel"), in_topic.get("channel")),
            kind=self.kind,
            time=instant(about("time"), "time"),
            values=(first, second),
            id="".join(names(self._at("id", record))),
        )

    def _figure(self, key: str, record: Any) -> float | None:
        value = self._at(key, record)
        # A condition such as `direction == 'in'` counts one person, or nobody.
        is_condition = isinstance(value, bool) and self.kind is Kind.PERSON
        return float(value) if is_condition else number(value, key)

    def _at(self, key: str, document: Any) -> Any:
        try:
            return self.paths[key].search(document) if key in self.paths else None
        except (JMESPathError, TypeError):
            # The library's own text would quote the message.
            raise InvalidInputError(f"the path of {key!r} does not fit the message") from None


def _path(table: TomlTable, key: str) -> ParsedResult | None:
    if (expression := table.text(key)) is None:
        return None
    try:
        return jmespath.compile(expression)
    except (JMESPathError, RecursionError) as error:
        table.fault(key, f"{key} is no JMESPath expression: {str(error).splitlines()[0]}")
        return None


def _topic(table: TomlTable) -> re.Pattern[str] | None:
    if (template := table.text("topic")) is None:
        return None
    parts = re.split(r"(\{[^{}]*\}|\+|#$)", template)
    marks = [part for part in parts if part.startswith("{")]
    if len(set(marks)) < len(marks) or not set(marks) <= set(_IN_TOPIC):
        table.fault("topic", "a topic may hold {device} and {channel}, each once")
        return None
    patterns = _IN_TOPIC | {"#": ".*"}
    return re.compile("".join(patterns.get(part) or re.escape(part) for part in parts))
