"""The Cypher for what the store reads back. Every value is a parameter.

Times travel as numbers: they are several times faster, and the driver mishandles time zones.
Rows travel as columns, for speed too.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from crowdmodel.instants import NEVER, Millis
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore.columns import figures_of, from_columns, places_of
from graphstore.database import ROWS_A_STATEMENT, BlobKind, Reports, Span
from graphstore.head import Head
from graphstore.neo4j.analyst_graph import AnalystGraph
from graphstore.neo4j.connection import RunCypher

_LABELS = {FlowReports: "FlowReport", PopulationReports: "PopulationReport"}
_LATEST: Millis = 2**50
"""Beyond any report, and within the range of Neo4j's datetimes."""

_BLOBS = """MATCH (b:VenueData {venue: $venue, kind: $kind})
            USING INDEX SEEK b:VenueData(venue, kind, key)"""
_EACH_ROW = """UNWIND range(0, size($times) - 1) AS row
               WITH row, $places[row] AS place, datetime({epochMillis: $times[row]}) AS time"""
_IN_RANGE = "r.time > datetime({epochMillis: $after}) AND r.time <= datetime({epochMillis: $until})"


class Neo4jTransaction(AnalystGraph):
    def __init__(self, query: RunCypher, venue_id: str, write: bool) -> None:
        super().__init__(partial(query, venue=venue_id))
        self._write = write

    def head(self) -> Head | None:
        # Writing to the node takes its lock. A node made here goes if the venue is not created.
        locked = "MERGE (v:Venue {id: $venue}) SET v.lock = true REMOVE v.lock"
        match = locked if self._write else "MATCH (v:Venue {id: $venue})"
        rows = self._query(f"{match} RETURN v.id, v.head")
        return Head.from_json(*rows[0]) if rows and rows[0][1] else None

    def save_head(self, head: Head) -> None:
        self._query(
            """MATCH (v:Venue {id: $venue})
               SET v.head = $head, v.version = $version, v.dataTime =
                   CASE WHEN $time IS NOT NULL THEN datetime({epochMillis: $time}) END""",
            head=head.to_json(),
            version=head.version,
            time=None if head.data_time == NEVER else head.data_time,
        )

    def blobs(self, kind: BlobKind, after: int, until: int, limit: int) -> dict[int, bytes]:
        cypher = f"""{_BLOBS} WHERE b.key > $after AND b.key <= $until
                     WITH b ORDER BY b.venue DESC, b.kind DESC, b.key DESC LIMIT $limit
                     RETURN b.key, b.data"""
        rows = self._query(cypher, kind=kind, after=after, until=until, limit=limit)
        return {key: data for key, data in rows if data}

    def put_blob(self, kind: BlobKind, key: int, data: bytes) -> None:
        cypher = """MERGE (b:VenueData {venue: $venue, kind: $kind, key: $key})
                    SET b.data = $data"""
        self._query(cypher, kind=kind, key=key, data=data)

    def delete_blobs(self, kind: BlobKind, after: int, until: int) -> None:
        cypher = f"{_BLOBS} WHERE b.key > $after AND b.key <= $until DETACH DELETE b"
        self._query(cypher, kind=kind, after=after, until=until)

    def reports(
        self, kind: type[Reports], after: Millis, until: Millis, limit: int, place: str | None
    ) -> Reports:
        # Only an order by all of an index's columns lets the scan stop at the limit.
        match, order = _by_time(kind), "r.venue, r.time"
        if place is not None:
            match, order = _by_place(kind, "$place"), f"r.venue, r.{kind.KIND}, r.time"
        cypher = f"{match} WHERE {_IN_RANGE} WITH r ORDER BY {order} LIMIT $limit"
        return self._read(kind, cypher, **_range(after, until), limit=limit, place=place)

    def reports_like(self, reports: Reports) -> Reports:
        kind = type(reports)
        cypher = f"{_EACH_ROW} {_by_place(kind, 'place')} WHERE r.time = time"
        return self._read(kind, cypher, **_keys(reports))

    def readings_around(self, direction: int, spans: Sequence[Span]) -> FlowReports:
        if not spans:
            return FlowReports.none()
        total = FlowReports.COLUMNS[2 + direction]
        readings = f"""WITH door, first, last {_by_place(FlowReports, "door")}
                       WHERE r.{total} IS NOT NULL"""
        cypher = f"""
            UNWIND $spans AS span
            WITH span[0] AS door, datetime({{epochMillis: span[1]}}) AS first,
                 datetime({{epochMillis: span[2]}}) AS last
            CALL {{
                {readings} AND r.time < first
                RETURN r ORDER BY r.venue DESC, r.door DESC, r.time DESC LIMIT 1
                UNION ALL {readings} AND r.time >= first AND r.time <= last RETURN r
                UNION ALL {readings} AND r.time > last
                RETURN r ORDER BY r.venue, r.door, r.time LIMIT 1
            }}"""
        return self._read(FlowReports, cypher, spans=list(map(list, spans)))

    def insert(self, reports: Reports) -> None:
        kind = type(reports)
        # Columns that are empty throughout, as the totals mostly are, are not sent.
        given = np.isfinite(reports.figures).sum(axis=0)
        columns = zip(kind.COLUMNS, figures_of(reports), given, strict=True)
        figures = {name: column for name, column, is_given in columns if is_given}
        properties = "".join(f", {name}: ${name}[row]" for name in figures)
        node = f"(:{_LABELS[kind]} {{venue: $venue, {kind.KIND}: place, time: time{properties}}})"
        if len(reports):
            self._query(f"{_EACH_ROW} CREATE {node}", **_keys(reports), **figures)

    def update(self, reports: Reports) -> None:
        kind = type(reports)
        figures = dict(zip(kind.COLUMNS, figures_of(reports), strict=True))
        changes = ", ".join(f"r.{name} = ${name}[row]" for name in figures)
        cypher = f"{_EACH_ROW} {_by_place(kind, 'place')} WHERE r.time = time SET {changes}"
        self._query(cypher, **_keys(reports), **figures)

    def delete_until(self, kind: type[Reports], until: Millis) -> None:
        cypher = f"{_by_time(kind)} WHERE {_IN_RANGE} DETACH DELETE r"
        self._query(cypher, **_range(NEVER, until))

    def delete_places(self, kind: type[Reports], places: Sequence[str]) -> None:
        for place in places:
            while self._delete_some(_by_place(kind, "$place"), place=place):
                pass

    def erase_some(self) -> bool:
        if self._delete_some(_by_time(FlowReports)):
            return False
        if self._delete_some(_by_time(PopulationReports)):
            return False
        if self._erase_some_events():
            return False
        self._erase_plan()
        self.show_closures(())
        self._query("MATCH (b:VenueData {venue: $venue}) DETACH DELETE b")
        self._query("MATCH (v:Venue {id: $venue}) DETACH DELETE v")
        return True

    def _delete_some(self, match: str, **parameters: object) -> bool:
        cypher = f"{match} WHERE {_IN_RANGE} WITH r LIMIT $limit DETACH DELETE r RETURN count(*)"
        rows = self._query(cypher, **_range(NEVER, _LATEST), limit=ROWS_A_STATEMENT, **parameters)
        return bool(rows[0][0])

    def _read(self, kind: type[Reports], match: str, /, **parameters: object) -> Reports:
        # A list holds no nulls, hence the -1.
        figures = ", ".join(f"collect(coalesce(r.{name}, -1))" for name in kind.COLUMNS)
        cypher = f"{match} RETURN collect(r.{kind.KIND}), collect(r.time.epochMillis), {figures}"
        return from_columns(kind, self._query(cypher, **parameters)[0])


# The hints matter: a plan made while the database was empty may scan every report.
def _by_time(kind: type[Reports]) -> str:
    label = _LABELS[kind]
    return f"MATCH (r:{label} {{venue: $venue}}) USING INDEX SEEK r:{label}(venue, time)"


def _by_place(kind: type[Reports], place: str) -> str:
    label = _LABELS[kind]
    return f"""MATCH (r:{label} {{venue: $venue, {kind.KIND}: {place}}})
               USING INDEX SEEK r:{label}(venue, {kind.KIND}, time)"""


def _range(after: Millis, until: Millis) -> dict[str, object]:
    return {"after": min(max(after, -1), _LATEST), "until": min(max(until, -1), _LATEST)}


def _keys(reports: Reports) -> dict[str, object]:
    return {"places": places_of(reports), "times": reports.time.tolist()}
