"""Milesight's VS121, VS125, VS133 and VS135 over HTTP or MQTT. See `lorawan` for their radios."""

import re
from collections.abc import Iterator
from datetime import datetime

from loaders.files.json_files import JsonObject, as_list
from loaders.messages.measurements import Format, Kind, Measurement
from loaders.messages.message import Message
from loaders.messages.values import instant, names, number, numbers, objects, within

_LINES = {
    "line_periodic_data": (Kind.PERIOD, "in", "out"),
    "line_total_data": (Kind.TOTAL, "in_counted", "out_counted"),
    "line_trigger_data": (Kind.PERSON, "in", "out"),
}
_ROOTS = ("device_info", "time_info", "region_data", *_LINES)
_OFFSET = re.compile(r"UTC([-+][0-9]{1,2}:[0-9]{2})")


def _read(message: Message) -> list[Measurement] | None:
    reports = [report for report in objects(message.body) if any(key in report for key in _ROOTS)]
    return [each for report in reports for each in _measurements(report)] if reports else None


def _measurements(report: JsonObject) -> Iterator[Measurement]:
    info = within(report, "device_info")
    device = names(info.get("device_sn"), info.get("device_mac"))
    time = _time(within(report, "time_info"))
    for key, (kind, inward, outward) in _LINES.items():
        for line in objects(report.get(key)):
            values = numbers(_figures(line), inward, outward)
            yield Measurement(device, _channel(line, "line"), kind, time, values)
    for channel, people in _regions(report):
        count = number(people, "current_total")
        yield Measurement(device, channel, Kind.HEAD_COUNT, time, (count, None))


def _regions(report: JsonObject) -> Iterator[tuple[tuple[str, ...], object]]:
    for region in objects(within(report, "region_data").get("region_count_data")):
        yield _channel(region, "region"), _figures(region).get("current_total")
    # The VS121 gives its whole view, and its regions as two lists.
    yield ("all",), report.get("current_total")
    regions, counts = as_list(report.get("numbering_regions")), report.get("current_counted")
    for region, people in zip(regions, as_list(counts), strict=False):
        yield _channel({"region": region}, "region"), people


def _figures(entry: JsonObject) -> JsonObject:
    """The VS125 has them under `total`, beside separate tallies of groups and children."""
    return within(entry, "total") or entry


def _channel(entry: JsonObject, what: str) -> tuple[str, ...]:
    index = names(entry.get(what))
    others = names(entry.get(f"{what}_name"), entry.get(f"{what}_uuid"))
    return (*(f"{what} {each}" for each in index), *others, *index)


def _time(info: JsonObject) -> datetime | None:
    stamp = info.get("end_time") or info.get("time")
    time = instant(stamp, "end_time")
    offset = _OFFSET.match(str(info.get("timezone") or info.get("time_zone")))
    # Whether the offset includes summer time is unverified, so the venue's zone is used then.
    if time and not time.tzinfo and offset and not info.get("dst_status"):
        return instant(f"{stamp}{offset[1]}", "timezone")
    return time


FORMAT = Format(_read, 'JSON with "device_info" or "time_info"')
