"""Populations from reports: the newest head count plus the net flow since, never below zero."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints, Records
from crowdmodel.instants import DAY, NEVER, Millis
from crowdmodel.populations.replay import RECENT_HEAD_COUNT, HeadCounts, replay
from crowdmodel.populations.zones import Zones, share_out
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue

_SETTLING: Millis = DAY
"""A counter first heard this soon after the venue's first report was there from the start."""


class LedgerTrace(NamedTuple):
    """Both are (times, partitions)."""

    populations: Floats
    waits: Floats
    """Seconds. NaN for what is no queue or is not moving, and on the paper's model."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Ledger:
    """Keeps two accounts side by side, since a zone splits when a new counter first reports.

    `own` is the paper's, in which every door is taken to have a counter. A partition alone in
    its zone reads from it, so a fully counted venue gets the paper's numbers exactly.
    """

    zones: Zones
    has_counter: Flags
    own: Floats
    """By partition."""
    pooled: Floats
    """By zone."""
    head_counts: HeadCounts
    first_time: Millis = NEVER
    time: Millis = NEVER

    @classmethod
    def empty(cls, venue: Venue) -> Ledger:
        has_counter = ~np.isnan(venue.report_intervals)
        zones = Zones.between_counters(venue, has_counter)
        return cls(
            zones=zones,
            has_counter=has_counter,
            own=np.zeros(len(venue.partitions)),
            pooled=np.zeros(zones.count),
            head_counts=HeadCounts.none(len(venue.partitions)),
        )

    @cached_property
    def recently_counted(self) -> Flags:
        times = self.head_counts.times
        return times >= max(self.time - RECENT_HEAD_COUNT, NEVER + 1)

    @cached_property
    def shares(self) -> Records:
        counts = np.where(self.recently_counted, self.head_counts.counts, np.nan)
        return self.zones.shares(counts, self.zones.venue.areas)

    @cached_property
    def populations(self) -> Floats:
        if not self.zones.any_shared:
            return self.own
        return np.ravel(share_out(self.shares, self.pooled[None]))

    def usable(self, counts: PopulationReports) -> PopulationReports:
        """The rows that tell this model anything. The paper's has no use for a measured wait."""
        return counts[~np.isnan(counts.counts)]

    def advanced(self, flows: FlowReports, counts: PopulationReports, until: Millis) -> Ledger:
        """The ledger at `until`, given the reports up to then, merged and within the venue."""
        ledger = self._begun(flows, counts)
        for time, doors in ledger._new_counters(flows):
            before = time - 1
            ledger = ledger._replayed(flows, counts, before)._with_counters(doors, time)
        return ledger._replayed(flows, counts, until)

    def trace(self, flows: FlowReports, counts: PopulationReports, times: Ints) -> LedgerTrace:
        """At each of the ascending times, given later reports as `advanced` takes them."""
        times, ledger = np.maximum(times, self.time), self
        populations = np.empty((len(times), len(self.own)))
        changes = times.searchsorted(self._changes_of_rule(flows, counts, times))
        for rows in filter(len, np.split(np.arange(len(times)), np.unique(changes))):
            first, last = times[rows[[0, -1]]].tolist()
            ledger = ledger.advanced(*within(flows, counts, ledger.time, first), first)
            later = within(flows, counts, first, last)
            zones = ledger.zones if ledger.zones.any_shared else Zones.one_each(self.zones.venue)
            start = ledger.pooled if zones.any_shared else ledger.own
            pooled, _ = replay(zones, start, ledger.head_counts, *later, times[rows])
            populations[rows] = share_out(ledger.shares, pooled) if zones.any_shared else pooled
        return LedgerTrace(populations, np.full_like(populations, np.nan))

    def _changes_of_rule(self, flows: FlowReports, counts: PopulationReports, times: Ints) -> Ints:
        """The times from which zones, their shares or an emptying make a plain replay wrong."""
        changes = [time for time, _ in self._counters_by_time(flows)]
        if len(times):
            changes += self.zones.venue.emptied_between(int(times[0]), int(times[-1]))
        if not self.has_counter.all():
            counted = np.append(self.head_counts.times, counts.time)
            changes += [*counts.time, *(counted + RECENT_HEAD_COUNT + 1)]
        return np.array(changes, dtype=np.int64)

    def _begun(self, flows: FlowReports, counts: PopulationReports) -> Self:
        if self.first_time != NEVER or not (len(flows) or len(counts)):
            return self
        return replace(self, first_time=int(min([*flows.time[:1], *counts.time[:1]])))

    def _counters_by_time(self, flows: FlowReports) -> list[tuple[Millis, Flags]]:
        """Each time at which some doors report for the first time, with the counters by then."""
        unheard = flows[~self.has_counter[flows.place]]
        if not len(unheard):
            return []
        heard_from = np.where(self.has_counter, NEVER, -NEVER)
        np.minimum.at(heard_from, unheard.place, unheard.time)
        times = np.unique(heard_from[unheard.place]).tolist()
        return [(time, heard_from <= time) for time in times]

    def _new_counters(self, flows: FlowReports) -> list[tuple[Millis, Flags]]:
        if changes := self._counters_by_time(flows):
            last_time, finally_ = changes[-1]
            if self._is_settling(last_time) and not self._zones_with(finally_).any_shared:
                # Only `own` will be read, so the zones along the way do not matter.
                return [(changes[0][0], finally_)]
        return changes

    def _with_counters(self, has_counter: Flags, time: Millis) -> Ledger:
        own = people = self.populations
        if self._is_settling(time):
            # People are where the counters last saw them, until the new counter says otherwise.
            own = self.own
            seen = self.zones.total(own)[self.zones.of]
            people = np.divide(
                own * self.pooled[self.zones.of], seen, out=people.copy(), where=seen > 0
            )
        zones = self._zones_with(has_counter)
        pooled = zones.total(np.where(zones.shared, people, own))
        return replace(self, zones=zones, has_counter=has_counter, own=own, pooled=pooled)

    def _replayed(self, flows: FlowReports, counts: PopulationReports, until: Millis) -> Ledger:
        venue, own, pooled, known = self.zones.venue, self.own, self.pooled, self.head_counts
        flows_after = counts_after = self.time
        if emptied := venue.emptied_between(max(self.time, until - 2 * DAY), until):
            flows_after, counts_after = emptied[-1], emptied[-1] - 1
            own, pooled = np.zeros_like(own), np.zeros_like(pooled)
            known = known.outdated(counts.between(self.time, counts_after).place)
        reports = flows.between(flows_after, until), counts.between(counts_after, until)
        end = np.array([until], dtype=np.int64)
        (own,), head_counts = replay(Zones.one_each(venue), own, known, *reports, end)
        if self.zones.any_shared:
            (pooled,), _ = replay(self.zones, pooled, known, *reports, end)
        else:
            pooled = self.zones.total(own)
        return replace(self, own=own, pooled=pooled, head_counts=head_counts, time=until)

    def _is_settling(self, time: Millis) -> bool:
        return time - self.first_time <= _SETTLING

    def _zones_with(self, has_counter: Flags) -> Zones:
        return Zones.between_counters(self.zones.venue, has_counter)


def within(
    flows: FlowReports, counts: PopulationReports, after: Millis, until: Millis
) -> tuple[FlowReports, PopulationReports]:
    """Of reports in order of time, those later than `after`, up to and with `until`."""
    return (
        flows[slice(*flows.time.searchsorted((after, until), side="right"))],
        counts[slice(*counts.time.searchsorted((after, until), side="right"))],
    )
