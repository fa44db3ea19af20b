"""Our own topics and JSON."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from urllib.parse import unquote

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import to_millis
from loaders.files.json_files import JsonObject, as_list, as_text
from loaders.messages.measurements import Kind
from loaders.messages.message import MOST_REPORTS, Message, too_many
from loaders.messages.sensors import CountedPlace, Observation, Sensor
from loaders.messages.values import FIRST_SET_CLOCK, instant, no_time, numbers

_FIGURES = {"flows": ("forward", "backward"), "populations": ("count", "wait")}
_ESCAPES = {ord(character): f"%{ord(character):02X}" for character in "%/+#"}
_PREFIX = re.compile(r"[^+#\x00-\x1f\ud800-\udfff]{1,1000}(?<!/)")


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

    def address(self, topic: str) -> str | None:
        """The part after the prefix, if it is one of these topics."""
        address = topic.removeprefix(f"{self.prefix}/")
        venue_id, kind, _ = _parts(address)
        is_ours = address != topic and kind in _FIGURES and self.venue_id in (None, venue_id)
        return address if is_ours else None


def read_native(address: str, message: Message) -> list[Observation]:
    """`address` is VENUE/flows[/DOOR] or VENUE/populations[/PARTITION]."""
    venue_id, kind, place = _parts(address)
    if isinstance(message.body, str):
        raise InvalidInputError("the payload is not JSON with an object, or a list of them")
    reports = as_list(message.body)
    if not all(isinstance(report, dict) for report in reports):
        raise InvalidInputError("the payload must be a JSON object, or a list of them")
    if len(reports) > MOST_REPORTS:
        raise too_many()
    return [_observation(report, venue_id, kind, place) for report in reports]


def _parts(address: str) -> tuple[str, str, str]:
    venue_id, _, rest = address.partition("/")
    kind, _, place = rest.partition("/")
    return unquote(venue_id), kind, unquote(place)


def _observation(report: JsonObject, venue_id: str, kind: str, topic_place: str) -> Observation:
    fields = {name.lower(): value for name, value in report.items() if value is not None}
    is_door = kind == "flows"
    key = "door" if is_door else "partition"
    place = as_text(fields.get(key)) or topic_place
    if not place:
        raise InvalidInputError(f'a report needs a "{key}", in it or at the end of the topic')
    if topic_place not in ("", place):
        raise InvalidInputError(f"a report names another {key} than its topic does")
    fields = {"forward": fields.get("in"), "backward": fields.get("out")} | fields
    values = numbers(fields, *_FIGURES[kind])
    if values == (None, None):
        raise InvalidInputError(f"a report needs a figure: {' or '.join(_FIGURES[kind])}")
    person = as_text(fields.get("person")) or ""
    figure = _kind_of_flow(fields, person) if is_door else Kind.HEAD_COUNT
    sensor = Sensor(CountedPlace(venue_id, is_door, place))
    return Observation(sensor, "", figure, _time(fields.get("time")), values, person)


def _kind_of_flow(fields: JsonObject, person: str) -> Kind:
    cumulative = fields.get("cumulative", False)
    if not isinstance(cumulative, bool):
        raise InvalidInputError('"cumulative" must be true or false')
    return Kind.TOTAL if cumulative else Kind.PERSON if person else Kind.PERIOD


def _time(value: Any) -> datetime:
    if (time := instant(value, "time")) is None:
        raise no_time("time")
    if to_millis(time) < to_millis(FIRST_SET_CLOCK):
        raise InvalidInputError(f"the time is {time.isoformat()}: the counter's clock is not set")
    return time
