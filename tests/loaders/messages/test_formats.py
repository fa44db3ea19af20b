"""What the sample messages do not show. They themselves go through a real server."""

import json
import random
from contextlib import suppress

import pytest

from crowdmodel.errors import CrowdpathError
from loaders.messages.decoder import Decoder
from loaders.messages.devices_file import read_devices
from loaders.messages.message import Message
from loaders.messages.native import Topics
from tests.building import at
from tests.crowdpath.ingest.devices import SAMPLES, Sample, counter, write_devices


@pytest.fixture
def decoder_of(tmp_path):
    def make(*tables):
        devices = read_devices(write_devices(tmp_path, *tables))
        return Decoder(devices, Topics("crowdpath"), lambda _: None)

    return make


@pytest.fixture
def read(decoder_of):
    """The time and the values at a door of device `a`."""

    def read(format_, body, path="a", **keys):
        keys = keys if "partition" in keys else {"door": "d", **keys}
        decoder = decoder_of(counter(format=format_, device="a", venue="v", **keys))
        payload = (body if isinstance(body, str) else json.dumps(body)).encode()
        found = decoder.observations(Message(path, payload, format_))
        return [(each.time, *each.values) for each in found]

    return read


def logics(*templates, **counts):
    record = {"to": 1772445600000, "counts": [{"name": k, "value": v} for k, v in counts.items()]}
    listed = [{"id": n, "info": each, "records": [record]} for n, each in enumerate(templates)]
    return {"logics_data": {"logics": listed}}


def test_xovis_counts_persons_and_not_groups_or_bicycles(read):
    templates = "XLT_4X_LINE_LATE_COUNT", "XLT_GROUP_LINE_IN_OUT_COUNT", "XLT_BICYCLE_LINE_COUNT"
    assert read("xovis", [logics(*templates, fw=3, bw=1)]) == [(at(0), 3, 1)]


def test_xovis_gives_a_queues_wait(read):
    queue = logics("XLT_QUEUE_STATISTICS", **{"queue-length": 40, "queueing-time": 310})
    assert read("xovis", queue, partition="p") == [(at(0), 40, 310)]


def test_a_device_with_two_lines_needs_a_channel(read):
    both = logics(*["XLT_LINE_IN_OUT_COUNT"] * 2, fw=3, bw=1)
    with pytest.raises(CrowdpathError, match="has the channels '0' and '1'; name one at line"):
        read("xovis", both)
    assert read("xovis", both, channel=1, flip=True) == [(at(0), 1, 3)]


@pytest.mark.parametrize("channel", [None, "Line"])
def test_two_lines_of_one_name_are_not_taken_for_one(read, channel):
    both = logics(*["XLT_LINE_IN_OUT_COUNT"] * 2, fw=3, bw=1)
    for logic in both["logics_data"]["logics"]:
        logic["name"] = "Line"
    with pytest.raises(CrowdpathError, match="fits both 'a, Line, 0' and 'a, Line, 1'; "):
        read("xovis", both, channel=channel)
    assert read("xovis", both, channel=1) == [(at(0), 3, 1)]


def test_two_devices_posted_to_one_path_are_not_taken_for_one(read):
    fields = {"type": "CrowdFlowObserved", "dateObserved": "2026-03-02T10:00:00", "peopleCount": 1}
    with pytest.raises(CrowdpathError, match="fits both 'a, north' and 'a, south'; "):
        read("fiware", [fields | {"id": id_} for id_ in ("north", "south")])


def test_conditions_that_do_not_hold_make_no_report(read, decoder_of):
    assert read("footfallcam", {"CameraSerial": "a", "ObjectCount": 1}) == []
    assert read("footfallcam", {"MetricId": 5}) == []
    assert decoder_of().observations(Message("another/program", b"on")) == []


def test_a_message_with_no_device_needs_one_in_the_path(read):
    with pytest.raises(CrowdpathError, match="post it to /xovis/DEVICE"):
        read("xovis", logics("XLT_LINE_IN_OUT_COUNT", fw=3), path="")


def test_milesights_triggers_count_only_when_asked_for(read):
    (_, trigger), (_, periodic) = Sample("milesight-vs125").messages
    assert read("milesight", trigger) == read("milesight", periodic, kind="person") == []
    assert read("milesight", trigger, kind="person") == [(at(31), 1, 0)]
    assert read("milesight", periodic, kind="total") == [(at(60), 812, 840)]


def test_resent_history_has_its_own_times(read):
    fields = {"history": [{"timestamp": 1772445600 + n, "people_in": n} for n in (1, 2)]}
    uplink = {"end_device_ids": {"device_id": "a"}, "uplink_message": {"decoded_payload": fields}}
    assert read("things-stack", uplink) == [(at(1), 1, None), (at(2), 2, None)]


def test_the_documented_gate(read):
    passages = [{"at": 1772445600, "number": n, "way": w} for n, w in enumerate(["entry", "exit"])]
    gate = {"serial": "a", "passages": passages}
    assert read("gate", gate, path="") == [(at(0), 1, 0), (at(0), 0, 1)]


ALERT = "<EventNotificationAlert>{}</EventNotificationAlert>"


def test_hikvision_within_a_multipart_body(read):
    ((_, alert),) = Sample("hikvision-timerange").messages
    body = f"--edge\r\nContent-Type: application/xml\r\n\r\n{alert}\r\n--edge--"
    assert read("hikvision", body) == [(at(900), 14, 9)]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + ALERT.format("&b;"), "undefined entity"),
        (ALERT.format("<a>" * 70 + "</a>" * 70), "64 levels"),
        (ALERT[:30], "XML is broken"),
    ],
)
def test_xml_that_is_refused(read, body, message):
    with pytest.raises(CrowdpathError, match=message):
        read("hikvision", body)


@pytest.mark.parametrize(
    ("format_", "body"),
    [
        ("xovis", {"live_data": {"frames": []}}),
        ("milesight", {"device_info": {"device_sn": "b"}}),
        ("hikvision", ALERT.format("<eventType>videoloss</eventType>")),
        ("things-stack", {"end_device_ids": {"device_id": "b"}, "join_accept": {}}),
        ("chirpstack", {"deviceInfo": {"devEui": "b"}, "batteryLevel": 80}),
        ("axis-object-analytics", {"topic": "onvif:Device/Status", "message": {}}),
        ("fiware", {"subscriptionId": "s", "data": [{"id": "b", "type": "WeatherObserved"}]}),
        ("terabee-m", {"uid": "b", "type": "status"}),
        ("frigate", "unavailable"),
    ],
)
def test_a_heartbeat_even_of_an_unknown_device_is_no_fault(read, format_, body):
    assert read(format_, body, path="") == []


def test_a_damaged_message_is_read_or_refused_but_never_crashes(decoder_of):
    draw = random.Random(0)
    decoder = decoder_of(*(table for each in SAMPLES for table in each.tables("v")))

    def damaged(value):
        if draw.random() < 0.06:
            return draw.choice([None, True, -1, 1e308, "", "x", "9" * 40, [], [[1]], {}, {"a": {}}])
        if isinstance(value, dict):
            return {key: damaged(each) for key, each in value.items()}
        return [*map(damaged, value)] if isinstance(value, list) else value

    read = 0
    for sample in SAMPLES * 40:
        topic, body = draw.choice(sample.messages)
        payload = json.dumps(damaged(json.loads(body))) if body[0] == "{" else body
        for format_ in (sample.format, None):
            with suppress(CrowdpathError):
                read += len(decoder.observations(Message(topic or "", payload.encode(), format_)))
    assert read > 500
