"""The topics and the JSON that counters publish."""

import codecs
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import orjson

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.instants import SECOND, Millis, to_millis
from crowdmodel.reports import FlowReports, PopulationReports
from loaders.files.json_files import as_list, as_text

MOST_BYTES = 1_000_000
MOST_REPORTS = 10_000

_FIGURES = {"flows": ("forward", "backward"), "populations": ("count", "wait")}
_ESCAPES = {ord(character): f"%{ord(character):02X}" for character in "%/+#"}
_PREFIX = re.compile(r"[^+#\x00-\x1f\ud800-\udfff]{1,1000}(?<!/)")
_UNSET_CLOCK = datetime(2001, 1, 1, tzinfo=UTC)
"""Unset clocks start in 1970 or 2000, and a report so late would replay all history."""
_LEAST_EPOCH_MILLIS = 1e11


class Message(NamedTuple):
    topic: str
    payload: bytes


class Reported(NamedTuple):
    venue_id: str
    reports: FlowReports | PopulationReports


@dataclass(frozen=True)
class Topics:
    """PREFIX/VENUE/flows[/DOOR] and PREFIX/VENUE/populations[/PARTITION]."""

    prefix: str
    venue_id: str | None = None

    def filters(self) -> list[str]:
        # A shared subscription's messages come without its prefix, and would all be rejected.
        if not _PREFIX.fullmatch(self.prefix) or self.prefix.startswith("$share/"):
            raise InvalidInputError(f"the prefix {self.prefix!r} must be like site/counters")
        venue = "+" if self.venue_id is None else self.venue_id.translate(_ESCAPES)
        return [f"{self.prefix}/{venue}/{kind}/#" for kind in _FIGURES]

    def read(self, message: Message) -> Reported:
        venue_id, _, rest = message.topic.removeprefix(f"{self.prefix}/").partition("/")
        kind, _, place = rest.partition("/")
        if kind not in _FIGURES:
            raise InvalidInputError(f"the topic is not {self.prefix}/VENUE/flows or /populations")
        reports = FlowReports if kind == "flows" else PopulationReports
        rows = [_row(each, reports.KIND, unquote(place), kind) for each in _decode(message.payload)]
        places, times, figures = zip(*rows, strict=True) if rows else ((), (), ())
        batch = reports(
            places,
            np.arange(len(rows), dtype=np.int32),
            np.array(times, dtype=np.int64),
            np.array(figures, dtype=np.float64).reshape(-1, len(reports.COLUMNS)),
        )
        batch.check()
        return Reported(unquote(venue_id), batch)


def _decode(payload: bytes) -> list[Any]:
    if len(payload) > MOST_BYTES:
        raise LimitExceededError(f"the limit is {MOST_BYTES:,} bytes in a message")
    try:
        document = orjson.loads(payload.removeprefix(codecs.BOM_UTF8))
    except orjson.JSONDecodeError as error:
        raise InvalidInputError(f"the payload is not JSON in UTF-8 ({error})") from None
    reports = as_list(document)
    if document is None or not all(isinstance(report, dict) for report in reports):
        raise InvalidInputError("the payload must be a JSON object, or a list of them")
    if len(reports) > MOST_REPORTS:
        raise LimitExceededError(f"the limit is {MOST_REPORTS:,} reports in a message")
    return reports


def _row(
    report: dict[str, Any], place_key: str, topic_place: str, kind: str
) -> tuple[str, Millis, list[float | None]]:
    fields = {name.lower(): value for name, value in report.items() if value is not None}
    place = as_text(fields.get(place_key)) or topic_place
    if not place:
        raise InvalidInputError(f'a report needs a "{place_key}", in it or at the end of the topic')
    if topic_place not in ("", place):
        raise InvalidInputError(f"a report names another {place_key} than its topic does")
    fields = {"forward": fields.get("in"), "backward": fields.get("out")} | fields
    figures = [_figure(name, _unquoted(fields.get(name))) for name in _FIGURES[kind]]
    if all(figure is None for figure in figures):
        raise InvalidInputError(f"a report needs a figure: {' or '.join(_FIGURES[kind])}")
    if kind == "flows":
        cumulative = fields.get("cumulative", False)
        if not isinstance(cumulative, bool):
            raise InvalidInputError('"cumulative" must be true or false')
        figures = [None, None, *figures] if cumulative else [*figures, None, None]
    return place, _time(_unquoted(fields.get("time"))), figures


def _unquoted(value: object) -> object:
    """Some counters send every value as text."""
    is_number = isinstance(value, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value.strip())
    return float(str(value)) if is_number else value


def _figure(name: str, value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InvalidInputError(f'"{name}" must be a number')
    return float(value)


def _time(value: Any) -> Millis:
    try:
        if isinstance(value, str):
            time = datetime.fromisoformat(value.strip().upper())
        else:
            in_millis = value >= _LEAST_EPOCH_MILLIS
            time = datetime.fromtimestamp(value / SECOND if in_millis else value, UTC)
        if time.tzinfo:
            time = time.astimezone(UTC)
    except (TypeError, ValueError, OverflowError, OSError):
        raise InvalidInputError(
            '"time" must be like "2026-03-02T10:00:00Z", or seconds or milliseconds since 1970'
        ) from None
    millis = to_millis(time)
    if time < _UNSET_CLOCK:
        raise InvalidInputError(f"the time is {time.isoformat()}: the counter's clock is not set")
    return millis
