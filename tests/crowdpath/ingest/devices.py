"""Devices files, and the sample messages with the counts that they mean."""

import json
import re
from datetime import datetime
from pathlib import Path

from crowdmodel.instants import to_millis
from tests.building import door, room, venue

PAGE = (Path(__file__).parents[3] / "docs" / "devices.md").read_text("utf-8")
DOCUMENTED_FORMATS = re.search(r"```toml\n(# Terabee.*?)\[\[counter", PAGE, re.S)[1]
FOOTFALLCAM = """
[format.footfallcam]
kind = "person"
device = "CameraSerial"
channel = "RoiId"
time = "EventEndTime"
id = "PeopleId"
in = "MetricId == `1`"
out = "MetricId == `2`"
"""

# For each sample: the format, device and channel of each counter that it expects, in order.
_AXIS, _MILESIGHT = ("axis-object-analytics", "020000AA0005"), ("milesight", "6000A00000000001")
SENSORS = {
    "axis-object-analytics": [(*_AXIS, "In"), (*_AXIS, "Scenario2"), (*_AXIS, "Lobby")],
    "axis-people-counter": [("axis-people-counter", "02:00:00:AA:00:06", None)],
    "chirpstack-v4": [("chirpstack", "north-door", None)],
    "fiware-crowdflowobserved": [("fiware", "urn:ngsi-ld:CrowdFlowObserved:north-door", None)],
    "footfallcam": [("footfallcam", "00000000000000ab", 1)],
    "frigate": [("frigate", "lobby", None)],
    "hikvision-realtime": [("hikvision", "02:00:00:AA:00:07", "1")],
    "home-assistant-esphome": [
        ("home-assistant", "lobby_people", None),
        ("esphome", "hall-node", "people"),
    ],
    "meraki-mv-sense": [("meraki", "Q2XX-AAAA-0008", 600000000000000001)],
    "milesight-vs121-region": [("milesight", "600000000003", f"region {n}") for n in (1, 2)],
    "milesight-vs125": [(*_MILESIGHT, "line 1"), (*_MILESIGHT, "Region1")],
    "sensorthings": [("sensorthings", 12, None)],
    "terabee-m": [("terabee-m", "pcm020000aa0009", None)],
    "terabee-xl": [("terabee-xl", "020000AA000A", None)],
    "things-stack-v3": [("things-stack", "0200000000aa0004", "line 1")],
    "xovis-fw5-logics": [("xovis", "02:00:00:AA:00:01", channel) for channel in ("North door", 2)],
    # These have the serial numbers of others, so a webhook's path names them.
    "hikvision-timerange": [("hikvision", "second", None)],
    "milesight-vs13x": [("milesight", "second", None)],
    "xovis-fw4-count": [("xovis", "second", "North door")],
}


def counter(**keys):
    lines = [f"{key} = {json.dumps(value)}\n" for key, value in keys.items() if value is not None]
    return "\n[[counter]]\n" + "".join(lines)


def write_devices(folder, *tables):
    (folder / "devices.toml").write_text(DOCUMENTED_FORMATS + FOOTFALLCAM + "".join(tables))
    return folder / "devices.toml"


class Sample:
    """Each counter that it expects has a door or a partition of its own."""

    def __init__(self, name):
        content = json.loads((Path(__file__).parent / "samples" / f"{name}.json").read_text())
        self.name, self.format = name, SENSORS[name][0][0]
        self.messages = [
            (each.get("topic"), body if isinstance(body := each["body"], str) else json.dumps(body))
            for each in content["messages"]
        ]
        self.flows, self.head_counts = content["expect"]["flows"], content["expect"]["headCounts"]
        self.is_named_by_path = SENSORS[name][0][1] == "second"

    def place(self, expected):
        return f"{self.name} {expected['counter']}"

    def tables(self, venue_id):
        firsts = {self.place(each): each for each in [*self.flows, *self.head_counts]}
        for (format_, device, channel), each in zip(
            SENSORS[self.name], firsts.values(), strict=True
        ):
            place = {"partition" if "count" in each else "door": self.place(each)}
            flip = True if each.get("in", 0) is None else None
            yield counter(
                format=format_, device=device, channel=channel, venue=venue_id, flip=flip, **place
            )


SAMPLES = [Sample(name) for name in SENSORS]


def prepare(samples, store, venue_id, folder):
    """Stores a venue for them, and gives their devices file."""
    doors = {sample.place(each) for sample in samples for each in sample.flows}
    zones = {sample.place(each) for sample in samples for each in sample.head_counts}
    parts = [room(id_, x=10 * at) for at, id_ in enumerate(["hall", *zones])]
    store.save_venue(venue(*parts, *(door(id_, None, "hall") for id_ in doors), id=venue_id))
    return write_devices(folder, *(table for each in samples for table in each.tables(venue_id)))


def expected_of(samples):
    """Sets of place, time and figures. A time of arrival is None."""

    def time(each):
        text = each["time"]
        return None if text.startswith("arrival") else to_millis(datetime.fromisoformat(text))

    flows = {(s.place(e), time(e), e["in"], e["out"]) for s in samples for e in s.flows}
    return flows | {(s.place(e), time(e), e["count"], None) for s in samples for e in s.head_counts}


def stored_in(store, venue_id, started):
    """Like `expected_of`, without the first readings of totals, which give no count."""
    found = set()
    for batch in (*store.flows(venue_id), *store.head_counts(venue_id)):
        for place, time, figures in zip(batch.place, batch.time, batch.figures, strict=True):
            pair = [None if figure != figure else figure for figure in figures[:2].tolist()]
            if pair != [None, None]:
                found.add((batch.ids[place], None if time >= started else int(time), *pair))
    return found
