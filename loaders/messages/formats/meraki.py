"""Cisco Meraki MV Sense. Only the topic names the camera and its zone."""

import re

from loaders.messages.measurements import Format, Kind, Measurement
from loaders.messages.message import Message
from loaders.messages.values import instant, names, number, within

_TOPIC = re.compile(r"/?merakimv/([^/]+)/([^/]+).*")
_PATH = re.compile(r"(?:/?merakimv/)?([^/]*)/?([^/]*).*")


def _read(message: Message) -> list[Measurement] | None:
    if not (address := (_PATH if message.format else _TOPIC).fullmatch(message.topic)):
        return None
    serial, zone = address[1], address[2]
    if zone and not zone.isdigit():
        return []  # The light level, the sound level, or raw detections.
    if not isinstance(body := message.body, dict):
        return None
    people = number(within(body, "counts").get("person"), "person")
    time = instant(body.get("ts"), "ts")
    return [Measurement(names(serial), names(zone), Kind.HEAD_COUNT, time, (people, None))]


FORMAT = Format(_read, 'JSON with "counts", for /merakimv/SERIAL/ZONE')
