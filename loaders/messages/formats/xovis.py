"""Xovis: the logics push of firmware 5, and the count push of older firmware."""

import re
from collections.abc import Iterator

from loaders.files.json_files import JsonObject
from loaders.messages.measurements import Format, Kind, Measurement
from loaders.messages.message import Message
from loaders.messages.values import instant, names, number, numbers, objects, within

_ROOTS = ("logics_data", "live_data", "status_data", "sensor-info", "sensor-time")
_LINE = re.compile(r"XLT_(4X_)?LINE_(IN_OUT|LATE)_COUNT")
"""Other line templates count groups, bicycles, prams and the like."""
_ZONE = re.compile(r"XLT_(ZONE_OCCUPANCY|4X_ZONE)_COUNT")
_QUEUE = "XLT_QUEUE_STATISTICS"


def _read(message: Message) -> list[Measurement] | None:
    pushes = [push for push in objects(message.body) if any(root in push for root in _ROOTS)]
    if not pushes:
        return None
    return [each for push in pushes for each in (*_logics(push), *_elements(push))]


def _logics(push: JsonObject) -> Iterator[Measurement]:
    sensor = within(push, "logics_data", "sensor_info")
    device = names(sensor.get("serial_number"))
    # A multisensor pushes under the serial number of one of its sensors, which may push too.
    group = names(sensor.get("multisensor_id")) if sensor.get("type") == "MULTI_SENSOR" else ()
    if device and group:
        device = (f"{device[0]}/{group[0]}", *device)
    for logic in objects(within(push, "logics_data").get("logics")):
        channel, template = names(logic.get("name"), logic.get("id")), str(logic.get("info"))
        for record in objects(logic.get("records")):
            counts = _by(record.get("counts"), "name")
            if _LINE.fullmatch(template) or not template.startswith("XLT_"):
                kind, values = Kind.PERIOD, numbers(counts, "fw", "bw")
            elif _ZONE.fullmatch(template):
                kind, values = Kind.HEAD_COUNT, (number(counts.get("balance"), "balance"), None)
            elif template == _QUEUE:
                kind, values = Kind.HEAD_COUNT, numbers(counts, "queue-length", "queueing-time")
            else:
                continue
            yield Measurement(device, channel, kind, instant(record.get("to"), "to"), values)


def _elements(push: JsonObject) -> Iterator[Measurement]:
    device = names(within(push, "sensor-info").get("serial-number"))
    for element in objects(within(push, "content").get("element")):
        if element.get("data-type") != "LINE":
            continue
        channel = names(element.get("element-name"), element.get("element-id"))
        for record in objects(element.get("measurement")):
            values = numbers(_by(record.get("value"), "label"), "fw", "bw")
            yield Measurement(device, channel, Kind.PERIOD, instant(record.get("to"), "to"), values)


def _by(entries: object, key: str) -> JsonObject:
    return {str(entry.get(key)): entry.get("value") for entry in objects(entries)}


FORMAT = Format(_read, 'JSON with "logics_data", or with "sensor-info" and "content"')
