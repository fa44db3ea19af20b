"""The paper's graph, as an analyst sees it in Neo4j Browser."""

from collections.abc import Sequence

from crowdmodel.instants import to_millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports.events import Event
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Closure
from graphstore.database import ROWS_A_STATEMENT
from graphstore.neo4j.connection import RunCypher
from graphstore.neo4j.present import changed_doors, changed_partitions
from graphstore.outlook import Outlook

PARTITION = "MATCH (p:Partition {venue: $venue}) USING INDEX SEEK p:Partition(venue, id)"

_DOORS = "MATCH ()-[d:DOOR {venue: $venue, id: row[0]}]->() USING INDEX SEEK d:DOOR(venue, id)"
_NODES_A_TURN = 2000


class AnalystGraph:
    """Every query is given the venue's id as `$venue`."""

    def __init__(self, query: RunCypher) -> None:
        self._query = query

    def show_plan(self, venue: Venue) -> None:
        """Partitions are changed in place, so that they keep their samples."""
        self._query("MATCH ()-[d:DOOR {venue: $venue}]->() WHERE d.id >= '' DELETE d")
        self._query(
            """MATCH (v:Venue {id: $venue})
               SET v.name = $name, v.timezone = $timezone, v.coordinates = $coordinates,
                   v.model = $model
               MERGE (:Outside {venue: $venue, name: 'Outside'})""",
            name=venue.name,
            timezone=venue.timezone,
            coordinates=venue.coordinates.value,
            model=venue.model.value,
        )
        self._for_each(
            "MERGE (p:Partition {venue: $venue, id: row.id}) SET p = row", _partitions(venue)
        )
        passages = _passages(venue)
        for outside in ((False, False), (True, False), (False, True)):
            self._for_each(
                f"""{_side("a", 0, outside[0])} WITH row, a {_side("b", 1, outside[1])}
                    CREATE (a)-[d:DOOR {{venue: $venue}}]->(b) SET d += row[2]""",
                [row for row in passages if (row[0] is None, row[1] is None) == outside],
            )

    def hide_partitions(self, partition_ids: Sequence[str]) -> None:
        self._for_each(f"{PARTITION} WHERE p.id = row DETACH DELETE p", partition_ids)

    def show_closures(self, closures: Sequence[Closure]) -> None:
        self._query("MATCH (c:Closure {venue: $venue}) WHERE c.id IS NOT NULL DETACH DELETE c")
        self._for_each(
            f"""CREATE (:Closure {{
                    venue: $venue, id: row.id, door: row.door, partition: row.partition,
                    reason: row.reason, from: {_time("row.start")}, until: {_time("row.end")}
                }})""",
            [
                {"id": c.id, "door": c.door, "partition": c.partition, "reason": c.reason}
                | {"start": c.start and to_millis(c.start), "end": c.end and to_millis(c.end)}
                for c in closures
            ],
        )

    def show_events(self, events: Sequence[Event], removed_ids: Sequence[str]) -> None:
        self._for_each("MATCH (e:Event {venue: $venue, id: row}) DETACH DELETE e", removed_ids)
        self._for_each(
            f"""MERGE (e:Event {{venue: $venue, id: row[0]}})
                SET e.time = {_time("row[1]")}, e.partition = row[2], e.kind = row[3],
                    e.people = row[4]""",
            [[e.id, to_millis(e.time), e.partition, e.kind, e.people] for e in events],
        )

    def show_present(self, tally: Tally, shown: Tally | None) -> None:
        self._for_each(
            f"""{PARTITION} WHERE p.id = row[0]
                SET p.population = row[1], p.people = toInteger(round(row[1])),
                    p.wait = row[2], p.populationAt = {_time("row[3]")}""",
            changed_partitions(tally, shown),
        )
        self._for_each(
            f"""{_DOORS}
                WITH d, CASE d.direction WHEN 'forward' THEN row[1] ELSE row[2] END AS way
                SET d.flow = way[0], d.rate = way[1], d.flowAt = {_time("way[2]")}""",
            changed_doors(tally, shown),
        )

    def show_outlook(self, outlook: Outlook) -> None:
        self._for_each(
            f"""{PARTITION} WHERE p.id = row[0]
                SET p.forecast15 = row[1], p.forecast60 = row[2],
                    p.forecastFrom = datetime({{epochMillis: $time}})""",
            outlook.partitions,
            time=outlook.time,
        )
        self._for_each(
            f"""{_DOORS} SET d.counterStatus = row[1], d.counterReason = row[2],
                d.serviceRate = CASE d.direction WHEN 'forward' THEN row[3] ELSE row[4] END""",
            outlook.doors,
        )

    def _hide_some(self) -> bool:
        """A turn's worth of the whole graph. False if nothing was left."""
        for label in ("Event", "Closure", "Partition"):
            cypher = f"""MATCH (n:{label} {{venue: $venue}}) WHERE n.id >= ''
                         WITH n LIMIT $limit DETACH DELETE n RETURN count(*)"""
            if self._query(cypher, limit=_NODES_A_TURN)[0][0]:
                return True
        self._query("MATCH (o:Outside {venue: $venue}) DETACH DELETE o")
        return False

    def _for_each(self, cypher: str, rows: Sequence[object], **parameters: object) -> None:
        for start in range(0, len(rows), ROWS_A_STATEMENT):
            part = list(rows[start : start + ROWS_A_STATEMENT])
            self._query(f"UNWIND $rows AS row {cypher}", rows=part, **parameters)


def _time(millis: str) -> str:
    return f"CASE WHEN {millis} IS NOT NULL THEN datetime({{epochMillis: {millis}}}) END"


def _side(name: str, column: int, is_outside: bool) -> str:
    if is_outside:
        return f"MATCH ({name}:Outside {{venue: $venue}})"
    return f"""MATCH ({name}:Partition {{venue: $venue, id: row[{column}]}})
               USING INDEX SEEK {name}:Partition(venue, id)"""


def _partitions(venue: Venue) -> list[dict[str, object]]:
    sizes = zip(venue.partitions, venue.areas.tolist(), venue.capacities.tolist(), strict=True)
    return [
        {
            "venue": venue.id,
            "id": partition.id,
            # Browser would caption a node that has no name with its venue.
            "name": partition.name or partition.id,
            "category": partition.category,
            "level": float(partition.level),
            "crowd": partition.crowd.value,
            "area": area,
            "capacity": capacity,
        }
        for partition, area, capacity in sizes
    ]


def _passages(venue: Venue) -> list[list[object]]:
    """From, to and the properties of each direction in which a door can be passed."""
    passages: list[list[object]] = []
    for door in venue.doors:
        both = {
            "id": door.id,
            "name": door.name or door.id,
            "level": float(door.position.level),
            "width": door.width and float(door.width),
        }
        passages.append([door.from_side, door.to_side, both | {"direction": "forward"}])
        if not door.oneway:
            passages.append([door.to_side, door.from_side, both | {"direction": "backward"}])
    return passages
