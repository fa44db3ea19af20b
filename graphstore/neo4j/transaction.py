"""The Cypher for what the store reads back. Every value is a parameter.

Times travel as numbers: they are several times faster, and the driver mishandles time zones.
Rows travel as columns, for speed too.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from crowdmodel.instants import NEVER, Millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.samples import PopulationSamples
from graphstore.columns import figures_of, from_columns, places_of
from graphstore.database import ROWS_A_STATEMENT, BlobKind, Records, Reports, Span
from graphstore.errors import StoreFormatError, TornReadError
from graphstore.head import Head
from graphstore.neo4j.analyst_graph import PARTITION, AnalystGraph
from graphstore.neo4j.connection import RunCypher

_LABELS = {
    FlowReports: "FlowReport",
    PopulationReports: "PopulationReport",
    PopulationSamples: "PopulationSample",
}
_INDEXED_KEYS = {"Outside": "venue", "Partition": "id", "Closure": "id", "Event": "id"}
"""Labels that another program may use too, each with a property that our index of it needs."""
_BLOBS_AN_ERASURE = 10

HAS_OUR_HEAD = """v.head STARTS WITH '{"id":'"""
_LATEST: Millis = 2**50
"""Beyond any report, and within the range of Neo4j's datetimes."""

_BLOBS = """MATCH (b:VenueData {venue: $venue, kind: $kind})
            USING INDEX SEEK b:VenueData(venue, kind, key)"""
_EACH_ROW = """UNWIND range(0, size($times) - 1) AS row
               WITH row, $places[row] AS place, datetime({epochMillis: $times[row]}) AS time"""
_IN_RANGE = "r.time > datetime({epochMillis: $after}) AND r.time <= datetime({epochMillis: $until})"


