"""The store: one logic over either database."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Self

from crowdmodel.crowd import Crowd
from crowdmodel.instants import NEVER, Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.reports.samples import Period, PeriodSummary, PopulationSamples
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore.access import KnownStates, VenueAccess, pause
from graphstore.catching_up import read_plan
from graphstore.database import Database, Records, Transaction
from graphstore.errors import no_venue, retrying
from graphstore.events import as_stored
from graphstore.head import FOREVER, Head
from graphstore.history.reading import Reader
from graphstore.outlook import Outlook
from graphstore.past import read_tally
from graphstore.state import Receipt, VenueState, VenueSummary
from graphstore.writing import adding, backlog, plans, pruning
from graphstore.writing.events import change_events
from graphstore.writing.reports import Progress, no_progress


class Store:
    """Venues with their reports, closures and events. Safe for any threads and processes.

    Every write is durable when it returns, safe to repeat, and whole or not at all. None holds up
    another writer for more than a moment, however long it takes itself.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._known = KnownStates()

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
        self._known.forget_all_but(heads)
        return sorted(
            VenueSummary(h.id, h.name, h.version, h.data_time, h.partitions, h.doors)
            for h in heads.values()
        )

    def venue(self, venue_id: str) -> Venue:
        """The plan alone."""
        access = self._access(venue_id)
        return access.read(lambda tx: read_plan(tx, access.head_in(tx)))

    def save_venue(self, venue: Venue) -> None:
        """Create it, or replace its plan and keep the reports of the places that remain."""
        access = self._access(venue.id).patient()

        def create(tx: Transaction) -> VenueState | Head:
            if head := tx.head():
                if head.removed:
                    tx.erase_some()
                return head
            return plans.create(tx, venue)

        while isinstance(found := access.locked(create), Head) and found.removed:
            pause()  # An interrupted removal is finished first.
        if isinstance(found, VenueState):
            self._known.remember(found)
            return

        def replace_plan() -> None:
            backlog.finish_rows(access)
            plans.replace_plan(access, venue)

        retrying(venue.id, replace_plan)
        backlog.after_commit(access)

    def remove_venue(self, venue_id: str) -> None:
        """The venue is gone at once; its reports follow in as many transactions as they need."""
        access = self._access(venue_id).patient()

        def mark(tx: Transaction) -> None:
            if not (head := tx.head()):
                raise no_venue(venue_id)
            tx.save_head(replace(head.next(), removed=True))

        def erase(tx: Transaction) -> bool:
            head = tx.head()
            return (head is not None and not head.removed) or tx.erase_some()

        access.locked(mark)
        while not access.locked(erase):
            pause()

    def follow(self, venue_id: str) -> VenueState:
        """The present state. Only what changed since the last call, or write, is read."""
        return self._access(venue_id).follow()

    def tally_at(self, venue_id: str, as_of: Millis) -> Tally:
        """What the reports stamped up to a time amount to."""
        return retrying(venue_id, partial(read_tally, self._access(venue_id), as_of))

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
        return self._chunks(Reader.reports, FlowReports, venue, after, until, door)

    def head_counts(
        self,
        venue_id: str,
        after: Millis = NEVER,
        until: Millis = FOREVER,
        *,
        partition: str | None = None,
    ) -> Iterator[PopulationReports]:
        """Like `flows`."""
        venue = self._venue_with(venue_id, partition)
        return self._chunks(Reader.reports, PopulationReports, venue, after, until, partition)

    def samples(
        self,
        venue_id: str,
        after: Millis = NEVER,
        until: Millis = FOREVER,
        *,
        partition: str | None = None,
    ) -> Iterator[PopulationSamples]:
        """Like `flows`, by the start of their quarter hour. Pruning leaves them."""
        venue = self._venue_with(venue_id, partition)
        return self._chunks(Reader.chunk, PopulationSamples, venue, after, until, partition)

    def population_history(
        self, venue_id: str, partition_id: str, start: Millis, end: Millis, period: Period
    ) -> list[PeriodSummary]:
        """Each period that has a sample and lies at least in part from `start` to before `end`."""
        zone = self._venue_with(venue_id, partition_id).zone_info
        if end <= start:
            return []
        after, until = period.around(start, zone)[0] - 1, period.around(end - 1, zone)[1] - 1
        samples = self.samples(venue_id, after, until, partition=partition_id)
        return list(PopulationSamples.joined(samples).summaries(period, zone))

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
        """A figure replaces that of the same place and time. Totals become counts here.

        With `quick`, reports that would take long raise a `LongWriteError` instead.
        """
        changed = adding.add_reports(self._access(venue_id), flows, head_counts, progress, quick)
        return Receipt(len(flows) + len(head_counts), changed)

    def add_closure(self, venue_id: str, closure: Closure) -> None:
        """It replaces an added closure of the same id."""
        self._access(venue_id).write(
            lambda tx, state: (plans.add_closure(tx, state, closure), None)
        )

    def remove_closure(self, venue_id: str, closure_id: str) -> Closure:
        """Whether it was added or came with the venue's file."""
        return self._access(venue_id).write(partial(plans.remove_closure, closure_id=closure_id))

    def add_events(self, venue_id: str, events: Iterable[Event]) -> Receipt:
        """Each replaces the stored event of its id, which is how one is moved."""
        access, given = self._access(venue_id), list(events)
        checked = as_stored(given, access.follow().venue)

        def add(tx: Transaction, state: VenueState) -> tuple[VenueState, int]:
            for partition in {event.partition for event in checked}:
                state.venue.partition_index(partition)  # The plan may have changed meanwhile.
            news = state.event_pages.news_among(checked)
            return change_events(tx, state, news), len(news)

        changed = access.write(add)
        if access.follow().head.backlog.unshown_events:
            backlog.after_commit(access.patient())
        return Receipt(len(given), changed)

    def remove_event(self, venue_id: str, event_id: str) -> Event:
        """Gives the event as it was."""

        def remove(tx: Transaction, state: VenueState) -> tuple[VenueState, Event]:
            event = state.event(event_id)
            return change_events(tx, state, removed_ids=[event_id]), event

        return self._access(venue_id).write(remove)

    def prune(self, venue_id: str, until: Millis) -> int:
        """Drop the reports stamped up to a time, and keep their samples. Gives their number."""
        access = self._access(venue_id).patient()
        erased: list[int] = []

        def attempt() -> None:
            erased.extend(turn.erased for turn in backlog.turns(access))
            pruning.close_past(access, until)

        retrying(venue_id, attempt)
        return sum(erased) + sum(turn.erased for turn in backlog.turns(access))

    def show_outlook(self, crowd: Crowd) -> None:
        """Put a crowd's forecast, service rates and counter health into the analysts' graph."""
        if self._database.has_graph and crowd.data_time != NEVER:
            access, outlook = self._access(crowd.venue.id), Outlook.of(crowd)

            def show(tx: Transaction) -> None:
                access.head_in(tx)
                tx.show_outlook(outlook)

            access.locked(show)

    def backlogs(self) -> dict[str, tuple[str, ...]]:
        """What earlier writes have left to do, in words, for each venue that has such work."""
        heads = sorted(self._database.heads(), key=attrgetter("id"))
        return {h.id: left for h in heads if not h.removed and (left := backlog.describe(h))}

    def finish_backlog(self, venue_id: str) -> None:
        """Do at once what later writes would otherwise do bit by bit."""
        for _ in backlog.turns(self._access(venue_id).patient()):
            pass

    def _access(self, venue_id: str) -> VenueAccess:
        return VenueAccess(self._database, self._known, venue_id)

    def _venue_with(self, venue_id: str, partition: str | None) -> Venue:
        venue = self.follow(venue_id).venue
        if partition is not None:
            venue.partition_index(partition)
        return venue

    def _chunks(
        self,
        read: Callable[[Reader, type[Records], Millis, Millis, str | None], tuple[Records, Millis]],
        kind: type[Records],
        venue: Venue,
        after: Millis,
        until: Millis,
        place: str | None,
    ) -> Iterator[Records]:
        def chunk(reader: Reader) -> tuple[Records, Millis]:
            return read(reader, kind, after, until, place)

        while after < until:
            records, after = self._access(venue.id).reading(venue, chunk)
            if len(records):
                yield records
