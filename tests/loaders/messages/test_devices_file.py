import re

import pytest

from crowdmodel.errors import InvalidInputError
from loaders.messages.devices_file import read_devices
from loaders.messages.formats import FORMATS
from tests.crowdpath.ingest.devices import PAGE, counter

FAULTY = """\
[format.mine]
kind = "totals"
in = "value..in"
topic = "a/{serial}"

[[counter]]
format = "xovsi"
device = "a"
venue = "v"
door = "main"
flip = "yes"

[[counter]]  # The lobby.
format = "xovis"
devcie = "a"
venue = "v"
door = "main"
partition = "lobby"

[[counter]]
format = "meraki"
device = "02:00:00:AA:00:01"
venue = "v"
partition = "lobby"
every = -1

[[counter]]
format = "Meraki"
device = "020000aa0001"
venue = "v"
partition = "hall"
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "devices.toml").write_text(text, encoding, newline="\r\n")
        return read_devices(tmp_path / "devices.toml")

    return read


def test_every_fault_is_told_with_its_line(read):
    with pytest.raises(InvalidInputError) as error:
        read(FAULTY)
    assert [fault.partition(": Expect")[0] for fault in error.value.faults] == [
        "line 2: 'totals' is no kind; did you mean 'total'?",
        "line 3: in is no JMESPath expression",
        "line 4: a topic may hold {device} and {channel}, each once",
        "line 7: 'xovsi' is no format; did you mean 'xovis'?",
        "line 11: flip must be true or false, with no quotes",
        "line 13: device is missing",
        "line 15: 'devcie' is no key here; did you mean 'device'?",
        "line 18: give either a door or a partition",
        "line 25: every must be a number of seconds from 0 to 300",
        "line 27: meraki device '020000aa0001' stands at line 20 already",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[counter]]\nformat = xovis", "not TOML: .* line 2"),
        ("\n[counter]\nformat = 'xovis'", r"line 2: start each counter with \[\[counter\]\]"),
        ("[[counters]]", "line 1: .* did you mean 'counter'"),
        ("[format.xovis]\nkind = 'total'\nin = 'a'", "line 1: the format 'xovis' is built in"),
        ("[format.a]\nkind = 'head-count'", "line 1: give the path of count or wait"),
        (
            "".join(
                counter(format="xovis", device="a", channel=channel, venue="v", door="main")
                for channel in ("north", None)
            ),
            "line 9: device 'a' stands twice; give each a channel",
        ),
    ],
)
def test_other_faults(read, text, message):
    with pytest.raises(InvalidInputError, match=message):
        read(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_documented_files_are_valid_as_windows_saves_them(read, encoding):
    files = re.findall(r"```toml\n(.*?)```", PAGE, re.S)
    assert [len(read(text, encoding).sensors) for text in files] == [1, 1]


def test_a_code_page_is_not_guessed(read):
    with pytest.raises(InvalidInputError, match="line 2: save the file as UTF-8"):
        read("[[counter]]\nchannel = 'Süd'", "cp1252")


def test_every_format_is_documented():
    assert [name for name in FORMATS if f"| `{name}` |" not in PAGE] == []


def test_sensors_share_a_door_only_if_they_count_it_the_same_way(read):
    def shared(*flips):
        keys = {"format": "axis-object-analytics", "device": "a", "venue": "v", "door": "main"}
        text = "".join(counter(**keys, channel=n, flip=flip) for n, flip in enumerate(flips))
        return [sensor.is_shared for sensor in read(text).sensors]

    assert shared(False, True) == [False, False]
    assert shared(False, True, True) == [False, True, True]
