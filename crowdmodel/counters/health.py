"""Each counter's status, with the reason in words."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

import numpy as np

from crowdmodel.arrays import Flags
from crowdmodel.counters.balance import Balance, Imbalance
from crowdmodel.counters.coverage import CountedZones
from crowdmodel.forecasters.lately import stuck_since
from crowdmodel.instants import DAY, HOUR, MINUTE, NEVER, SECOND, Millis, to_datetime
from crowdmodel.populations.evidence import silent_from
from crowdmodel.populations.tally import Tally
from crowdmodel.reports.half_hours import SLOT
from crowdmodel.reports.history import FlowHistory
from crowdmodel.venue import OUTSIDE

_MOST_PEOPLE_A_METRE_AND_SECOND = 4.0
"""Three times a door's design flow, and well above the 2.3 that has been measured at exits."""

_MOST_PEOPLE_A_SECOND = 20.0
"""For a door with no stated width or service rate."""

_SLACK_PEOPLE = 20.0
_LONGEST_USUAL_SILENCE: Millis = 3 * DAY

_ENOUGH_PEOPLE = 50.0
"""Fewer than this, in the wrong direction or past a counter at zero, prove nothing."""

_GROSS_BIAS = 0.2


class CounterStatus(Enum):
    """Where several apply, the first one is given."""

    OK = "OK"
    SILENT = "SILENT"
    STUCK = "STUCK"
    """It reports zeros while its neighbours are busy."""
    IMPLAUSIBLE = "IMPLAUSIBLE"
    """It reports more people than the door can pass, or most of them against a one-way door."""
    OUT_OF_BALANCE = "OUT_OF_BALANCE"
    """It is suspected of making a zone's entries and exits differ."""


@dataclass(frozen=True, slots=True)
class CounterHealth:
    status: CounterStatus
    reason: str | None = None
    bias: float | None = None
    """For `OUT_OF_BALANCE`: people counted out of the zone / people counted in - 1."""


_HEALTHY = CounterHealth(CounterStatus.OK)
_RESTING = CounterHealth(CounterStatus.OK, "It is silent, as it usually is at this time.")

_Findings = Iterable[tuple[int, CounterHealth]]


def counter_health(tally: Tally, as_of: Millis) -> dict[int, CounterHealth]:
    """By the index of each door that has a counter. `as_of` decides only which are silent."""
    return Checkup(tally, as_of).health


