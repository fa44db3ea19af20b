"""What a venue's reports said earlier. Only the span asked about is read from the store."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from crowdmodel.crowd import Crowd
from crowdmodel.instants import MINUTE, Millis
from crowdmodel.populations.evidence import Basis, bases_of
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.samples import Period, PeriodSummary
from crowdmodel.venue.plan import Model
from graphql_api import limits
from graphql_api.live.snapshot import Snapshot
from graphql_api.live.store_access import StoreAccess
from graphstore import StoreUnavailableError

_Reports = TypeVar("_Reports", FlowReports, PopulationReports)

_MOST_PLACES_READ_SINGLY = 40
_MOST_HINDSIGHT_TIMES = 720
_QUARTER_HOUR: Millis = 15 * MINUTE


class Trace(NamedTuple):
    """One partition's figures at some times."""

    people: list[float]
    waits: list[float]
    """Seconds, or NaN where there is no queue or it is not moving."""
    known: list[bool]


class Past:
    """For one operation, whose reads of the store it counts."""

    def __init__(self, snapshot: Snapshot, access: StoreAccess, reads: limits.Budget) -> None:
        self._snapshot, self._access, self._reads = snapshot, access, reads
        self._venue = snapshot.plan.venue

    def crowd(self, as_of: Millis, start: Millis, end: Millis) -> Crowd:
        """As known at `as_of`, for questions about `start` to `end`."""
        tally, snapshot = self._tally(as_of), self._snapshot
        if start < tally.time:
            span = (start, min(end, tally.time))
            return snapshot.crowds.get_or_make(
                (tally.time, *span), lambda: self._with_hindsight(tally, *span)
            )
        if tally is snapshot.state.tally:
            return snapshot.crowd
        return snapshot.crowds.get_or_make((tally.time,), lambda: snapshot.crowd_of(tally))

    def series(self, partition: int, times: Sequence[Millis]) -> Trace:
        """The partition's figures at each of the ascending times."""
        if not times:
            return Trace([], [], [])
        tally = self._tally(times[0])
        flows, head_counts = self._reports(times[0], times[-1], *self._bearing_on(partition, tally))

        def is_known_at(time: Millis) -> bool:
            then = tally.advanced(flows.between(until=time), head_counts.between(until=time))
            return bool(bases_of(then)[partition] != Basis.UNKNOWN)

        unknown = 0 if is_known_at(times[0]) else bisect_left(times, True, key=is_known_at)
        people, waits = tally.trace_with_waits(flows, head_counts, times)
        known = [step >= unknown for step in range(len(times))]
        return Trace(people[:, partition].tolist(), waits[:, partition].tolist(), known)

    def summaries(
        self, partition: str, start: Millis, end: Millis, period: Period
    ) -> list[PeriodSummary]:
        limits.SUMMARIES.check((end - start) / _QUARTER_HOUR)
        self._reads.spend(1)
        with self._access.store() as store:
            return store.population_history(self._venue.id, partition, start, end, period)

    def flows(self, door: str, first: Millis, last: Millis) -> FlowReports:
        self._snapshot.plan.visible.door_index(door)
        self._reads.spend(1)
        with self._access.store() as store:
            chunks = store.flows(self._venue.id, first - 1, last, door=door)
            return FlowReports.joined(_counted(chunks, limits.Budget(limits.HISTORY)))

    def _tally(self, as_of: Millis) -> Tally:
        state = self._snapshot.state
        if as_of >= state.tally.time:
            return state.tally
        for until, tally in self._snapshot.replays.items():
            if tally.time <= as_of <= until:
                return tally
        if recent := state.tally_at(as_of):
            # Where a counter's clock runs ahead, every question about now comes this way.
            return self._snapshot.replays.put(state.next_report_after(as_of) - 1, recent)
        return self._snapshot.replays.put(as_of, self._replayed(as_of))

    def _replayed(self, as_of: Millis) -> Tally:
        self._reads.spend(1)
        with self._access.store() as store:
            tally = store.tally_at(self._venue.id, as_of)
        if tally.venue is not self._venue and tally.venue != self._venue:
            raise StoreUnavailableError("the floor plan was replaced during the request")
        return tally

    def _with_hindsight(self, tally: Tally, start: Millis, end: Millis) -> Crowd:
        """A crowd that knows the true populations from `start` to `end`."""
        earlier = self._tally(start)
        flows, head_counts = self._reports(start, end)
        times = np.unique(np.r_[start, flows.time, head_counts.time])
        times = times[:: 1 + len(times) // _MOST_HINDSIGHT_TIMES]
        populations = np.array(list(earlier.trace(flows, head_counts, times.tolist())))
        return self._snapshot.crowd_of(tally, past=(times, populations))

    def _bearing_on(self, partition: int, tally: Tally) -> tuple[list[str] | None, ...]:
        """The doors and partitions whose later reports can change it. None stands for all.

        On the flow model that is all, since a correction in one place moves people in others.
        """
        ledger, latest = tally.ledger, self._snapshot.state.tally.ledger
        same_zones = np.array_equal(ledger.has_counter, latest.has_counter)
        if self._venue.model is Model.PAPER and same_zones:
            zone = ledger.zones.of[partition]
            doors = np.flatnonzero((ledger.zones.door_sides == zone).any(axis=1))
            members = np.flatnonzero(ledger.zones.of == zone)
            if len(doors) + len(members) <= _MOST_PLACES_READ_SINGLY:
                door_ids, partition_ids = self._venue.door_ids, self._venue.partition_ids
                return [door_ids[each] for each in doors], [partition_ids[each] for each in members]
        return None, None

    def _reports(
        self,
        after: Millis,
        until: Millis,
        doors: Sequence[str] | None = None,
        partitions: Sequence[str] | None = None,
    ) -> tuple[FlowReports, PopulationReports]:
        if until <= after:
            return FlowReports.none(), PopulationReports.none()
        self._reads.spend(1)
        span, budget = (self._venue.id, after, until), limits.Budget(limits.TRACED)
        with self._access.store() as store:
            flows = (store.flows(*span, door=id_) for id_ in _or_all(doors))
            counts = (store.head_counts(*span, partition=id_) for id_ in _or_all(partitions))
            return (
                FlowReports.joined(_counted(chain.from_iterable(flows), budget)),
                PopulationReports.joined(_counted(chain.from_iterable(counts), budget)),
            )


def _or_all(ids: Sequence[str] | None) -> Sequence[str | None]:
    return [None] if ids is None else ids


def _counted(chunks: Iterable[_Reports], budget: limits.Budget) -> Iterator[_Reports]:
    for chunk in chunks:
        budget.spend(len(chunk))
        yield chunk
