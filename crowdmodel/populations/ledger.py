"""Populations from reports: the newest head count plus the net flow since, never below zero."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crowdmodel.arrays import Flags, Floats, Records
from crowdmodel.instants import DAY, MINUTE, NEVER, Millis
from crowdmodel.populations.replay import HeadCounts, replay
from crowdmodel.populations.zones import Zones, share_out
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue

RECENT_HEAD_COUNT: Millis = 15 * MINUTE
"""For this long a partition's own head count overrides its share of a zone."""

_SETTLING: Millis = DAY
"""A counter first heard this soon after the venue's first report was there from the start."""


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
        return self.zones.shares(np.where(self.recently_counted, self.head_counts.counts, np.nan))

    @cached_property
    def populations(self) -> Floats:
        if not self.zones.any_shared:
            return self.own
        return share_out(self.shares, self.pooled[self.zones.of])

    def advanced(self, flows: FlowReports, counts: PopulationReports, until: Millis) -> Ledger:
        """The ledger at `until`, given the reports up to then, merged and within the venue."""
        ledger = self
        if self.first_time == NEVER and (len(flows) or len(counts)):
            ledger = replace(self, first_time=int(min([*flows.time[:1], *counts.time[:1]])))
        for time, doors in ledger._new_counters(flows):
            before = time - 1
            ledger = ledger._replayed(flows, counts, before)._with_counters(doors, time)
        return ledger._replayed(flows, counts, until)

    def _new_counters(self, flows: FlowReports) -> list[tuple[Millis, Flags]]:
        """Each time at which some doors report for the first time, with the counters by then."""
        unheard = flows[~self.has_counter[flows.place]]
        if not len(unheard):
            return []
        heard_from = np.where(self.has_counter, NEVER, -NEVER)
        np.minimum.at(heard_from, unheard.place, unheard.time)
        times = np.unique(heard_from[unheard.place]).tolist()
        finally_ = heard_from <= times[-1]
        if self._is_settling(times[-1]) and not self._zones_with(finally_).any_shared:
            # Only `own` will be read, so the zones along the way do not matter.
            return [(times[0], finally_)]
        return [(time, heard_from <= time) for time in times]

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
        own, head_counts = replay(Zones.one_each(venue), own, known, *reports, RECENT_HEAD_COUNT)
        if self.zones.any_shared:
            pooled, _ = replay(self.zones, pooled, known, *reports, RECENT_HEAD_COUNT)
        else:
            pooled = self.zones.total(own)
        return replace(self, own=own, pooled=pooled, head_counts=head_counts, time=until)

    def _is_settling(self, time: Millis) -> bool:
        return time - self.first_time <= _SETTLING

    def _zones_with(self, has_counter: Flags) -> Zones:
        return Zones.between_counters(self.zones.venue, has_counter)
