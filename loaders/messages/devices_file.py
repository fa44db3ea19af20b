"""The devices file: which door or partition each sensor watches. It is checked whole."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import SECOND
from crowdmodel.venue import Venue
from loaders.messages.formats import FORMATS
from loaders.messages.formats.general import general_format
from loaders.messages.measurements import Format, Kind
from loaders.messages.sensors import OUR_FORMAT, CountedPlace, Devices, Sensor, by_device
from loaders.messages.toml_tables import TomlTable, table_lines
from loaders.tables.words import folded

_KEYS = ("format", "device", "channel", "venue", "door", "partition", "flip", "kind", "every")
_FORMAT_NAME = re.compile(r"[a-z0-9][a-z0-9_-]*")
_MOST_SECONDS = 300

_Faults = list[tuple[int, str]]


def read_devices(path: Path) -> Devices:
    """Raises with every fault and its line."""
    text = _text(path)
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InvalidInputError(f"{path} is not TOML: {error}") from None
    faults: _Faults = []
    lines = table_lines(text)
    top = TomlTable(document, lines[""][0], faults)
    top.allow(("counter", "format"))
    formats = FORMATS | dict(_formats(top, lines))
    sensors = [found for table in _counters(top, lines) if (found := _sensor(table, formats))]
    faults += _repeats(sensors)
    _raise(faults, f"{path} is not a valid devices file")
    return Devices(formats, _with_sharing(sensors, formats), str(path))


def check_places(devices: Devices, venues: Mapping[str, Venue]) -> None:
    """Raise unless these venues have every door and partition that the file names."""
    faults: _Faults = []
    for sensor in devices.sensors:
        venue_id, is_door, id_ = sensor.place
        if (venue := venues.get(venue_id)) is None:
            faults.append((sensor.line, f"there is no venue {venue_id!r}; load it first"))
        elif id_ not in (venue.door_indices if is_door else venue.partition_indices):
            kind = "door" if is_door else "partition"
            faults.append((sensor.line, f"venue {venue_id!r} has no {kind} {id_!r}"))
    _raise(faults, f"{devices.path} does not fit the store")


def _text(path: Path) -> str:
    """No code page is guessed: a wrong guess would make a name that no device has."""
    content = path.read_bytes()
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InvalidInputError(f"{path}, line {line}: save the file as UTF-8") from None


def _raise(faults: _Faults, summary: str) -> None:
    if faults:
        faults.sort(key=lambda fault: fault[0])
        raise InvalidInputError(summary, [f"line {line}: {cause}" for line, cause in faults])


def _formats(
    top: TomlTable, lines: Mapping[str, list[dict[str, int]]]
) -> Iterator[tuple[str, Format]]:
    tables = top.fields.get("format", {})
    if not (isinstance(tables, dict) and all(isinstance(each, dict) for each in tables.values())):
        top.fault("format", "describe a format under a header like [format.NAME]")
        return
    for name, fields in tables.items():
        own = lines.get(f"format.{name}", [{"": top.lines.get("format", 1)}])[0]
        table = TomlTable(fields, own, top.faults)
        if name in FORMATS or name == OUR_FORMAT:
            table.fault("", f"the format {name!r} is built in; choose another name")
        elif not _FORMAT_NAME.fullmatch(name):
            table.fault("", f"a format's name has small letters, digits and dashes, not {name!r}")
        yield name, general_format(table)


def _counters(top: TomlTable, lines: Mapping[str, list[dict[str, int]]]) -> list[TomlTable]:
    tables = top.fields.get("counter", [])
    if not (isinstance(tables, list) and all(isinstance(each, dict) for each in tables)):
        top.fault("counter", "start each counter with [[counter]], in double brackets")
        return []
    own = lines.get("counter", [])
    if len(own) != len(tables):
        own = [{"": top.lines.get("counter", 1)}] * len(tables)
    return [TomlTable(*each, top.faults) for each in zip(tables, own, strict=True)]


def _sensor(table: TomlTable, formats: Mapping[str, Format]) -> Sensor | None:
    table.allow(_KEYS)
    format_ = table.choice("format", formats, required=True)
    device, venue = table.text("device", required=True), table.text("venue", required=True)
    channel, door, partition = map(table.text, ("channel", "door", "partition"))
    is_door = "door" in table.fields
    if is_door == ("partition" in table.fields):
        table.fault("partition", "give either a door or a partition")
    kinds = [kind for kind in Kind if is_door == (kind is not Kind.HEAD_COUNT)]
    kind = table.choice("kind", [each.value for each in kinds])
    flip, every = table.fields.get("flip", False), table.fields.get("every", 1)
    if not isinstance(flip, bool):
        table.fault("flip", "flip must be true or false, with no quotes")
    elif flip and not is_door:
        table.fault("flip", "only a door can be flipped")
    if type(every) not in (int, float) or not 0 <= every <= _MOST_SECONDS:
        table.fault("every", f"every must be a number of seconds from 0 to {_MOST_SECONDS}")
        every = 1
    if not (format_ and device and venue and (place := door or partition)):
        return None
    return Sensor(
        place=CountedPlace(venue, is_door, place),
        format=format_,
        device=device,
        channel=channel,
        flip=flip is True,
        kind=Kind(kind) if kind else None,
        every=round(every * SECOND),
        line=table.lines[""],
    )


def _repeats(sensors: Sequence[Sensor]) -> Iterator[tuple[int, str]]:
    """Within a venue, one channel's people would be counted twice."""
    for own in by_device(sensors).values():
        earlier: dict[tuple[str, bool], dict[str, Sensor]] = {}
        for sensor in own:
            channels = earlier.setdefault((sensor.place.venue, sensor.place.is_door), {})
            channel = folded(sensor.channel or "")
            if same := channels.get(channel):
                yield sensor.line, f"{sensor} stands at line {same.line} already"
            elif channels and not (channel and all(channels)):
                yield sensor.line, f"device {sensor.device!r} stands twice; give each a channel"
            channels.setdefault(channel, sensor)


def _with_sharing(sensors: Sequence[Sensor], formats: Mapping[str, Format]) -> tuple[Sensor, ...]:
    def figures(sensor: Sensor) -> list[tuple[CountedPlace, int]]:
        ways = formats[sensor.format].ways[:: -1 if sensor.flip else 1]
        return [(sensor.place, way) for way in (0, 1) if ways[way] or not sensor.place.is_door]

    uses = Counter(figure for sensor in sensors for figure in figures(sensor))
    return tuple(
        sensor._replace(is_shared=any(uses[figure] > 1 for figure in figures(sensor)))
        for sensor in sensors
    )