class Neo4jTransaction(AnalystGraph):
    rows_a_turn = ROWS_A_STATEMENT

    def __init__(self, query: RunCypher, venue_id: str, write: bool) -> None:
        super().__init__(partial(query, venue=venue_id))
        self._venue_id = venue_id
        # A read sees commits as they land, but every writer of the venue holds its lock.
        self.is_isolated = write

    def head(self) -> Head | None:
        if not self.is_isolated:
            cypher = f"MATCH (v:Venue {{id: $venue}}) WHERE {HAS_OUR_HEAD} RETURN v.head"
            rows = self._query(cypher)
            return Head.from_json(self._venue_id, rows[0][0]) if rows else None
        # Writing to the node takes its lock. A node made here goes if the venue is not created.
        [[head, is_ours]] = self._query(
            f"""MERGE (v:Venue {{id: $venue}}) ON CREATE SET v.head = ''
                SET v.lock = true REMOVE v.lock RETURN v.head, v.head = '' OR {HAS_OUR_HEAD}"""
        )
        if not is_ours:
            raise self._foreign(f"(:Venue {{id: {self._venue_id!r}}})")
        return Head.from_json(self._venue_id, head) if head else None

    def claim(self) -> None:
        for label, key in _INDEXED_KEYS.items():
            match = f"MATCH (n:{label} {{venue: $venue}}) WHERE n.{key} IS NOT NULL"
            if self._query(f"{match} RETURN 1 LIMIT 1"):
                raise self._foreign(f"(:{label} {{venue: {self._venue_id!r}}})")

    def save_head(self, head: Head) -> None:
        self._query(
            """MATCH (v:Venue {id: $venue})
               SET v.head = $head, v.version = $version, v.dataTime =
                   CASE WHEN $time IS NOT NULL THEN datetime({epochMillis: $time}) END""",
            head=head.to_json(),
            version=head.version,
            time=None if head.data_time == NEVER else head.data_time,
        )

    def blobs(
        self, kind: BlobKind, after: int, until: int, limit: int, *, lowest: bool = False
    ) -> dict[int, bytes]:
        order = "ASC" if lowest else "DESC"
        cypher = f"""{_BLOBS} WHERE b.key > $after AND b.key <= $until
                     WITH b ORDER BY b.venue {order}, b.kind {order}, b.key {order} LIMIT $limit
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

    def records(
        self, kind: type[Records], after: Millis, until: Millis, limit: int, place: str | None
    ) -> Records:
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

    def readings_around(self, direction: int, spans: Sequence[Span], count: int) -> FlowReports:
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
                RETURN r ORDER BY r.venue DESC, r.door DESC, r.time DESC LIMIT $count
                UNION ALL {readings} AND r.time >= first AND r.time <= last RETURN r
                UNION ALL {readings} AND r.time > last
                RETURN r ORDER BY r.venue, r.door, r.time LIMIT $count
            }}"""
        return self._read(FlowReports, cypher, spans=list(map(list, spans)), count=count)

    def insert(self, records: Records) -> None:
        if not len(records):
            return
        kind = type(records)
        # Columns that are empty throughout, as the totals mostly are, are not sent.
        given = np.isfinite(records.figures).sum(axis=0)
        columns = zip(kind.COLUMNS, figures_of(records), given, strict=True)
        figures = {name: column for name, column, is_given in columns if is_given}
        properties = "".join(f", {name}: ${name}[row]" for name in figures)
        node = f"(:{_LABELS[kind]} {{venue: $venue, {kind.KIND}: place, time: time{properties}}})"
        create = f"CREATE {node}"
        if kind is PopulationSamples:
            create = f"{PARTITION} WHERE p.id = place CREATE (p)-[:HAS_SAMPLE]->{node}"
        self._query(f"{_EACH_ROW} {create}", **_keys(records), **figures)

    def update(self, records: Records) -> None:
        if not len(records):
            return
        kind = type(records)
        figures = dict(zip(kind.COLUMNS, figures_of(records), strict=True))
        changes = ", ".join(f"r.{name} = ${name}[row]" for name in figures)
        cypher = f"{_EACH_ROW} {_by_place(kind, 'place')} WHERE r.time = time SET {changes}"
        self._query(cypher, **_keys(records), **figures)

    def delete_between(self, kind: type[Records], after: Millis, until: Millis) -> None:
        self._query(f"{_by_time(kind)} WHERE {_IN_RANGE} DETACH DELETE r", **_range(after, until))

    def delete_some_of(self, kind: type[Records], places: Sequence[str]) -> bool:
        match = f"UNWIND $places AS place {_by_place(kind, 'place')}"
        return bool(places) and self._delete_some(match, places=list(places))

    def erase_some(self) -> bool:
        blobs = """MATCH (b:VenueData {venue: $venue}) WHERE b.kind >= '' AND b.key IS NOT NULL
                   WITH b LIMIT $limit DETACH DELETE b RETURN count(*)"""
        if (
            self._delete_some(_by_time(FlowReports))
            or self._delete_some(_by_time(PopulationReports))
            or self._delete_some(_by_time(PopulationSamples))
            or self._query(blobs, limit=_BLOBS_AN_ERASURE)[0][0]
            or self._hide_some()
        ):
            return False
        self._query("MATCH (v:Venue {id: $venue}) DETACH DELETE v")
        return True

    def _foreign(self, node: str) -> StoreFormatError:
        return StoreFormatError(
            f"Neo4j has a {node} that is not crowdpath's; it was left as it is. "
            "Give the venue another id, or use another database"
        )

    def _delete_some(self, match: str, **parameters: object) -> bool:
        cypher = f"{match} WHERE {_IN_RANGE} WITH r LIMIT $limit DETACH DELETE r RETURN count(*)"
        rows = self._query(cypher, **_range(NEVER, _LATEST), limit=ROWS_A_STATEMENT, **parameters)
        return bool(rows[0][0])

    def _read(self, kind: type[Records], match: str, /, **parameters: object) -> Records:
        # A list holds no nulls, hence the -1.
        figures = ", ".join(f"collect(coalesce(r.{name}, -1))" for name in kind.COLUMNS)
        cypher = f"{match} RETURN collect(r.{kind.KIND}), collect(r.time.epochMillis), {figures}"
        columns = self._query(cypher, **parameters)[0]
        records = from_columns(kind, columns)
        # A node that is deleted under a read loses its place, its time or its figures.
        has_blanks = not self.is_isolated and np.isnan(records.figures).all(axis=1).any()
        if has_blanks or len(set(map(len, columns))) > 1:
            raise TornReadError(self._venue_id, "a part of a report")
        return records


# The hints matter: a plan made while the database was empty may scan every report.
def _by_time(kind: type[Records]) -> str:
    label = _LABELS[kind]
    return f"MATCH (r:{label} {{venue: $venue}}) USING INDEX SEEK r:{label}(venue, time)"


def _by_place(kind: type[Records], place: str) -> str:
    label = _LABELS[kind]
    return f"""MATCH (r:{label} {{venue: $venue, {kind.KIND}: {place}}})
               USING INDEX SEEK r:{label}(venue, {kind.KIND}, time)"""


def _range(after: Millis, until: Millis) -> dict[str, object]:
    return {"after": min(max(after, -1), _LATEST), "until": min(max(until, -1), _LATEST)}


def _keys(records: Records) -> dict[str, object]:
    return {"places": places_of(records), "times": records.time.tolist()}
