"""The SQL. Only the names of our own tables and columns are ever formatted into it."""

import sqlite3
from collections.abc import Iterator, Sequence
from itertools import islice, repeat
from typing import Any

from crowdmodel.instants import Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore.columns import figures_of, from_columns, places_of
from graphstore.database import ROWS_A_STATEMENT, BlobKind, Reports, Span
from graphstore.head import Head

_TABLES = {FlowReports: "flow_reports", PopulationReports: "population_reports"}
_ROWS_AN_ERASURE = 50_000


class SqliteTransaction:
    """`?1` is the venue's id in every statement."""

    def __init__(self, connection: sqlite3.Connection, venue_id: str) -> None:
        self._connection = connection
        self._venue_id = venue_id

    def head(self) -> Head | None:
        row = self._run("SELECT head FROM venues WHERE venue = ?1").fetchone()
        return Head.from_json(self._venue_id, row[0]) if row else None

    def save_head(self, head: Head) -> None:
        self._run("REPLACE INTO venues VALUES (?1, ?2)", head.to_json())

    def blobs(self, kind: BlobKind, after: int, until: int, limit: int) -> dict[int, bytes]:
        query = """SELECT key, data FROM blobs WHERE venue = ?1 AND kind = ?2 AND key > ?3
                   AND key <= ?4 ORDER BY key DESC LIMIT ?5"""
        return dict(self._run(query, kind, after, until, limit).fetchall())

    def put_blob(self, kind: BlobKind, key: int, data: bytes) -> None:
        self._run("REPLACE INTO blobs VALUES (?1, ?2, ?3, ?4)", kind, key, data)

    def delete_blobs(self, kind: BlobKind, after: int, until: int) -> None:
        query = "DELETE FROM blobs WHERE venue = ?1 AND kind = ?2 AND key > ?3 AND key <= ?4"
        self._run(query, kind, after, until)

    def reports(
        self, kind: type[Reports], after: Millis, until: Millis, limit: int, place: str | None
    ) -> Reports:
        span = "time > ?2 AND time <= ?3 ORDER BY time LIMIT ?4"
        if place is None:
            query = f"{_select(kind)} WHERE venue = ?1 AND {span}"
            return _reports(kind, self._run(query, after, until, limit))
        query = f"{_select_by_place(kind, '?5')} AND {span}"
        return _reports(kind, self._run(query, after, until, limit, place))

    def reports_like(self, reports: Reports) -> Reports:
        kind = type(reports)
        query = f"{_select(kind)} WHERE venue = ?1 AND time = ?2 AND {kind.KIND} = ?3"
        keys = zip(reports.time.tolist(), places_of(reports), strict=True)
        return _reports(kind, (row for key in keys for row in self._run(query, *key)))

    def readings_around(self, direction: int, spans: Sequence[Span]) -> FlowReports:
        total = FlowReports.COLUMNS[2 + direction]
        readings = f"{_select_by_place(FlowReports, '?2')} AND {total} IS NOT NULL"
        query = f"""SELECT * FROM ({readings} AND time < ?3 ORDER BY time DESC LIMIT 1)
                    UNION ALL {readings} AND time BETWEEN ?3 AND ?4
                    UNION ALL SELECT * FROM ({readings} AND time > ?4 ORDER BY time LIMIT 1)"""
        return _reports(FlowReports, (row for span in spans for row in self._run(query, *span)))

    def insert(self, reports: Reports) -> None:
        kind = type(reports)
        columns = [places_of(reports), reports.time.tolist(), *figures_of(reports)]
        values = ", ?" * len(columns)
        query = f"REPLACE INTO {_TABLES[kind]} (venue, {_columns(kind)}) VALUES (?{values})"
        self._connection.executemany(query, zip(repeat(self._venue_id), *columns))

    update = insert

    def delete_until(self, kind: type[Reports], until: Millis) -> None:
        self._run(f"DELETE FROM {_TABLES[kind]} WHERE venue = ?1 AND time <= ?2", until)

    def delete_places(self, kind: type[Reports], places: Sequence[str]) -> None:
        for place in places:
            self._run(f"DELETE FROM {_by_place(kind, '?2')}", place)

    def erase_some(self) -> bool:
        for table in _TABLES.values():
            query = f"""DELETE FROM {table} WHERE venue = ?1 AND time <= (SELECT max(time) FROM
                        (SELECT time FROM {table} WHERE venue = ?1 ORDER BY time LIMIT ?2))"""
            if self._run(query, _ROWS_AN_ERASURE).rowcount:
                return False
        self._run("DELETE FROM blobs WHERE venue = ?1")
        self._run("DELETE FROM venues WHERE venue = ?1")
        return True

    def show_plan(self, venue: Venue) -> None:
        """Analysts use Neo4j, so the file keeps no picture for them."""

    def show_closures(self, closures: Sequence[Closure]) -> None:
        """As `show_plan`."""

    def show_events(self, events: Sequence[Event], removed_ids: Sequence[str]) -> None:
        """As `show_plan`."""

    def show_present(self, tally: Tally, shown: Tally | None) -> None:
        """As `show_plan`."""

    def _run(self, query: str, *values: object) -> sqlite3.Cursor:
        return self._connection.execute(query, (self._venue_id, *values))


def _columns(kind: type[FlowReports | PopulationReports]) -> str:
    return ", ".join([kind.KIND, "time", *kind.COLUMNS])


def _select(kind: type[Reports]) -> str:
    return f"SELECT {_columns(kind)} FROM {_TABLES[kind]}"


def _select_by_place(kind: type[Reports], place: str) -> str:
    return f"SELECT {_columns(kind)} FROM {_by_place(kind, place)}"


def _by_place(kind: type[Reports], place: str) -> str:
    table = _TABLES[kind]
    return f"{table} INDEXED BY {table}_by_place WHERE venue = ?1 AND {kind.KIND} = {place}"


def _reports(kind: type[Reports], rows: Iterator[tuple[Any, ...]]) -> Reports:
    parts = iter(lambda: list(islice(rows, ROWS_A_STATEMENT)), [])
    return kind.joined(from_columns(kind, list(zip(*part, strict=True))) for part in parts)