class Checkup:
    """The counters' health, and the imbalances that it rests on."""

    def __init__(self, tally: Tally, as_of: Millis) -> None:
        self._tally, self._history, self._venue = tally, tally.history, tally.venue
        self.counted = CountedZones.of(tally)
        self.health = dict.fromkeys(np.flatnonzero(self.counted.has_counter).tolist(), _HEALTHY)
        self.faulty = np.zeros(len(self._venue.doors), np.bool_)
        """The counters that are silent, stuck or implausible."""
        wrong_way = dict(self._wrong_way())
        self.against_one_way = wrong_way.keys()
        for findings in (self._silent(as_of), self._stuck(), self._too_many(), wrong_way.items()):
            self._note(findings)
        self.balance = Balance(self.counted, self._history, self.faulty)
        self.imbalances = self.balance.imbalances()
        self._note(self._stuck_by_balance())
        explained = self.counted.beside(self.faulty)
        self.imbalances = [each for each in self.imbalances if not explained[each.zone]]
        self.health |= self._out_of_balance()

    def _note(self, findings: _Findings) -> None:
        for door, health in findings:
            if not self.faulty[door]:
                self.health[door], self.faulty[door] = health, health is not _RESTING

    def _silent(self, as_of: Millis) -> _Findings:
        silent = silent_from(self._tally, self._tally.report_intervals) < as_of
        resting = silent & _usually_silent(self._history, as_of) if silent.any() else silent
        for door in np.flatnonzero(silent).tolist():
            last = self._history.last_times[door]
            reason = (
                "It has never reported."
                if last == NEVER
                else f"It has not reported for {in_words(as_of - last)}, since {self._clock(last)}."
            )
            yield door, _RESTING if resting[door] else CounterHealth(CounterStatus.SILENT, reason)

    def _stuck(self) -> _Findings:
        if not self._history.days:
            return
        since = stuck_since(self._history, self._venue.zone_info)
        for door in np.flatnonzero((since != NEVER).any(axis=1)).tolist():
            stuck, start = since[door] != NEVER, since[door].max()
            counts_other_way = np.nansum(self._history.counts[door][:, ~stuck]) > 0
            if not (counts_other_way or self._is_busy_around(door, start)):
                continue
            way = (" forward" if stuck[0] else " backward") if counts_other_way else ""
            reason = (
                f"It has counted nobody{way} since about {self._clock(start)}, though it did at "
                "these hours on earlier days and its neighbours are busy."
            )
            yield door, CounterHealth(CounterStatus.STUCK, reason)

    def _is_busy_around(self, door: int, since: Millis) -> bool:
        """Whether any other door of its zones has counted people since. If not, all are shut."""
        zones, slots, sides = self.counted.zones, self._history.slots, self._venue.door_sides[door]
        around = np.isin(zones.door_sides, zones.of[sides[sides != OUTSIDE]]).any(axis=1)
        around &= self.counted.has_counter
        around[door] = False
        means = (slots.of(slot) for slot in range(slots.running - 1, since // SLOT, -1))
        return not around.any() or any(
            each is not None and (each[around] > 0).any() for each in means
        )

    def _too_many(self) -> _Findings:
        counts, doors = self._history.counts, self._venue.doors
        seconds = np.fmax(self._tally.report_intervals, self._history.intervals)
        highest = np.fmax.reduce(counts.reshape(len(counts), 2 * counts.shape[1]), axis=1)
        for door in np.flatnonzero(highest > _SLACK_PEOPLE + 0.1 * seconds).tolist():
            width, rate = doors[door].width, doors[door].service_rate
            limits = [_MOST_PEOPLE_A_METRE_AND_SECOND * (width or 0), 3 * (rate or 0)]
            most = (max(limits) or _MOST_PEOPLE_A_SECOND) * seconds[door] + _SLACK_PEOPLE
            if highest[door] > most:
                time = self._history.times[door, np.nanargmax(counts[door]) // 2]
                reason = (
                    f"At {self._clock(time)} it reported {highest[door]:,.0f} people in "
                    f"{in_words(seconds[door] * SECOND)}, but the door passes at most {most:,.0f}."
                )
                yield door, CounterHealth(CounterStatus.IMPLAUSIBLE, reason)

    def _wrong_way(self) -> _Findings:
        slots = self._history.slots
        forward, backward = (slots.finished.people[:, -2:].sum(axis=1) + slots.people).T
        against = self._venue.wrong_way_arcs[1::2] & (backward >= _ENOUGH_PEOPLE)
        for door in np.flatnonzero(against & (backward > forward)).tolist():
            reason = (
                f"It has lately counted {backward[door]:,.0f} people against a one-way door and "
                f"{forward[door]:,.0f} with it. Its directions look swapped."
            )
            yield door, CounterHealth(CounterStatus.IMPLAUSIBLE, reason)

    def _stuck_by_balance(self) -> _Findings:
        """For a counter with no earlier days to be compared with."""
        for imbalance in self.imbalances:
            if imbalance.persistent or abs(imbalance.bias or 1) < _GROSS_BIAS:
                continue
            doors = self.counted.border(imbalance.zone)
            recent = np.nansum(self._history.counts[doors], axis=(1, 2))
            if len(still := doors[recent == 0]) == 1 and recent.sum() >= _ENOUGH_PEOPLE:
                reason = "It counts nobody while its neighbours are busy. "
                yield (
                    int(still[0]),
                    CounterHealth(CounterStatus.STUCK, reason + imbalance.describe(self.counted)),
                )

    def _out_of_balance(self) -> dict[int, CounterHealth]:
        """A door between two such zones takes the one that most of its people leave, so that the
        zone's bias is the counter's own."""
        blamed: dict[int, Imbalance] = {}
        mainly_backward = self.balance.people.sum(axis=1).argmax(axis=1)
        for imbalance in self.imbalances:
            for door in self.balance.suspects(imbalance).tolist():
                source = self.counted.zones.door_sides[door, mainly_backward[door]]
                if door not in blamed or source == imbalance.zone:
                    blamed[door] = imbalance
        return {
            door: CounterHealth(
                CounterStatus.OUT_OF_BALANCE, each.describe(self.counted), each.bias
            )
            for door, each in blamed.items()
        }

    def _clock(self, time: Millis) -> str:
        return f"{to_datetime(time).astimezone(self._venue.zone_info):%Y-%m-%d %H:%M}"


def _usually_silent(history: FlowHistory, as_of: Millis) -> Flags:
    """Which doors were as silent over the same hours a day or a week ago, and then came back."""
    usual = np.zeros(len(history.times), np.bool_)
    for back in (DAY, 7 * DAY):
        then, last_then = as_of - back, history.last_times - back
        quiet = (history.first_times < last_then) & (then < history.last_times)
        quiet &= (last_then + 2 * SLOT <= then) & (then <= last_then + _LONGEST_USUAL_SILENCE)
        for slot in range(last_then[quiet].min(initial=then) // SLOT, then // SLOT + 1):
            if (means := history.slots.of(slot)) is not None:
                quiet &= np.isnan(means).all(axis=1) | (slot <= last_then // SLOT + 1)
        usual |= quiet
    return usual


def in_words(span: float) -> str:
    """A span of milliseconds, such as "3 hours"."""
    for unit, name in ((DAY, "days"), (HOUR, "hours"), (MINUTE, "minutes")):
        if span >= 2 * unit:
            return f"{span / unit:.0f} {name}"
    return f"{span / SECOND:.0f} s"
