"""From sensors' figures to reports, of which a place has one at a time.

A report is always worked out anew from the journal and never added to, so that writing it twice
does no harm.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import isnan
from uuid import uuid4

import numpy as np

from crowdmodel.instants import DAY, HOUR, MINUTE, NEVER, Millis, now
from crowdmodel.reports import FlowReports
from crowdmodel.reports.cumulative import (
    READINGS_AFTER,
    READINGS_BEFORE,
    counts_from_totals,
    reaches_further,
)
from crowdpath.commands.ingest.recording.journal import Entry, Journal
from crowdpath.commands.ingest.recording.rows import ReportRow
from loaders.messages.measurements import Kind, Values
from loaders.messages.sensors import OUR_FORMAT, CountedPlace, Observation, Sensor

KEPT = 7 * DAY
"""How long a part of a sum is kept. A message that is later still replaces the sum."""

_KEPT_FOR_THINNING = 15 * MINUTE
_KIND_HOLDS = 26 * HOUR
"""Longer than the longest period of a report, which is a day."""
_REACH = READINGS_BEFORE + READINGS_AFTER
"""On either side of a reading: the ones whose counts it may change, and those they depend on."""


class Sums:
    def __init__(
        self, journal: Journal, sensors: Iterable[Sensor], notice: Callable[[str], None]
    ) -> None:
        self._journal, self._notice = journal, notice
        self._sensors: dict[CountedPlace, list[Sensor]] = defaultdict(list)
        for sensor in sensors:
            self._sensors[sensor.place].append(sensor)

    def rows(self, timed: Iterable[tuple[Observation, Millis]]) -> list[ReportRow]:
        """The reports that the observations of one message make or change."""
        observed = list(timed)
        best: dict[Sensor, Kind] = {}
        for kind in Kind:
            for each, _ in observed:
                if each.kind is kind:
                    best.setdefault(each.sensor, kind)
        return [
            row
            for each, time in _with_person_ids(observed)
            if self._is_counted(each, time, best[each.sensor])
            for row in self._rows(each, time)
        ]

    def _is_counted(self, observation: Observation, time: Millis, best: Kind) -> bool:
        """A device may tell of the same people in several ways. The first that is heard holds."""
        sensor, kind = observation.sensor, observation.kind
        if sensor.kind or sensor.format == OUR_FORMAT or kind is Kind.HEAD_COUNT:
            return True
        key = _series(sensor, "kind")
        held, heard = self._journal.fact(key) or (None, NEVER)
        if time - heard > _KIND_HOLDS:
            held = best
        if held == kind and time - heard > HOUR:
            self._journal.remember(key, kind.value, time, now() + KEPT)
        elif held not in (kind, best):
            self._notice(f'{sensor} is counted by kind "{held}"; its "{kind}" is passed over')
        return bool(held == kind)

    def _rows(self, observation: Observation, time: Millis) -> Iterator[ReportRow]:
        sensor, kind, values = observation.sensor, observation.kind, observation.values
        entry = Entry(time, time, values)
        if kind in (Kind.TOTAL, Kind.HEAD_COUNT) and sensor.format != OUR_FORMAT:
            entry = self._thinned(sensor, kind, entry)
        if kind is Kind.PERSON:
            id_ = repr((observation.id, values))
            yield self._added(sensor, kind, entry._replace(share=values), id_)
        elif not sensor.is_shared:
            padded = {Kind.PERIOD: (*values, None, None), Kind.TOTAL: (None, None, *entry.values)}
            yield ReportRow(sensor.place, entry.time, padded.get(kind, entry.values))
        elif kind is Kind.PERIOD:
            for earlier in self._journal.up_to(_series(sensor, kind), time, 1):
                values = _overlaid(earlier.values, values) if earlier.time == time else values
            yield self._added(sensor, kind, Entry(time, time, values, share=values))
        elif kind is Kind.TOTAL:
            for changed in self._with_counts(_series(sensor, kind), entry.time):
                yield self._added(sensor, kind, changed)
        else:
            yield from self._head_counts(sensor, entry.time)

    def _thinned(self, sensor: Sensor, kind: Kind, entry: Entry) -> Entry:
        """A figure that closely follows another takes its place, so the last one always stands."""
        series = _series(sensor, kind)
        before = self._journal.up_to(series, entry.time, 2)
        if before and entry.time < before[0].until:
            return before[0]
        # A first total is what the next is counted from.
        may_merge = len(before) > (kind is Kind.TOTAL)
        if before and entry.time - before[0].time < max(sensor.every * may_merge, 1):
            values = _overlaid(before[0].values, entry.values)
            entry = before[0]._replace(until=entry.time, values=values)
        elif before and kind is Kind.HEAD_COUNT and sensor.is_shared:
            # A wait that comes alone must not take its sensor's people out of the sum.
            entry = entry._replace(values=_overlaid((before[0].values[0], None), entry.values))
        place, kept = (repr(sensor.place), KEPT) if sensor.is_shared else (None, _KEPT_FOR_THINNING)
        self._journal.put(series, "", entry, place, now() + kept)
        return entry

    def _added(self, sensor: Sensor, kind: Kind, entry: Entry, id_: str = "") -> ReportRow:
        place = repr(sensor.place)
        self._journal.put(_series(sensor, kind), id_, entry, place, now() + KEPT)
        return ReportRow(
            sensor.place, entry.time, (*self._journal.sum_at(place, entry.time), None, None)
        )

    def _with_counts(self, series: str, time: Millis) -> Iterator[Entry]:
        """The reading at a time, and its neighbours whose counts it changes.

        Each register resets on its own, so their counts add up, but their readings do not.
        """
        after, most = self._journal.after(series, time, _REACH), _REACH + 1
        before = self._journal.up_to(series, time, most)[::-1]
        while len(before) == most and _follows_zeros(before + after, most - 1):
            most *= 8
            before = self._journal.up_to(series, time, most)[::-1]
        entries = before + after
        for index, (entry, counts) in enumerate(zip(entries, _counts(entries), strict=True)):
            if index and -READINGS_AFTER <= index + 1 - len(before) <= READINGS_BEFORE:
                # The store takes no figure back, so a count that is withdrawn becomes 0.
                first, second = (
                    0.0 if new is None and old is not None else new
                    for new, old in zip(counts, entry.share, strict=True)
                )
                if entry.time == time or (first, second) != entry.share:
                    yield entry._replace(share=(first, second))

    def _head_counts(self, sensor: Sensor, time: Millis) -> Iterator[ReportRow]:
        """The sum of each sensor's latest count, and the longest wait, while this figure holds."""
        following = self._journal.after(_series(sensor, Kind.HEAD_COUNT), time, 1)
        end = following[0].time if following else -NEVER
        for at in self._journal.times_at(repr(sensor.place), time, end):
            latest = [
                entry.values
                for each in self._sensors[sensor.place]
                for entry in self._journal.up_to(_series(each, Kind.HEAD_COUNT), at, 1)
            ]
            counts = [count for count, _ in latest if count is not None]
            waits = [wait for _, wait in latest if wait is not None]
            yield ReportRow(
                sensor.place, at, (sum(counts) if counts else None, max(waits, default=None))
            )


