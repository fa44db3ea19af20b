"""The AXIS P8815-2 3D People Counter."""

from datetime import UTC, datetime

from loaders.files.json_files import JsonObject, as_object
from loaders.messages.measurements import Format, Kind, Measurement
from loaders.messages.message import Message
from loaders.messages.values import instant, names, numbers, objects, within


def _read(message: Message) -> list[Measurement] | None:
    if not str(as_object(message.body).get("apiName")).startswith("Axis"):
        return None
    sensor = within(message.body, "sensor")
    device = names(sensor.get("serial"), sensor.get("name"))
    return [
        Measurement(device, (), Kind.PERIOD, _end(period), _in_and_out(period))
        for period in objects(within(message.body, "data").get("measurements"))
        if period.get("kind") == "people-counts"
    ]


def _end(period: JsonObject) -> datetime | None:
    time = instant(period.get("utcTo"), "utcTo")
    return time and time.replace(tzinfo=time.tzinfo or UTC)


def _in_and_out(period: JsonObject) -> tuple[float | None, float | None]:
    counts = {
        str(item.get("direction")): item.get("count") for item in objects(period.get("items"))
    }
    return numbers(counts, "in", "out")


FORMAT = Format(_read, 'JSON with "apiName": "Axis Retail Data"')
