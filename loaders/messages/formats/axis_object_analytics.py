"""AXIS Object Analytics. A crossline scenario counts one direction, which is its `in`."""

import re

from loaders.files.json_files import as_object
from loaders.messages.measurements import Format, Kind, Measurement
from loaders.messages.message import Message
from loaders.messages.values import instant, names, number, within

_SCENARIO = re.compile(r"ObjectAnalytics/(Device[0-9]+(Scenario([0-9]+)))$")


def _read(message: Message) -> list[Measurement] | None:
    event = as_object(message.body)
    if not (isinstance(event.get("topic"), str) and isinstance(event.get("message"), dict)):
        return None
    if not (scenario := _SCENARIO.search(event["topic"])):
        return []
    fields = within(event, "message", "data")
    device = names(event.get("serial"))
    channel = names(scenario[2], fields.get("scenario"), scenario[1], scenario[3])
    time = instant(event.get("timestamp"), "timestamp")
    # `total` includes vehicles. Only a crossline has a `resetTime` or a `reason`.
    is_line = "resetTime" in fields or "reason" in fields
    key = "totalHuman" if is_line or "human" not in fields else "human"
    kind = Kind.TOTAL if is_line else Kind.HEAD_COUNT
    return [Measurement(device, channel, kind, time, (number(fields.get(key), key), None))]


FORMAT = Format(_read, 'JSON with "topic" and "message"', ways=(True, False))
