"""The Neo4j database: its constraints, its indexes and its format."""

import re
from collections.abc import Callable

from graphstore.database import FORMAT, T, Transaction
from graphstore.errors import StoreUnavailableError, unknown_format
from graphstore.head import Head
from graphstore.neo4j.connection import Neo4jConnection, RunCypher
from graphstore.neo4j.transaction import Neo4jTransaction

_SET_UP_SECONDS = 120
_BYTES_A_REPORT = 2048
_ASSUMED_MEMORY = 2**28

_UNIQUE = {
    "CrowdpathStore": "n.name",
    "Venue": "n.id",
    "VenueData": "n.venue, n.kind, n.key",
    "Partition": "n.venue, n.id",
    "Outside": "n.venue",
    "Closure": "n.venue, n.id",
    "Event": "n.venue, n.id",
    "PopulationSample": "n.venue, n.partition, n.time",
    "FlowReport": "n.venue, n.door, n.time",
    "PopulationReport": "n.venue, n.partition, n.time",
}
_SCHEMA = [
    *(
        f"CONSTRAINT crowdpath_{label} IF NOT EXISTS FOR (n:{label}) REQUIRE ({keys}) IS UNIQUE"
        for label, keys in _UNIQUE.items()
    ),
    *(
        f"INDEX crowdpath_{label}_time IF NOT EXISTS FOR (n:{label}) ON (n.venue, n.time)"
        for label in ("FlowReport", "PopulationReport", "PopulationSample")
    ),
    "INDEX crowdpath_DOOR IF NOT EXISTS FOR ()-[d:DOOR]-() ON (d.venue, d.id)",
]


class Neo4jDatabase:
    def __init__(self, connection: Neo4jConnection) -> None:
        self.description = connection.description
        self._connection = connection
        self._prepared = False

    def heads(self) -> list[Head]:
        cypher = "MATCH (v:Venue) WHERE v.head IS NOT NULL RETURN v.id, v.head"
        rows = self._transact(lambda query: query(cypher), write=False)
        return [Head.from_json(*row) for row in rows]

    def run(self, venue_id: str, work: Callable[[Transaction], T], *, write: bool) -> T:
        return self._transact(lambda query: work(Neo4jTransaction(query, venue_id, write)), write)

    def most_reports(self) -> int:
        """A transaction lives on Neo4j's heap. A load may take half of what all are allowed."""
        cypher = """SHOW SETTINGS YIELD name, value
                    WHERE name CONTAINS 'memory.transaction' RETURN value"""
        try:
            rows = self._transact(lambda query: query(cypher), write=False)
        except StoreUnavailableError:
            rows = []  # Not every user may see the settings.
        limits = [limit for (value,) in rows if (limit := _bytes_in(value))]
        return min(limits, default=_ASSUMED_MEMORY) // 2 // _BYTES_A_REPORT

    def close(self) -> None:
        self._connection.close()

    def _transact(self, work: Callable[[RunCypher], T], write: bool) -> T:
        if not self._prepared:
            self._prepare()
        return self._connection.transact(work, write=write)

    def _prepare(self) -> None:
        cypher = "MATCH (s:CrowdpathStore) RETURN s.format"
        rows = self._connection.transact(lambda query: query(cypher), write=False)
        if not rows or rows[0][0] in range(1, FORMAT):
            rows = self._upgrade()
        if (found := rows[0][0]) != FORMAT:
            raise unknown_format(self.description, found, FORMAT)
        self._prepared = True

    def _upgrade(self) -> list[list[object]]:
        """From nothing or an earlier format. The format goes last, so that this can be resumed."""
        for definition in _SCHEMA:
            self._set_up(f"CREATE {definition}")
        self._set_up("CALL db.awaitIndexes()")
        self._set_up(
            "MATCH (v:Venue) WHERE v.head IS NOT NULL AND v.model IS NULL SET v.model = 'paper'"
        )
        return self._set_up(
            """MERGE (s:CrowdpathStore {name: 'crowdpath'})
               SET s.format = CASE WHEN s.format > $format THEN s.format ELSE $format END
               RETURN s.format""",
            format=FORMAT,
        )

    def _set_up(self, cypher: str, **parameters: object) -> list[list[object]]:
        return self._connection.transact(
            lambda query: query(cypher, **parameters), write=True, patience=_SET_UP_SECONDS
        )


def _bytes_in(setting: object) -> int:
    """From a size such as `1.40GiB`. 0 is no limit."""
    size = re.fullmatch(r"([\d.]+)([KMGT]?)i?B", str(setting))
    return int(float(size[1]) * 1024 ** " KMGT".index(size[2] or " ")) if size else 0
