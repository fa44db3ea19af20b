"""FIWARE's CrowdFlowObserved, as key-values, NGSI-v2 or NGSI-LD. Its `in` is "towards"."""

from datetime import UTC

from loaders.files.json_files import JsonObject, as_object
from loaders.messages.measurements import Format, Kind, Measurement
from loaders.messages.message import Message
from loaders.messages.values import instant, names, number, numbers, objects

_TYPE = "CrowdFlowObserved"


def _read(message: Message) -> list[Measurement] | None:
    is_notification = "subscriptionId" in as_object(message.body)
    entities = objects(message.body.get("data") if is_notification else message.body)
    found = [_measurement(each) for each in entities if str(each.get("type")).endswith(_TYPE)]
    return found if found or is_notification else None


def _measurement(entity: JsonObject) -> Measurement:
    fields = {name: _plain(attribute) for name, attribute in entity.items()}
    values = numbers(fields, "peopleCountTowards", "peopleCountAway")
    if values == (None, None):
        values = number(fields.get("peopleCount"), "peopleCount"), None
    time = instant(fields.get("dateObservedTo") or fields.get("dateObserved"), "dateObserved")
    in_utc = time and time.replace(tzinfo=time.tzinfo or UTC)
    return Measurement(names(entity.get("id")), (), Kind.PERIOD, in_utc, values)


def _plain(attribute: object) -> object:
    for key in ("value", "@value"):
        attribute = as_object(attribute).get(key, attribute)
    return attribute


FORMAT = Format(_read, f"JSON with a {_TYPE} entity, or a notification of some")
