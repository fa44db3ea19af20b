"""The flow model's ledger: it runs the kernel, and changes zones when new counters report."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Indices, Ints, Records, take_rows
from crowdmodel.instants import DAY, NEVER, SECOND, Millis
from crowdmodel.populations.flow.daily import KEPT_DAYS, SAMPLE, SAMPLES_A_DAY, DailyPopulations
from crowdmodel.populations.flow.layout import FlowLayout
from crowdmodel.populations.flow.queues import UNKNOWN_RATE
from crowdmodel.populations.flow.state import State
from crowdmodel.populations.flow.stepping import Output, Reports, advance
from crowdmodel.populations.ledger import Ledger, LedgerTrace, within
from crowdmodel.populations.replay import HeadCounts
from crowdmodel.populations.zones import Zones
from crowdmodel.reports import FlowReports, PopulationReports

_NO_TIMES: Ints = np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowLedger(Ledger):
    """`own` holds each partition's population, and `pooled` each zone's."""

    layout: FlowLayout
    state: State
    daily: DailyPopulations

    @classmethod
    def starting_from(cls, ledger: Ledger) -> FlowLedger:
        """With another ledger's populations, and nothing learnt yet."""
        layout = FlowLayout.of(ledger.zones, ledger.has_counter)
        state = State.empty(layout)
        _populate(state, ledger.zones, ledger.populations, layout, ledger.time)
        fields = {name: getattr(ledger, name) for name in Ledger.__dataclass_fields__}
        fields["own"] = ledger.populations
        return cls(**fields, layout=layout, state=state, daily=DailyPopulations())

    @cached_property
    def populations(self) -> Floats:
        return self.own

    @cached_property
    def shares(self) -> Records:
        counts = np.where(self.recently_counted, self.head_counts.counts, np.nan)
        return self.zones.shares(counts, self.state.partitions["weight"][:-1])

    def queues(self) -> tuple[Floats, Floats]:
        """By partition: its service rate or NaN, and the seconds that it has not moved or 0."""
        rates, stopped = (self.state.partitions[name][:-1] for name in ("rate", "stopped_for"))
        return np.where(np.isnan(rates) & (stopped > 0), UNKNOWN_RATE, rates), stopped

    def uncertainty(self) -> tuple[Floats, Flags]:
        """By partition: the deviation of the counters' error, and whether it is beyond bounding."""
        zones, queues = self.state.zones[self.zones.of], self.state.partitions[:-1]
        error = self.state.venue["distrust"] * np.sqrt(zones["nn"])
        overstayed = zones["overstayers"] > np.maximum(self.own / 2, 3.0)
        only_timed = (queues["is_only_timed"] > 0) & (queues["usual_rate"] == 0)
        is_full = self.pooled >= self.layout.zones["most_people"]
        is_estimate = overstayed | only_timed | is_full[self.zones.of] | (zones["is_assumed"] > 0)
        return error + zones["overstayers"] / 2, is_estimate

    def usable(self, counts: PopulationReports) -> PopulationReports:
        return counts[~(np.isnan(counts.counts) & np.isnan(counts.waits))]

    def advanced(self, flows: FlowReports, counts: PopulationReports, until: Millis) -> FlowLedger:
        return self._run(flows, counts, _NO_TIMES, until)[0]

    def trace(self, flows: FlowReports, counts: PopulationReports, times: Ints) -> LedgerTrace:
        times = np.maximum(times, self.time)
        return self._run(flows, counts, times, int(times.max(initial=self.time)))[1]

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """What it has learnt, with partitions or doors on axis 0 so that a new plan finds them."""
        state, zone_of, today = self.state, self.zones.of, self.daily.today
        samples = np.array(list(today.values()), dtype=np.float32).reshape(-1, len(zone_of))
        return {
            "venue": state.venue,
            "step": np.array(self.layout.step),
            "reports": state.reports,
            "sample_numbers": np.array(list(today), dtype=np.int64),
            "zone_sizes": self.zones.sizes[zone_of],
            "zones": state.zones[zone_of],
            "entries": state.entries[zone_of],
            "partitions": state.partitions[:-1],
            "populations": state.populations.T,
            "samples": samples.T,
            "arcs": state.arcs.reshape(-1, 2),
            "flows": state.flows.T.reshape(-1, 2, len(state.reports)),
        }

    def restored(
        self,
        arrays: Mapping[str, NDArray[Any]],
        partition_rows: Ints,
        door_rows: Ints,
        days: Mapping[int, NDArray[np.float32]],
    ) -> FlowLedger:
        """The inverse of `to_arrays`, given each place's stored row or -1. What a changed plan has
        outdated stays unlearnt."""
        state, zones, stored = self.state.copy(), self.zones, partition_rows >= 0
        alike = stored & (arrays["zone_sizes"][partition_rows] == zones.sizes[zones.of])
        alike &= (zones.total(~alike) == 0)[zones.of]
        _fill(state.zones, zones.of[alike], arrays["zones"][partition_rows[alike]])
        state.entries[zones.of[alike]] = arrays["entries"][partition_rows[alike]]
        _fill(
            state.partitions, np.flatnonzero(stored), arrays["partitions"][partition_rows[stored]]
        )
        doors = np.flatnonzero(door_rows >= 0)
        _fill(state.arcs.reshape(-1, 2), doors, arrays["arcs"][door_rows[doors]])
        if (int(arrays["step"]), len(arrays["reports"])) == (self.layout.step, len(state.reports)):
            state.venue[:], state.reports[:] = arrays["venue"], arrays["reports"]
            state.populations[:] = take_rows(arrays["populations"], partition_rows, 0.0).T
            flows = take_rows(arrays["flows"], door_rows, 0.0)
            state.flows[:] = flows.reshape(-1, len(state.reports)).T
        else:
            for name in ("crossings", "contradictions", "distrust"):
                state.venue[name] = arrays["venue"][name]
        samples = take_rows(arrays["samples"], partition_rows, np.nan).T
        today = dict(zip(arrays["sample_numbers"].tolist(), samples, strict=True))
        kept = {day: each for day, each in days.items() if day >= self.time // DAY - KEPT_DAYS}
        return replace(self, state=state, daily=DailyPopulations(kept, today))

    def _run(
        self, flows: FlowReports, counts: PopulationReports, times: Ints, until: Millis
    ) -> tuple[FlowLedger, LedgerTrace]:
        ledger = self._begun(flows, counts)
        known = HeadCounts._make(array.copy() for array in self.head_counts)
        ledger = replace(ledger, state=self.state.copy(), head_counts=known)
        traces = []
        for time, has_counter in self._counters_by_time(flows.between(until=until)):
            earlier, times = np.split(times, [times.searchsorted(time)])
            ledger, trace = ledger._stepped(flows, counts, earlier, time - 1)
            ledger = ledger._rezoned(has_counter)
            traces.append(trace)
        ledger, trace = ledger._stepped(flows, counts, times, until)
        return ledger, LedgerTrace(*map(np.concatenate, zip(*traces, trace, strict=True)))

    def _stepped(
        self, flows: FlowReports, counts: PopulationReports, times: Ints, until: Millis
    ) -> tuple[FlowLedger, LedgerTrace]:
        """It changes the state in place, so that must be a copy."""
        flows, counts = within(flows, counts, self.time, until)
        start = min(max(self.time, self.first_time), until) if self.first_time != NEVER else until
        emptied = self.zones.venue.emptied_between(max(start, self.time), until)
        # Copies, so that the kernel always meets the same kind of array.
        reports = Reports(
            flow_times=flows.time.copy(),
            doors=flows.place.copy(),
            flows=flows.counts.copy(),
            is_cumulative=~np.isnan(flows.totals[:, 0]) | ~np.isnan(flows.totals[:, 1]),
            count_times=counts.time.copy(),
            partitions=counts.place.copy(),
            counts=counts.counts.copy(),
            waits=counts.waits.copy(),
            emptied=np.array(emptied, dtype=np.int64),
        )
        size = len(self.own)
        samples = min((until - start) // SAMPLE + 2, (KEPT_DAYS + 1) * SAMPLES_A_DAY)
        out = Output(
            np.append(times, until),
            np.empty((len(times) + 1, size)),
            np.empty((len(times) + 1, size)),
            np.full(samples, NEVER),
            np.empty((samples, size), dtype=np.float32),
        )
        advance(self.layout, self.state, self.head_counts, reports, out)
        taken = np.flatnonzero(out.sample_numbers != NEVER)
        daily = self.daily.extended(out.sample_numbers[taken], out.samples[taken], until)
        own = out.populations[-1].copy()
        ledger = replace(self, own=own, pooled=self.zones.total(own), daily=daily, time=until)
        return ledger, LedgerTrace(out.populations[:-1], out.waits[:-1])

    def _rezoned(self, has_counter: Flags) -> FlowLedger:
        """A zone that splits or joins keeps its people, and starts to learn anew."""
        zones = Zones.between_counters(self.zones.venue, has_counter)
        layout = FlowLayout.of(zones, has_counter)
        fresh = State.empty(layout)
        _populate(fresh, zones, self.own, layout, self.time)
        alike = zones.sizes[zones.of] == self.zones.sizes[self.zones.of]
        fresh.zones[zones.of[alike]] = self.state.zones[self.zones.of[alike]]
        fresh.entries[zones.of[alike]] = self.state.entries[self.zones.of[alike]]
        state = self.state._replace(zones=fresh.zones, entries=fresh.entries)
        pooled = zones.total(self.own)
        return replace(
            self, zones=zones, has_counter=has_counter, pooled=pooled, layout=layout, state=state
        )


def _populate(state: State, zones: Zones, people: Floats, layout: FlowLayout, time: Millis) -> None:
    """As if everybody had just entered."""
    pooled = state.zones["people"][:-1] = state.zones["balance"][:-1] = zones.total(people)
    if time != NEVER:
        columns = state.entries.shape[1]
        buckets = time / SECOND * (columns - 1) // layout.zones["longest_stay"]
        state.zones["bucket"][:-1] = buckets
        state.entries[np.arange(zones.count), buckets.astype(np.int64) % columns] = pooled


def _fill(records: Records, rows: Ints | Indices, stored: Records) -> None:
    """By name, so that a field can be added without a new format."""
    for name in stored.dtype.names or ():
        records[name][rows] = stored[name]
