"""From a message of any format to observations at our doors and partitions."""

from collections.abc import Callable, Iterator, Sequence

from crowdmodel.errors import CrowdpathError, InvalidInputError, NotFoundError
from crowdmodel.reports import MAX_COUNT
from loaders.messages.measurements import Kind, Measurement
from loaders.messages.message import MOST_REPORTS, Message, too_many
from loaders.messages.native import Topics, read_native
from loaders.messages.sensors import (
    OUR_FORMAT,
    Devices,
    Observation,
    Sensor,
    by_device,
    described,
    device_key,
)
from loaders.tables.words import folded


class UnknownFormatError(NotFoundError):
    """A webhook's path names no format."""


class UnknownDeviceError(NotFoundError):
    """No device of the message is in the devices file."""


class Decoder:
    """`notice` is told, each time, of whatever is passed over that an installer should know."""

    def __init__(self, devices: Devices, topics: Topics, notice: Callable[[str], None]) -> None:
        self._formats, self._topics, self._notice = devices.formats, topics, notice
        self._sensors = by_device(devices.sensors)
        self._in_use = {sensor.format for sensor in devices.sensors}
        self._only_channels: dict[Sensor, tuple[str, ...]] = {}

    def observations(self, message: Message) -> list[Observation]:
        """There are none in a heartbeat, or in another program's message on the same broker."""
        if (address := self.native_address(message)) is not None:
            return [_checked(each) for each in read_native(address, message)]
        heard = list(self.measurements(message))
        unknown = [each for each in heard if not self._device(*each)]
        notices = [
            f"{described(format_, each.device[0])} is not in the devices file"
            for format_, each in unknown
        ]
        if unknown and len(unknown) == len(heard):
            raise UnknownDeviceError(notices[0])
        for notice in notices:
            self._notice(notice)
        observed = [(each[1], _checked(found)) for each in heard for found in self._observed(*each)]
        _check_one_source(observed)
        return [found for _, found in observed]

    def native_address(self, message: Message) -> str | None:
        """VENUE/flows or the like, if the message is in our own format."""
        if message.format is None:
            return self._topics.address(message.topic)
        if message.format != OUR_FORMAT:
            return None
        if (address := self._topics.address(f"{OUR_FORMAT}/{message.topic}")) is None:
            start = f"/{OUR_FORMAT}/{self._topics.venue_id or 'VENUE'}"
            raise UnknownFormatError(f"the path must be {start}/flows or {start}/populations")
        return address

    def measurements(self, message: Message) -> Iterator[tuple[str, Measurement]]:
        """Each figure in a vendor's message, with its format's name."""
        for format_, found in self._read(message).items():
            if len(found) > MOST_REPORTS:
                raise too_many()
            for each in found:
                if each.values != (None, None):
                    yield format_, each._replace(device=_device_names(format_, each, message))

    def sensors_of(self, format_: str, measurement: Measurement) -> list[Sensor]:
        """Those that the devices file has for its device and channel."""
        channels = {None, *map(folded, measurement.channel)}
        return [
            sensor
            for sensor in self._device(format_, measurement)
            if sensor.place.is_door == (measurement.kind is not Kind.HEAD_COUNT)
            and (sensor.channel and folded(sensor.channel)) in channels
        ]

    def _read(self, message: Message) -> dict[str, list[Measurement]]:
        if (name := message.format) is None:
            return self._read_as_any(message)
        if name not in self._formats:
            known = ", ".join([OUR_FORMAT, *self._formats])
            raise UnknownFormatError(f"the path must start with a format: {known}")
        if (found := self._formats[name].read(message)) is None:
            raise InvalidInputError(f"a message of {name} must be {self._formats[name].shape}")
        return {name: found}

    def _read_as_any(self, message: Message) -> dict[str, list[Measurement]]:
        """A broker may carry anything. A fault counts only in a format in use, if none fits."""
        read, faults = {}, []
        for name, format_ in self._formats.items():
            try:
                if (found := format_.read(message)) is not None:
                    read[name] = found
            except CrowdpathError as error:
                if name in self._in_use:
                    faults.append(error)
        if faults and not any(read.values()):
            raise faults[0]
        return read

    def _device(self, format_: str, measurement: Measurement) -> Sequence[Sensor]:
        for name in measurement.device:
            if sensors := self._sensors.get((format_, device_key(name))):
                return sensors
        return ()

    def _observed(self, format_: str, measurement: Measurement) -> Iterator[Observation]:
        device, channels, kind, time, values, id_ = measurement
        channel = channels[0] if channels else ""
        sensors = self.sensors_of(format_, measurement)
        if not sensors and self._device(format_, measurement):
            what = "a partition" if kind is Kind.HEAD_COUNT else "a door"
            self._notice(f"{described(format_, device[0], channel)} is not tied to {what}")
        for sensor in sensors:
            if sensor.channel is None:
                self._check_only_channel(sensor, channels)
            if self._counts(sensor, kind):
                turned = (values[1], values[0]) if sensor.flip else values
                yield Observation(sensor, channel, kind, time, turned, id_)

    def _counts(self, sensor: Sensor, kind: Kind) -> bool:
        if sensor.kind is not None:
            return kind is sensor.kind
        if kind is Kind.PERSON and not self._formats[sensor.format].counts_persons:
            advice = 'if it sends no other counts, give it kind = "person"'
            self._notice(f"the messages for single people of {sensor} are passed over; {advice}")
            return False
        return True

    def _check_only_channel(self, sensor: Sensor, channel: tuple[str, ...]) -> None:
        first = self._only_channels.setdefault(sensor, channel)
        if first and channel and set(first).isdisjoint(channel):
            raise InvalidInputError(
                f"{sensor} has the channels {first[0][:80]!r} and {channel[0][:80]!r}; "
                f"name one at line {sensor.line} of the devices file"
            )


def _device_names(format_: str, measurement: Measurement, message: Message) -> tuple[str, ...]:
    """A webhook's path prevails. A topic, or one of its levels, stands in for a missing name."""
    own, topic = measurement.device, message.topic
    if message.format is None:
        return own or (topic, *topic.split("/"))
    if not (own or topic):
        raise InvalidInputError(f"the message names no device; post it to /{format_}/DEVICE")
    # A path of several parts stands for a topic, from which the format has taken the name.
    return (topic, *own) if topic and "/" not in topic else (*own, topic)


def _check_one_source(observed: Sequence[tuple[Measurement, Observation]]) -> None:
    """Of two lines or devices that answer to one name, the second would replace the first."""
    sources: dict[object, Measurement] = {}
    for source, each in observed:
        first = sources.setdefault((each.sensor, each.kind, each.time), source)
        if (first.device, first.channel) != (source.device, source.channel):
            one, other = (", ".join((*it.device, *it.channel))[:120] for it in (first, source))
            raise InvalidInputError(
                f"{each.sensor} fits both {one!r} and {other!r}; "
                f"give a name that only one has at line {each.sensor.line} of the devices file"
            )


def _checked(observation: Observation) -> Observation:
    names = ("forward", "backward") if observation.sensor.place.is_door else ("count", "wait")
    for name, value in zip(names, observation.values, strict=True):
        if value is not None and not 0 <= value <= MAX_COUNT:
            place = observation.sensor.place.id[:80]
            raise InvalidInputError(f"at {place!r}, {name} must be from 0 to {MAX_COUNT:g}")
    return observation
