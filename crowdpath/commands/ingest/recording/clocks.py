"""When a figure was counted: by its device's clock if that can be believed, else on arrival."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime, tzinfo
from typing import NamedTuple

from crowdmodel.instants import DAY, MINUTE, NEVER, Millis, to_millis
from crowdpath.commands.ingest.recording.decoded import Decoded
from crowdpath.commands.ingest.recording.journal import Journal
from graphstore import MAX_CLOCK_LEAD
from loaders.messages.measurements import Kind, Values
from loaders.messages.sensors import OUR_FORMAT, Observation, Sensor, described
from loaders.messages.values import FIRST_SET_CLOCK

_EARLIEST = to_millis(FIRST_SET_CLOCK)
_STOPPED_AFTER = 2 * MINUTE
"""A clock has stopped if it shows one time for so long, and the figures then change twice."""
_REMEMBERED = DAY


class _Shown(NamedTuple):
    """The latest time on a sensor's clock, and the figures that came with it."""

    time: Millis
    since: Millis
    values: Values
    changes: int = 0


class Clocks:
    def __init__(
        self, journal: Journal, zones: Mapping[str, tzinfo], notice: Callable[[str], None]
    ) -> None:
        self._journal, self._zones, self._notice = journal, zones, notice
        self._shown: dict[tuple[Sensor, Kind], _Shown] = {}
        self._arrivals: dict[Sensor, Millis] = {}

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """A failed write leaves no trace, so its messages get the same times at the next try."""
        before = self._shown.copy(), self._arrivals.copy()
        try:
            yield
        except BaseException:
            self._shown, self._arrivals = before
            raise

    def timed(self, message: Decoded) -> Iterator[tuple[Observation, Millis]]:
        by_series: dict[tuple[Sensor, Kind], list[Observation]] = defaultdict(list)
        for each in message.observations:
            if each.sensor.format == OUR_FORMAT and each.time:
                yield each, to_millis(each.time)
            else:
                by_series[each.sensor, each.kind].append(each)
        for own in by_series.values():
            yield from self._of_series(own, message)

    def _of_series(
        self, own: Sequence[Observation], message: Decoded
    ) -> Iterator[tuple[Observation, Millis]]:
        sensor, kind = own[0].sensor, own[0].kind
        stamped = [(each, self._millis(each.time, sensor, message)) for each in own if each.time]
        has_stopped = bool(stamped) and self._has_stopped(*stamped[-1], message.arrival)
        wrong = []
        for each, time in stamped:
            if has_stopped or not _EARLIEST <= time <= message.arrival + MAX_CLOCK_LEAD:
                wrong.append((each, time))
            else:
                yield each, time
        unstamped = [each for each in own if not each.time]
        # A retained flow that cannot be placed in time would be counted anew at each start.
        if not (wrong or unstamped) or (message.is_retained and kind in (Kind.PERIOD, Kind.PERSON)):
            return
        fault = "has a wrong clock" if wrong else "sends no time"
        self._notice(f"{described(sensor.format, sensor.device)} {fault}; its arrival is used")
        can_tell_repeats = (bool(wrong) and not has_stopped) or all(each.id for each in own)
        arrival = self._arrival(sensor, message, len(unstamped), remember=can_tell_repeats)
        # Several records of one message keep their distances.
        newest = max((time for _, time in wrong), default=0)
        yield from ((each, arrival - (newest - time)) for each, time in wrong)
        yield from ((each, arrival - index) for index, each in enumerate(reversed(unstamped)))

    def _millis(self, time: datetime, sensor: Sensor, message: Decoded) -> Millis:
        """With no offset, it is the venue's time: in an hour that is repeated, the nearer pass."""
        if time.tzinfo:
            return to_millis(time)
        local = time.replace(tzinfo=self._zones[sensor.place.venue])
        passes = (to_millis(local.replace(fold=fold)) for fold in (0, 1))
        return min(passes, key=lambda each: abs(each - message.arrival))

    def _has_stopped(self, observation: Observation, time: Millis, arrival: Millis) -> bool:
        key = observation.sensor, observation.kind
        shown, values = self._shown.get(key), observation.values
        if shown is None or shown.time != time:
            shown = _Shown(time, arrival, values)
        elif shown.values != values and arrival - shown.since > _STOPPED_AFTER:
            shown = shown._replace(values=values, changes=shown.changes + 1)
        self._shown[key] = shown
        # One change is more likely a correction.
        return shown.changes > 1

    def _arrival(self, sensor: Sensor, message: Decoded, records: int, *, remember: bool) -> Millis:
        """Later than the sensor's last, or that of the first delivery if this one is a repeat."""
        key = repr(("arrival", sensor.format, sensor.device, message.digest))
        if remember and (first := self._journal.fact(key)):
            return first[1]
        arrival = max(message.arrival, self._arrivals.get(sensor, NEVER) + max(records, 1))
        self._arrivals[sensor] = arrival
        if remember:
            self._journal.remember(key, None, arrival, message.arrival + _REMEMBERED)
        return arrival
