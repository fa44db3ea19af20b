"""Hikvision's ISAPI event notifications."""

from xml.etree import ElementTree

from crowdmodel.errors import InvalidInputError
from loaders.files.json_files import MAX_NESTING, JsonObject, as_object
from loaders.messages.measurements import Format, Kind, Measurement
from loaders.messages.message import Message, too_deep
from loaders.messages.values import instant, names, numbers, within

_START, _END = "<EventNotificationAlert", "</EventNotificationAlert>"
_COUNTING = ("peoplecounting", "counting")


def _read(message: Message) -> list[Measurement] | None:
    if (alert := _alert(message)) is None:
        return None
    if str(alert.get("eventType")).lower() not in _COUNTING:
        return []
    counting = within(alert, "peopleCounting")
    device = names(alert.get("macAddress"), alert.get("ipAddress"))
    camera, region = names(alert.get("channelID")), names(counting.get("regionsID"))
    both = [f"{camera[0]}/{region[0]}"] if camera and region else []
    channel = (*both, *camera) if region in ((), ("1",)) else tuple(both) or region
    if period := within(counting, "TimeRange"):
        kind, stamp = Kind.PERIOD, period.get("endTime")
    else:
        kind, stamp = Kind.TOTAL, within(counting, "RealTime").get("time")
    time = instant(stamp or alert.get("dateTime"), "dateTime")
    return [Measurement(device, channel, kind, time, numbers(counting, "enter", "exit"))]


def _alert(message: Message) -> JsonObject | None:
    """The element alone is parsed. That finds it among a multipart body, and admits no DOCTYPE."""
    text = message.text
    if (start := text.find(_START)) < 0:
        # Other events share the address, and newer firmware sends some of them as JSON.
        return as_object(message.body) if '"eventType"' in text else None
    element, end, _ = text[start:].partition(_END)
    try:
        return _fields(ElementTree.fromstring(element + end), MAX_NESTING)
    except ElementTree.ParseError as error:
        raise InvalidInputError(f"the XML is broken ({error})") from None


def _fields(element: ElementTree.Element, levels: int) -> JsonObject:
    """Without namespaces, which differ from one firmware to the next."""
    if not levels:
        raise too_deep()
    return {
        child.tag.rpartition("}")[2]: (
            _fields(child, levels - 1) if len(child) else (child.text or "").strip()
        )
        for child in element
    }


FORMAT = Format(_read, "XML with an EventNotificationAlert")
