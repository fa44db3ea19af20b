"""What an analyst sees."""

from datetime import time

from crowdmodel.reports.events import Event
from crowdmodel.venue.plan import Closure
from tests.building import at, flows, head_counts
from tests.graphstore.museum import museum, populations, random_reports

DOORS = """MATCH (a {venue: $venue})-[d:DOOR]->(b) WHERE a:Partition OR a:Outside
           RETURN a.name, d.id, b.name, d.flow, d.rate, d.flowAt ORDER BY d.id, a.name"""
POPULATIONS = """MATCH (p:Partition {venue: $venue})
                 RETURN p.id, p.population, p.populationAt ORDER BY p.id"""


def test_the_plan_is_the_papers_graph(venue, cypher):
    assert cypher("MATCH (v:Venue {id: $venue}) RETURN v.name, v.timezone, v.model") == [
        ["Test", "UTC", "paper"]
    ]
    ((shop,),) = cypher("MATCH (p:Partition {venue: $venue, id: 'shop'}) RETURN properties(p)")
    assert shop == {
        "venue": venue.id,
        "id": "shop",
        "name": "shop",
        "category": "room",
        "level": 0,
        "crowd": "random",
        "area": 100,
        "capacity": 50,
        "population": 0,
        "people": 0,
    }
    ((front,),) = cypher("MATCH (:Outside {venue: $venue})-[d:DOOR]->() RETURN properties(d)")
    assert front == {
        "venue": venue.id,
        "id": "front",
        "name": "Front door",
        "level": 0,
        "direction": "forward",
    }


def test_doors_and_partitions_show_the_present(store, venue, cypher):
    store.add_reports(
        venue.id,
        flows(("front", 10, 6, 1), ("front", 20, 2, None), ("arch", 10, 3, 0)),
        head_counts(("hall", 0, 20)),
    )
    assert cypher(DOORS) == [
        ["Lobby", "arch", "hall", 3, 3, at(10)],
        ["hall", "arch", "Lobby", 0, 0, at(10)],
        ["Lobby", "front", "Outside", 1, 1, at(10)],
        ["Outside", "front", "Lobby", 2, 4, at(20)],
        ["hall", "turnstile", "shop", None, None, None],
    ]
    assert cypher(POPULATIONS) == [["hall", 23, at(10)], ["lobby", 4, at(20)], ["shop", 0, None]]

    store.add_flows(venue.id, flows(("front", 5, 10, 0)))
    assert cypher(DOORS)[3] == ["Outside", "front", "Lobby", 2, 6, at(20)]
    assert cypher(POPULATIONS)[1] == ["lobby", 14, at(20)]


def test_the_picture_survives_a_new_plan_and_pruning(store, venue, cypher):
    store.add_reports(venue.id, *random_reports(venue, seed=1))
    before = cypher(DOORS), cypher(POPULATIONS)
    store.prune(venue.id, store.follow(venue.id).newest)
    store.save_venue(museum(venue.id, name="Renamed"))
    assert (cypher(DOORS), cypher(POPULATIONS)) == before
    assert {row[0]: row[1] for row in before[1]} == populations(store.follow(venue.id))


def test_an_emptied_partition_says_when(store, venue_id, cypher):
    store.save_venue(museum(venue_id, empty_at=time(10, 1)))
    store.add_populations(venue_id, head_counts(("shop", 0, 9)))
    store.add_flows(venue_id, flows(("front", 90, 1, 0)))
    assert cypher(POPULATIONS)[2] == ["shop", 0, at(60)]


def test_history_is_one_node_a_report(store, venue, cypher):
    store.add_reports(venue.id, flows(("front", 10, 6, None)), head_counts(("hall", 0, 20)))
    store.add_closure(venue.id, Closure(id="c", door="arch", end=at(60), reason="Paint"))
    store.add_events(venue.id, [Event(id="e", time=at(5), partition="hall", kind="tour", people=9)])
    nodes = [
        cypher(f"MATCH (n:{label} {{venue: $venue}}) RETURN properties(n)")[0][0]
        for label in ("FlowReport", "PopulationReport", "Closure", "Event")
    ]
    assert nodes == [
        {"venue": venue.id, "door": "front", "time": at(10), "forward": 6},
        {"venue": venue.id, "partition": "hall", "time": at(0), "count": 20},
        {"venue": venue.id, "id": "c", "door": "arch", "until": at(60), "reason": "Paint"},
        {
            "venue": venue.id,
            "id": "e",
            "time": at(5),
            "partition": "hall",
            "kind": "tour",
            "people": 9,
        },
    ]


def test_many_events_are_shown_in_turns(store, venue, cypher, monkeypatch):
    monkeypatch.setattr("graphstore.writing.events._SHOWN_A_TURN", 2)
    tours = [Event(id=str(n), time=at(n), partition="shop", kind="tour") for n in range(5)]
    store.add_events(venue.id, tours)
    assert cypher("MATCH (e:Event {venue: $venue}) RETURN count(e)") == [[5]]
    store.save_venue(museum(venue.id, without=["shop", "turnstile"]))
    assert cypher("MATCH (n:Event|Partition {venue: $venue}) RETURN n.id ORDER BY n.id") == [
        ["hall"],
        ["lobby"],
    ]


def test_a_removed_venue_leaves_no_node(store, venue, cypher):
    store.add_reports(venue.id, *random_reports(venue, seed=2, steps=10, step=200))
    store.add_events(venue.id, [Event(id="e", time=at(5), partition="hall", kind="tour")])
    store.add_closure(venue.id, Closure(id="c", door="arch"))
    store.remove_venue(venue.id)
    assert cypher("MATCH (n) WHERE $venue IN [n.venue, n.id] RETURN n") == []


def test_a_report_deleted_by_hand_does_not_stop_the_venue(store, venue, cypher, restart):
    store.add_flows(venue.id, flows(("front", 0, 1, 0), ("front", 10, 20, 0)))
    cypher("MATCH (r:FlowReport {venue: $venue, forward: 1}) DELETE r")
    assert populations(restart(venue.id))["lobby"] == 20
