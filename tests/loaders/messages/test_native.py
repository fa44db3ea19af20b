import json
import re
from pathlib import Path

import pytest

from crowdmodel.errors import CrowdpathError
from crowdmodel.instants import to_millis
from loaders.messages.decoder import Decoder
from loaders.messages.message import Message
from loaders.messages.native import Topics
from loaders.messages.sensors import Devices
from tests.graphstore.museum import millis

TIME = "2026-03-02T10:00:10Z"
REPORT = {"door": "d1", "time": TIME, "forward": 4, "backward": 1}


def read(payload, topic="crowdpath/t2/flows"):
    encoded = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
    found = Decoder(Devices({}), Topics("crowdpath"), print).observations(Message(topic, encoded))
    return [
        (place.venue, place.id, (to_millis(each.time) - millis(0)) / 1000, *each.values)
        for each in found
        for place in [each.sensor.place]
    ]


@pytest.mark.parametrize(
    "payload",
    [
        REPORT,
        [REPORT],
        REPORT | {"time": "2026-03-02T11:00:10+01:00"},
        REPORT | {"time": 1772445610},
        REPORT | {"time": 1772445610000},
        REPORT | {"time": "1772445610", "forward": "4.0"},
        REPORT | {"battery": 0.9, "cumulative": False},
        {"Door": "d1", "Time": TIME.lower(), "IN": 4, "OUT": 1},
        REPORT | {"forward": None, "in": 4, "cumulative": None},
        json.dumps(REPORT).encode("utf-8-sig"),
    ],
)
def test_spellings_of_one_report(payload):
    assert read(payload) == [("t2", "d1", 10, 4, 1)]


def test_a_wait_with_no_count():
    reports = read({"time": TIME, "wait": 90}, "crowdpath/t2/populations/security")
    assert reports == [("t2", "security", 10, None, 90)]


def test_ids_in_a_topic_are_percent_encoded():
    assert Topics("a/b", "t/2#").filters() == ["a/b/t%2F2%23/flows/#", "a/b/t%2F2%23/populations/#"]
    reports = read({"time": TIME, "count": 7}, "crowdpath/t%2F2/populations/way/12%2B")
    assert reports == [("t/2", "way/12+", 10, 7, None)]


@pytest.mark.parametrize(
    ("payload", "message"),
    [
        (b"", "not JSON"),
        (b"\xff\xfe", "not JSON"),
        (b'{"forward": NaN}', "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b" " * 1_000_001, "limit is 1,000,000 bytes"),
        ([{}] * 10_001, "limit is 10,000 reports"),
        (None, "not JSON with an object"),
        ([REPORT, 3], "must be a JSON object"),
        (REPORT | {"door": None}, 'needs a "door"'),
        (REPORT | {"time": None}, '"time" must be'),
        (REPORT | {"time": "yesterday"}, '"time" must be'),
        (REPORT | {"time": 1e300}, '"time" must be'),
        (REPORT | {"time": "2026-03-02T10:00:10"}, "needs an offset"),
        (REPORT | {"time": 86_400}, "clock is not set"),
        (REPORT | {"forward": "4,5"}, '"forward" must be a number'),
        (REPORT | {"forward": True}, '"forward" must be a number'),
        (REPORT | {"backward": -1}, "backward must be from 0"),
        (REPORT | {"cumulative": "no"}, "true or false"),
        ({"door": "d1", "time": TIME, "fwd": 4}, "needs a figure: forward or backward"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_bad_message_says_what_is_wrong(payload, message):
    with pytest.raises(CrowdpathError, match=message):
        read(payload)


def test_a_counter_cannot_report_for_another_door_than_its_topics():
    with pytest.raises(CrowdpathError, match="another door than its topic"):
        read(REPORT, "crowdpath/t2/flows/d2")


def test_the_documented_messages_are_read():
    page = (Path(__file__).parents[3] / "docs" / "mqtt.md").read_text()
    examples = re.findall(r"-t (\S+) \\\n +-m '(.*?)'", page, re.DOTALL)
    assert [len(read(text.encode(), topic)) for topic, text in examples] == [1, 2, 1, 1, 1]
