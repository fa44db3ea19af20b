"""The SQL. Only the names of our own tables and columns are ever formatted into it."""

import sqlite3
from collections.abc import Iterator, Sequence
from itertools import chain, islice, repeat
from typing import Any

from crowdmodel.instants import Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.reports.samples import PopulationSamples
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore.columns import figures_of, from_columns, places_of
from graphstore.database import ROWS_A_STATEMENT, BlobKind, Records, Reports, Span
from graphstore.head import Head
from graphstore.outlook import Outlook

_TABLES = {
    FlowReports: "flow_reports",
    PopulationReports: "population_reports",
    PopulationSamples: "population_samples",
}
_BLOBS = "blobs WHERE venue = :venue AND kind = :kind AND key > :after AND key <= :until"
_IN_RANGE = "time > :after AND time <= :until"
_BLOBS_AN_ERASURE = 10


class SqliteTransaction:
    """Every statement is given the venue's id as `:venue`."""

    is_isolated = True
    rows_a_turn = 20_000

    def __init__(self, connection: sqlite3.Connection, venue_id: str) -> None:
        self._connection = connection
        self._venue_id = venue_id

    def head(self) -> Head | None:
        row = self._run("SELECT head FROM venues WHERE venue = :venue").fetchone()
        return Head.from_json(self._venue_id, row[0]) if row else None

    def claim(self) -> None:
        """The whole file is ours, or it would not have opened."""

    def save_head(self, head: Head) -> None:
        self._run("REPLACE INTO venues VALUES (:venue, :head)", head=head.to_json())

    def blobs(
        self, kind: BlobKind, after: int, until: int, limit: int, *, lowest: bool = False
    ) -> dict[int, bytes]:
        order = "ASC" if lowest else "DESC"
        query = f"SELECT key, data FROM {_BLOBS} ORDER BY key {order} LIMIT :limit"
        return dict(self._run(query, kind=kind, after=after, until=until, limit=limit).fetchall())

    def put_blob(self, kind: BlobKind, key: int, data: bytes) -> None:
        query = "REPLACE INTO blobs VALUES (:venue, :kind, :key, :data)"
        self._run(query, kind=kind, key=key, data=data)

    def delete_blobs(self, kind: BlobKind, after: int, until: int) -> None:
        self._run(f"DELETE FROM {_BLOBS}", kind=kind, after=after, until=until)

    def records(
        self, kind: type[Records], after: Millis, until: Millis, limit: int, place: str | None
    ) -> Records:
        rows = _by_time(kind) if place is None else _by_place(kind)
        query = f"SELECT {_columns(kind)} FROM {rows} AND {_IN_RANGE} ORDER BY time LIMIT :limit"
        return _records(kind, self._run(query, after=after, until=until, limit=limit, place=place))

    def reports_like(self, reports: Reports) -> Reports:
        kind = type(reports)
        query = f"""SELECT {_columns(kind)} FROM {_by_time(kind)}
                    AND time = :time AND {kind.KIND} = :place"""
        keys = zip(reports.time.tolist(), places_of(reports), strict=True)
        found = (self._run(query, time=time, place=place) for time, place in keys)
        return _records(kind, chain.from_iterable(found))

    def readings_around(self, direction: int, spans: Sequence[Span], count: int) -> FlowReports:
        readings = f"""SELECT {_columns(FlowReports)} FROM {_by_place(FlowReports)}
                       AND {FlowReports.COLUMNS[2 + direction]} IS NOT NULL"""
        query = f"""
            SELECT * FROM ({readings} AND time < :first ORDER BY time DESC LIMIT :count)
            UNION ALL {readings} AND time BETWEEN :first AND :last
            UNION ALL SELECT * FROM ({readings} AND time > :last ORDER BY time LIMIT :count)"""
        found = (
            self._run(query, place=door, first=first, last=last, count=count)
            for door, first, last in spans
        )
        return _records(FlowReports, chain.from_iterable(found))

    def insert(self, records: Records) -> None:
        if len(records):
            kind = type(records)
            columns = [places_of(records), records.time.tolist(), *figures_of(records)]
            values = ", ?" * len(columns)
            query = f"REPLACE INTO {_TABLES[kind]} (venue, {_columns(kind)}) VALUES (?{values})"
            self._connection.executemany(query, zip(repeat(self._venue_id), *columns))

    update = insert

    def delete_between(self, kind: type[Records], after: Millis, until: Millis) -> None:
        self._run(f"DELETE FROM {_by_time(kind)} AND {_IN_RANGE}", after=after, until=until)

    def delete_some_of(self, kind: type[Records], places: Sequence[str]) -> bool:
        # A place's rows lie on as many pages as they are, so they take longer than a span's.
        left = most = self.rows_a_turn // 4
        for place in places:
            if (left := left - self._delete_first(_by_place(kind), left, place=place)) <= 0:
                break
        return left < most

    def erase_some(self) -> bool:
        for table in _TABLES.values():
            if self._delete_first(f"{table} WHERE venue = :venue", self.rows_a_turn):
                return False
        blobs = f"SELECT rowid FROM blobs WHERE venue = :venue LIMIT {_BLOBS_AN_ERASURE}"
        if self._run(f"DELETE FROM blobs WHERE rowid IN ({blobs})").rowcount:
            return False
        self._run("DELETE FROM venues WHERE venue = :venue")
        return True

    def show_plan(self, venue: Venue) -> None:
        """Analysts use Neo4j, so the file keeps no graph for them."""

    def hide_partitions(self, partition_ids: Sequence[str]) -> None:
        """As `show_plan`."""

    def show_closures(self, closures: Sequence[Closure]) -> None:
        """As `show_plan`."""

    def show_events(self, events: Sequence[Event], removed_ids: Sequence[str]) -> None:
        """As `show_plan`."""

    def show_present(self, tally: Tally, shown: Tally | None) -> None:
        """As `show_plan`."""

    def show_outlook(self, outlook: Outlook) -> None:
        """As `show_plan`."""

    def _delete_first(self, rows: str, limit: int, **values: object) -> int:
        last = f"SELECT max(time) FROM (SELECT time FROM {rows} ORDER BY time LIMIT :limit)"
        return self._run(f"DELETE FROM {rows} AND time <= ({last})", limit=limit, **values).rowcount

    def _run(self, query: str, /, **values: object) -> sqlite3.Cursor:
        return self._connection.execute(query, {"venue": self._venue_id, **values})


def _columns(kind: type[FlowReports | PopulationReports | PopulationSamples]) -> str:
    return ", ".join([kind.KIND, "time", *kind.COLUMNS])


def _by_time(kind: type[Records]) -> str:
    return f"{_TABLES[kind]} WHERE venue = :venue"


def _by_place(kind: type[Records]) -> str:
    table = _TABLES[kind]
    return f"{table} INDEXED BY {table}_by_place WHERE venue = :venue AND {kind.KIND} = :place"


def _records(kind: type[Records], rows: Iterator[tuple[Any, ...]]) -> Records:
    parts = iter(lambda: list(islice(rows, ROWS_A_STATEMENT)), [])
    return kind.joined(from_columns(kind, list(zip(*part, strict=True))) for part in parts)
