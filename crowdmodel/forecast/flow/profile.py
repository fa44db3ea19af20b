"""Each partition's usual population over time: by the time of day, or by its events."""

from collections.abc import Mapping, Sequence

import numpy as np

from crowdmodel.arrays import Flags, Floats
from crowdmodel.forecast.flow.events import REACH, Observations, Responses, Timetable
from crowdmodel.forecast.flow.series import Table
from crowdmodel.instants import SECOND
from crowdmodel.populations.flow.daily import SAMPLE, SAMPLES_A_DAY
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.populations.flow.stays import stay_in

_SAMPLE_SECONDS = SAMPLE // SECOND
_PIECE = 24
"""Samples that are worked out together."""

_LONG_STAY = 600.0
"""Seconds. Events in a place with a shorter one are left to the simulation, if people come
straight in from the outside."""

_GATHERING, _ASSUMED_STAY = 1800.0, 3600.0
"""Seconds, until an event has been seen: in which people gather for a departure, and for which
they stay after any other event."""


class PopulationProfile:
    def __init__(self, ledger: FlowLedger, timetables: Mapping[int, Sequence[Timetable]]) -> None:
        self._ledger, self._size = ledger, len(ledger.own)
        self._pieces: dict[int, Table] = {}
        venue, arcs = ledger.zones.venue, ledger.layout.arcs
        entrances = arcs["head_partition"][
            arcs["is_counted"] & (arcs["tail"] == len(ledger.pooled))
        ]
        self._responses: dict[int, Responses] = {}
        self._explained: set[int] = set()
        """The partitions whose events account for most of their people."""
        for partition, own in timetables.items():
            stays = stay_in(venue.partitions[partition]).typical >= _LONG_STAY
            if stays or partition not in entrances:
                seen = _observations(ledger, partition)
                responses = self._responses[partition] = _fit(own, seen)
                if responses.between(seen.starts, seen.ends).sum() >= seen.means.sum() / 2:
                    self._explained.add(partition)
        self.follows_events: Flags = np.isin(np.arange(self._size), list(self._responses))
        self.exists = bool(ledger.daily.days or self._responses)

    def at(self, seconds: Floats) -> Table:
        """(ascending times, partitions), with NaN where nothing is usual yet."""
        if not self.exists:
            return np.full((len(seconds), self._size), np.nan, dtype=np.float32)
        samples, parts = np.divmod(seconds / _SAMPLE_SECONDS, 1)
        first, last = int(samples[0]) // _PIECE, (int(samples[-1]) + 1) // _PIECE
        table = np.concatenate([self._piece(number) for number in range(first, last + 1)])
        rows, later = samples.astype(np.int64) - first * _PIECE, parts[:, None].astype(np.float32)
        usual: Table = table[rows] + later * np.nan_to_num(table[rows + 1] - table[rows])
        return usual

    def _piece(self, number: int) -> Table:
        if number not in self._pieces:
            first, zone = number * _PIECE, self._ledger.zones.venue.zone_info
            usual = self._ledger.daily.usual(first, _PIECE, self._size, zone)
            times: Floats = (first + np.arange(_PIECE, dtype=np.float64)) * _SAMPLE_SECONDS
            for partition, responses in self._responses.items():
                of_events = responses.between(
                    times - _SAMPLE_SECONDS / 2, times + _SAMPLE_SECONDS / 2
                )
                base, daily = responses.base(times)[:, 0], usual[:, partition]
                if partition not in self._explained:
                    base = np.where(np.isnan(daily), base, daily)
                usual[:, partition] = base + of_events[:, 0]
            self._pieces[number] = usual
        return self._pieces[number]


def _observations(ledger: FlowLedger, partition: int) -> Observations:
    daily = ledger.daily
    days = sorted(daily.days)
    numbers = [day * SAMPLES_A_DAY + np.arange(SAMPLES_A_DAY) for day in days]
    people = [daily.days[day][:, partition] for day in days]
    today = sorted(daily.today)
    times = np.concatenate([*numbers, today]) * float(_SAMPLE_SECONDS)
    means = np.concatenate([*people, [daily.today[number][partition] for number in today]])
    times, means = times[~np.isnan(means)], means[~np.isnan(means)]
    return Observations(times - _SAMPLE_SECONDS / 2, times + _SAMPLE_SECONDS / 2, means[:, None])


def _fit(timetables: Sequence[Timetable], seen: Observations) -> Responses:
    lags: Floats = np.arange(-REACH, REACH + 1, _SAMPLE_SECONDS, dtype=np.float64)
    middles = (lags[1:] + lags[:-1]) / 2
    gathering = np.clip(1 + middles / _GATHERING, 0, 1) * (middles < 0)
    staying = (middles > 0) & (middles < _ASSUMED_STAY)
    assumed = [each.people * (gathering if each.is_departure else staying) for each in timetables]
    return Responses.fitted(timetables, lags, seen, np.array(assumed, np.float64).reshape(-1, 1))
