"""Which door or partition each device's line or zone watches."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from crowdmodel.instants import SECOND, Millis
from loaders.messages.measurements import Format, Kind, Values
from loaders.tables.words import folded

OUR_FORMAT = "crowdpath"

_HARDWARE_ADDRESS = re.compile(r"[0-9a-f]{2}([-:][0-9a-f]{2}){5,7}")


class CountedPlace(NamedTuple):
    venue: str
    is_door: bool
    id: str


class Sensor(NamedTuple):
    """One `[[counter]]` of the devices file, or the sender of one of our own reports."""

    place: CountedPlace
    format: str = OUR_FORMAT
    device: str = ""
    channel: str | None = None
    flip: bool = False
    kind: Kind | None = None
    """The one kind of figure to count, if the file names one."""
    every: Millis = SECOND
    """Head counts and totals that come more often are thinned."""
    is_shared: bool = False
    """Another sensor counts the same place the same way, so their figures add up."""
    line: int = 0

    def __str__(self) -> str:
        return described(self.format, self.device, self.channel)


class Observation(NamedTuple):
    """A measurement at one of our places. A flow's values are forward and backward."""

    sensor: Sensor
    channel: str
    kind: Kind
    time: datetime | None
    values: Values
    id: str = ""


@dataclass(frozen=True)
class Devices:
    """A devices file."""

    formats: Mapping[str, Format]
    """The vendors', and those that the file describes."""
    sensors: tuple[Sensor, ...] = ()
    path: str = ""


def by_device(sensors: Iterable[Sensor]) -> dict[tuple[str, str], list[Sensor]]:
    """The sensors of each format and `device_key`."""
    found = defaultdict(list)
    for sensor in sensors:
        found[sensor.format, device_key(sensor.device)].append(sensor)
    return dict(found)


def device_key(name: str) -> str:
    """The same for any letter case, and for a hardware address with or without its colons."""
    key = folded(name)
    return re.sub("[-:]", "", key) if _HARDWARE_ADDRESS.fullmatch(key) else key


def described(format_: str, device: str, channel: str | None = None) -> str:
    """For the log: short, and with no control character."""
    return f"{format_} device {device[:80]!r}" + (f", channel {channel[:80]!r}" if channel else "")
