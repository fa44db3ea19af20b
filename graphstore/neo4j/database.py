"""The Neo4j database: its constraints, its indexes and its format."""

from collections.abc import Callable

from graphstore.database import FORMAT, T, Transaction
from graphstore.errors import unknown_format
from graphstore.head import Head
from graphstore.neo4j.connection import Neo4jConnection, RunCypher
from graphstore.neo4j.transaction import HAS_OUR_HEAD, Neo4jTransaction

_SET_UP_SECONDS = 120

_UNIQUE = {
    "CrowdpathStore": "n.name",
    "Venue": "n.id",
    "VenueData": "n.venue, n.kind, n.key",
    "Partition": "n.venue, n.id",
    "Outside": "n.venue",
    "Closure": "n.venue, n.id",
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
    # No constraint: the label is common, and other programs' events need not keep to ours.
    "INDEX crowdpath_Event IF NOT EXISTS FOR (n:Event) ON (n.venue, n.id)",
    "INDEX crowdpath_DOOR IF NOT EXISTS FOR ()-[d:DOOR]-() ON (d.venue, d.id)",
]


class Neo4jDatabase:
    has_graph = True

    def __init__(self, connection: Neo4jConnection) -> None:
        self.description = connection.description
        self._connection = connection
        # After an interruption it may be another database: a restored backup, or an empty one.
        self._prepared_at: int | None = None

    def heads(self) -> list[Head]:
        cypher = f"MATCH (v:Venue) WHERE {HAS_OUR_HEAD} RETURN v.id, v.head"
        rows = self._transact(lambda query: query(cypher), write=False, patience=0)
        return [Head.from_json(*row) for row in rows]

    def run(
        self, venue_id: str, work: Callable[[Transaction], T], *, write: bool, patience: float
    ) -> T:
        return self._transact(
            lambda query: work(Neo4jTransaction(query, venue_id, write)), write, patience
        )

    def close(self) -> None:
        self._connection.close()

    def _transact(self, work: Callable[[RunCypher], T], write: bool, patience: float) -> T:
        if self._prepared_at != (interruptions := self._connection.interruptions):
            self._prepare()
            self._prepared_at = interruptions
        return self._connection.transact(work, write=write, patience=patience, takes_lock=write)

    def _prepare(self) -> None:
        cypher = "MATCH (s:CrowdpathStore) RETURN s.format"
        rows = self._connection.transact(lambda query: query(cypher), write=False)
        if not rows or rows[0][0] in range(1, FORMAT):
            rows = self._upgrade()
        if (found := rows[0][0]) != FORMAT:
            raise unknown_format(self.description, found, FORMAT)

    def _upgrade(self) -> list[list[object]]:
        """From nothing or an earlier format. The format goes last, so that this can be resumed."""
        for definition in _SCHEMA:
            self._set_up(f"CREATE {definition}")
        self._set_up("CALL db.awaitIndexes()")
        self._set_up(
            f"""MATCH (v:Venue) WHERE {HAS_OUR_HEAD} AND v.model IS NULL SET v.model = 'paper'
                WITH v MATCH (p:Partition {{venue: v.id}})
                SET p.people = toInteger(round(p.population))"""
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
