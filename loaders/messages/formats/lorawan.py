"""The envelopes of The Things Stack and ChirpStack, around what Milesight's decoders give."""

import re
from collections.abc import Iterator
from datetime import datetime

from loaders.files.json_files import JsonObject
from loaders.messages.measurements import Format, Kind, Measurement
from loaders.messages.message import Message
from loaders.messages.values import instant, names, number, numbers, objects, within

_LINES = (
    (("line 1",), Kind.PERIOD, "people_{}"),
    (("line 1",), Kind.TOTAL, "people_total_{}"),
    (("line 1",), Kind.PERIOD, "periodic_counter_{}"),
    (("line 1",), Kind.TOTAL, "total_counter_{}"),
    *(((f"line {n}",), Kind.PERIOD, f"line_{n}_period_{{}}") for n in range(1, 5)),
    *(((f"line {n}",), Kind.TOTAL, f"line_{n}_total_{{}}") for n in range(1, 5)),
)
"""For the VS121, the VS132, and the VS133 and VS135: each key has `in` or `out` at its end."""
_REGION = re.compile(r"region_([0-9]{1,2})_count|people_count_all")


def _read_things_stack(message: Message) -> list[Measurement] | None:
    if not (ids := within(message.body, "end_device_ids")):
        return None
    device = names(ids.get("dev_eui"), ids.get("device_id"))
    time = instant(message.body.get("received_at"), "received_at")
    return _uplink(device, time, within(message.body, "uplink_message", "decoded_payload"))


def _read_chirpstack(message: Message) -> list[Measurement] | None:
    if not (info := within(message.body, "deviceInfo")):
        return None
    device = names(info.get("devEui"), info.get("deviceName"))
    time = instant(message.body.get("time"), "time")
    return _uplink(device, time, within(message.body, "object"))


def _uplink(
    device: tuple[str, ...], time: datetime | None, fields: JsonObject
) -> list[Measurement]:
    found = list(_measurements(device, time, fields))
    for resent in objects(fields.get("history")):
        found += _measurements(device, instant(resent.get("timestamp"), "timestamp"), resent)
    return found


def _measurements(
    device: tuple[str, ...], time: datetime | None, fields: JsonObject
) -> Iterator[Measurement]:
    for channel, kind, key in _LINES:
        if (values := numbers(fields, key.format("in"), key.format("out"))) != (None, None):
            yield Measurement(device, channel, kind, time, values)
    for key, value in fields.items():
        if region := _REGION.fullmatch(key):
            channel = (f"region {region[1]}" if region[1] else "all",)
            yield Measurement(device, channel, Kind.HEAD_COUNT, time, (number(value, key), None))


THINGS_STACK = Format(_read_things_stack, 'JSON with "end_device_ids"')
CHIRPSTACK = Format(_read_chirpstack, 'JSON with "deviceInfo", and not Protobuf')