def _with_person_ids(
    observed: Iterable[tuple[Observation, Millis]],
) -> Iterator[tuple[Observation, Millis]]:
    """Without an id, only a time finer than a second tells a repeat from the next person.

    People who are alike in one message are no repeats, so they are numbered.
    """
    alike: Counter[tuple[Sensor, Millis, Values]] = Counter()
    for each, time in observed:
        if each.kind is Kind.PERSON and not each.id:
            alike[key := (each.sensor, time, each.values)] += 1
            is_fine = each.time and each.time.microsecond
            each = each._replace(id=f"#{alike[key]}" if is_fine else uuid4().hex)
        yield each, time


def _overlaid(old: Values, new: Values) -> Values:
    """As in the store, a figure that is left out stays as it was."""
    return old[0] if new[0] is None else new[0], old[1] if new[1] is None else new[1]


def _series(sensor: Sensor, kind: str) -> str:
    """A sensor that is moved or flipped starts anew."""
    return repr(
        (*sensor.place, sensor.format, sensor.device, sensor.channel, sensor.flip, f"{kind}")
    )


def _follows_zeros(readings: Sequence[Entry], index: int) -> bool:
    """Whether the reading at `index` may carry on from a total before all of these."""
    totals = np.array([each.values for each in readings], np.float64)
    return any(reaches_further(way, index, index)[0] for way in totals.T)


def _counts(readings: Sequence[Entry]) -> list[Values]:
    reports = FlowReports(
        ("",),
        np.zeros(len(readings), np.int32),
        np.array([each.time for each in readings], np.int64),
        np.array([(None, None, *each.values) for each in readings], np.float64),
    )
    return [
        (None if isnan(forward) else forward, None if isnan(backward) else backward)
        for forward, backward in counts_from_totals(reports).counts.tolist()
    ]
