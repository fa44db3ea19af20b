"""Writes to the store, and shows each write in the snapshots before it returns."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime

from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.venue.plan import Closure
from graphql_api.live.siblings import Siblings
from graphql_api.live.venues import Venues
from graphql_api.metrics import Metrics
from graphstore import Store, StoreUnavailableError


class Writer:
    def __init__(self, venues: Venues, siblings: Siblings | None, metrics: Metrics) -> None:
        self._venues, self._siblings, self._metrics = venues, siblings, metrics

    def add_flows(self, venue_id: str, reports: FlowReports) -> None:
        with self._writing(venue_id) as store:
            store.add_flows(venue_id, reports)
        self._metrics.reports.labels(venue_id, "flow").inc(len(reports))

    def add_populations(self, venue_id: str, reports: PopulationReports) -> None:
        with self._writing(venue_id) as store:
            store.add_populations(venue_id, reports)
        self._metrics.reports.labels(venue_id, "population").inc(len(reports))

    def add_closure(self, venue_id: str, closure: Closure) -> None:
        with self._writing(venue_id) as store:
            store.add_closure(venue_id, closure)

    def remove_closure(self, venue_id: str, closure_id: str) -> None:
        with self._writing(venue_id) as store:
            store.remove_closure(venue_id, closure_id)

    def add_events(self, venue_id: str, events: list[Event]) -> None:
        with self._writing(venue_id) as store:
            store.add_events(venue_id, events)

    def move_event(
        self, venue_id: str, event_id: str, time: datetime | None, partition: str | None
    ) -> Event:
        """`None` leaves the time or the partition as it is."""
        with self._writing(venue_id) as store:
            event = store.follow(venue_id).event(event_id)
            moved = replace(
                event,
                time=time or event.time,
                partition=event.partition if partition is None else partition,
            )
            store.add_events(venue_id, [moved])
        return moved

    def remove_event(self, venue_id: str, event_id: str) -> None:
        with self._writing(venue_id) as store:
            store.remove_event(venue_id, event_id)

    def remove_venue(self, venue_id: str) -> None:
        with self._writing(venue_id) as store:
            store.remove_venue(venue_id)

    @contextmanager
    def _writing(self, venue_id: str) -> Iterator[Store]:
        with self._venues.access.store() as store:
            yield store
        # The write is durable, so it is acknowledged even if the store fails right after.
        with suppress(StoreUnavailableError):
            self._venues.refresh(venue_id)
        if self._siblings:
            self._siblings.wait_until_they_see(venue_id)
