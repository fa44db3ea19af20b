"""The store: one logic over either database."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Self

from crowdmodel.instants import NEVER, Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore import plans
from graphstore.access import VenueAccess
from graphstore.batch import Batch
from graphstore.catching_up import catch_up, read_plan, read_tally, require_head
from graphstore.database import FOREVER, Database, Reports, Transaction
from graphstore.errors import LongWriteError, no_venue
from graphstore.large_loads import ALWAYS_WHOLE, write_in_parts
from graphstore.merging import admitted
from graphstore.pruning import prune_some
from graphstore.reading import Reader
from graphstore.state import Receipt, VenueState, VenueSummary
from graphstore.writing import Progress, no_progress, write_reports


class Store:
    """Venues with their reports and closures. Safe for any number of threads and processes.

    Every write is durable when it returns, and safe to repeat. It is whole or not at all, unless
    the database cannot hold it in one transaction: see `large_loads`.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._access = VenueAccess(database)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def description(self) -> str:
        return self._database.description

    def close(self) -> None:
        self._database.close()

    def ping(self) -> None:
        """Raise unless the store answers, and is of a known format."""
        self._database.heads()

    def venues(self) -> list[VenueSummary]:
        """One small read, fit for polling."""
        heads = {head.id: head for head in self._database.heads() if not head.removed}
        self._access.forget_all_but(heads)
        return sorted(
            VenueSummary(h.id, h.name, h.version, h.data_time, h.partitions, h.doors)
            for h in heads.values()
        )

    def venue(self, venue_id: str) -> Venue:
        """The plan alone."""
        return self._access.read(venue_id, lambda tx, _: read_plan(tx, require_head(tx, venue_id)))

    def save_venue(self, venue: Venue) -> None:
        """Create it, or replace its plan and keep the reports of the places that remain."""

        def save(tx: Transaction) -> VenueState | None:
            if not (head := tx.head()):
                return plans.create(tx, venue)
            if head.removed:
                tx.erase_some()
                return None
            old = catch_up(tx, head, self._access.known(venue.id), locked=True)
            return plans.replace_plan(tx, old, venue)

        while not (state := self._access.run(venue.id, save, write=True)):
            pass  # An interrupted removal is finished first.
        self._access.remember(state)

    def remove_venue(self, venue_id: str) -> None:
        """The venue is gone at once; its reports follow in as many transactions as they need."""

        def mark(tx: Transaction) -> None:
            if not (head := tx.head()):
                raise no_venue(venue_id)
            tx.save_head(replace(head.next(), removed=True))

        def erase(tx: Transaction) -> bool:
            head = tx.head()
            return (head is not None and not head.removed) or tx.erase_some()

        self._access.run(venue_id, mark, write=True)
        while not self._access.run(venue_id, erase, write=True):
            pass

    def follow(self, venue_id: str) -> VenueState:
        """The present state. Only what changed since the last call, or write, is read."""
        known = self._access.known(venue_id)
        state = self._access.read(
            venue_id,
            lambda tx, locked: catch_up(tx, require_head(tx, venue_id), known, locked=locked),
        )
        return self._access.remember(state, instead_of=known)

    def tally_at(self, venue_id: str, as_of: Millis) -> Tally:
        """What the reports stamped up to a time amount to."""
        known = self.follow(venue_id)

        def read(tx: Transaction, locked: bool) -> Tally:
            state = catch_up(tx, require_head(tx, venue_id), known, locked=locked)
            return read_tally(tx, state, as_of)

        return known.tally_at(as_of) or self._access.read(venue_id, read)

    def flows(
        self,
        venue_id: str,
        after: Millis = NEVER,
        until: Millis = FOREVER,
        *,
        door: str | None = None,
    ) -> Iterator[FlowReports]:
        """The reports later than `after`, up to and with `until`, in chunks in order of time."""
        venue = self.follow(venue_id).venue
        if door is not None:
            venue.door_index(door)
        return self._chunks(FlowReports, venue, after, until, door)

    def head_counts(
        self,
        venue_id: str,
        after: Millis = NEVER,
        until: Millis = FOREVER,
        *,
        partition: str | None = None,
    ) -> Iterator[PopulationReports]:
        """Like `flows`."""
        venue = self.follow(venue_id).venue
        if partition is not None:
            venue.partition_index(partition)
        return self._chunks(PopulationReports, venue, after, until, partition)

    def add_flows(
        self,
        venue_id: str,
        reports: FlowReports | Iterable[FlowReports],
        *,
        progress: Progress = no_progress,
    ) -> Receipt:
        flows = reports if isinstance(reports, FlowReports) else FlowReports.joined(reports)
        return self.add_reports(venue_id, flows, PopulationReports.none(), progress=progress)

    def add_populations(
        self,
        venue_id: str,
        reports: PopulationReports | Iterable[PopulationReports],
        *,
        progress: Progress = no_progress,
    ) -> Receipt:
        if not isinstance(reports, PopulationReports):
            reports = PopulationReports.joined(reports)
        return self.add_reports(venue_id, FlowReports.none(), reports, progress=progress)

    def add_reports(
        self,
        venue_id: str,
        flows: FlowReports,
        head_counts: PopulationReports,
        *,
        progress: Progress = no_progress,
        quick: bool = False,
    ) -> Receipt:
        """A figure replaces that of the same place and time. Totals become counts here."""

        def write(flows: FlowReports, counts: PopulationReports, progress: Progress) -> int:
            return self._access.write(
                venue_id, lambda tx, state: write_reports(tx, state, flows, counts, progress)
            )

        given = len(flows) + len(head_counts)
        if quick and given > ALWAYS_WHOLE:
            raise LongWriteError(f"{given:,} reports take long to store")
        if given <= ALWAYS_WHOLE or given <= (most := self._database.most_reports()):
            return Receipt(given, write(flows, head_counts, progress))
        state = self.follow(venue_id)
        load = Batch(admitted(state, flows), admitted(state, head_counts))
        return Receipt(given, write_in_parts(load, most, write, progress))

    def add_closure(self, venue_id: str, closure: Closure) -> None:
        """It replaces an added closure of the same id."""
        self._access.write(
            venue_id, lambda tx, state: (plans.add_closure(tx, state, closure), None)
        )

    def remove_closure(self, venue_id: str, closure_id: str) -> Closure:
        """Whether it was added or came with the venue's file."""
        return self._access.write(venue_id, partial(plans.remove_closure, closure_id=closure_id))

    def add_events(self, venue_id: str, events: Iterable[Event]) -> Receipt:
        """Each replaces the stored event of its id, which is how one is moved."""
        given = list(events)

        def add(tx: Transaction, state: VenueState) -> tuple[VenueState, int]:
            news = state.event_pages.news_among(given, state.venue)
            return plans.change_events(tx, state, news), len(news)

        return Receipt(len(given), self._access.write(venue_id, add))

    def remove_event(self, venue_id: str, event_id: str) -> Event:
        """Gives the event as it was."""

        def remove(tx: Transaction, state: VenueState) -> tuple[VenueState, Event]:
            event = state.event(event_id)
            return plans.change_events(tx, state, removed_ids=[event_id]), event

        return self._access.write(venue_id, remove)

    def prune(self, venue_id: str, until: Millis) -> int:
        """Drop the reports stamped up to a time, in short transactions. Gives their number."""
        dropped = 0
        while (rows := self._access.write(venue_id, partial(prune_some, until=until))) is not None:
            dropped += rows
        return dropped

    def _chunks(
        self, kind: type[Reports], venue: Venue, after: Millis, until: Millis, place: str | None
    ) -> Iterator[Reports]:
        def read(tx: Transaction) -> tuple[Reports, Millis]:
            return Reader(tx, venue).chunk(kind, after, until, place)

        while after < until:
            reports, after = self._access.run(venue.id, read, write=False)
            if len(reports):
                yield reports
