import gc
import logging
import traceback
from dataclasses import replace

import numpy as np
import pytest

from crowdmodel.errors import CrowdpathError, InvalidInputError
from crowdmodel.instants import NEVER
from crowdmodel.reports import FlowReports
from devtools.ports import free_port
from graphstore import StoreFormatError, StoreRefusedError, StoreUnavailableError, open_neo4j
from graphstore.access import VenueAccess
from graphstore.history import reading
from graphstore.neo4j.connection import Neo4jConnection
from tests.building import flows
from tests.fixtures.stores import open_from
from tests.graphstore.museum import millis, museum, populations, rows
from tests.graphstore.neo4j.conftest import analyst


def ping(uri, **options):
    with open_neo4j(uri, timeout=60, **options) as store:
        store.ping()


def with_scheme(scheme, server):
    return server.uri.replace("bolt", scheme)


def test_routing_reads_its_own_writes(neo4j_server, neo4j_env, venue_id):
    routed = {"NEO4J_URI": with_scheme("neo4j", neo4j_server), "NEO4J_DATABASE": "neo4j"}
    with open_from(neo4j_env | routed) as store:
        store.save_venue(museum(venue_id))
        assert store.venue(venue_id) == museum(venue_id)


# The driver closes a TLS socket without waiting for it, and so leaves it to the collector.
@pytest.mark.filterwarnings("ignore:unclosed (transport|<socket):ResourceWarning")
@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_tls_checks_the_certificate(own_neo4j_server, scheme):
    server = own_neo4j_server
    checked, unchecked = (with_scheme(scheme + tls, server) for tls in ("+s", "+ssc"))
    ping(checked, password=server.password, trusted_certificate=server.certificate)
    ping(unchecked, password=server.password)
    with pytest.raises(StoreUnavailableError, match=r"certificate .* is not trusted"):
        ping(checked, password=server.password)
    gc.collect()


def test_failures_are_explained_without_the_password(neo4j_server, caplog):
    caplog.set_level(logging.DEBUG)
    nobody_there = f"127.0.0.1:{free_port()}"
    right, wrong = neo4j_server.password, "not-the-password"
    for uri, options, message in [
        (neo4j_server.uri, {"username": "nobody", "password": wrong}, "refused the login"),
        (neo4j_server.uri, {}, "refused the login"),
        (neo4j_server.uri, {"password": right, "database": "other"}, "no such database"),
        (f"bolt://{nobody_there}", {"password": right}, "cannot reach Neo4j at bolt://127"),
        (f"neo4j://{nobody_there}", {"password": right}, "cannot reach Neo4j at neo4j://127"),
    ]:
        with pytest.raises(StoreUnavailableError, match=message) as caught:
            ping(uri, **options)
        told = "".join(traceback.format_exception(caught.value)) + caplog.text
        assert right not in told
        assert wrong not in told


def test_no_cypher_reaches_an_error_or_a_log(neo4j_server, caplog):
    caplog.set_level(logging.DEBUG)
    connection = Neo4jConnection(neo4j_server.uri, ("neo4j", neo4j_server.password), None, None, 60)
    faulty = "MATCH (hidden) RETURN hidden +"
    with pytest.raises(StoreRefusedError, match="SyntaxError; see its log") as caught:
        connection.transact(lambda query: query(faulty), write=False)
    connection.close()
    assert "hidden" not in "".join(traceback.format_exception(caught.value)) + caplog.text


@pytest.mark.parametrize(
    "uri",
    [
        "127.0.0.1:1",
        "http://127.0.0.1:1",
        "bolt://",
        "bolt://127.0.0..1:1",
        "bolt://127.0.0.1:port",
        "bolt://127.0.0.1:1?policy=x",
        "neo4j://127.0.0.1:1?policy",
        "bolt://neo4j:s3cret@127.0.0.1:1",
    ],
)
def test_a_faulty_uri_is_refused_and_not_repeated(uri):
    with pytest.raises(InvalidInputError, match="Neo4j's URI") as caught:
        open_neo4j(uri)
    assert "s3cret" not in str(caught.value)


def test_an_unknown_format_is_refused_by_name(own_neo4j_server):
    server = own_neo4j_server
    ping(server.uri, password=server.password)
    with analyst(server) as cypher:
        cypher("MATCH (s:CrowdpathStore) SET s.format = 7")
        try:
            with pytest.raises(StoreFormatError, match=r"has store format 7.* formats up to 2"):
                ping(server.uri, password=server.password)
        finally:
            cypher("MATCH (s:CrowdpathStore) SET s.format = 2")


def test_a_server_that_freezes_in_a_write_is_given_up_on(own_neo4j_server, venue_id):
    server = own_neo4j_server
    with (
        open_neo4j(server.uri, password=server.password, timeout=60) as patient,
        open_neo4j(server.uri, password=server.password, timeout=1.5) as hasty,
    ):
        patient.save_venue(museum(venue_id))
        patient.add_flows(venue_id, flows(("front", 0, 1, 0)))
        unfinished = flows(("front", 10, 100, 0))
        with pytest.raises(StoreUnavailableError, match="gave no answer in time"):
            hasty.add_flows(venue_id, unfinished, progress=lambda *_: server.freeze())
        server.thaw()
        patient.add_flows(venue_id, flows(("front", 20, 1, 0)))
        assert populations(patient.follow(venue_id))["lobby"] == 2


def test_all_door_ids_are_replaced_within_a_small_memory_limit(
    own_neo4j_server, venue_id, monkeypatch
):
    monkeypatch.setattr(reading, "_LEAST_CHUNK", 4000)  # As outside the tests.
    server, plan, numbers = own_neo4j_server, museum(venue_id), np.arange(40_000)
    figures = np.tile([1, 1, np.nan, np.nan], (len(numbers), 1))
    reports = FlowReports(
        plan.door_ids, (numbers % 3).astype(np.int32), millis(0) + numbers, figures
    )
    renamed = replace(plan, doors=tuple(replace(door, id=f"new {door.id}") for door in plan.doors))
    stored = "MATCH (r:FlowReport {venue: $venue})"
    with open_neo4j(server.uri, password=server.password, timeout=60) as store:
        store.save_venue(plan)
        store.add_flows(venue_id, reports)
        with pytest.raises(StoreRefusedError, match="too little memory"):
            store._access(venue_id).locked(
                lambda transaction: transaction.delete_between(FlowReports, NEVER, -NEVER)
            )
        store.save_venue(renamed)
        assert store.venue(venue_id) == renamed
    with analyst(server) as cypher:
        assert cypher(f"{stored} RETURN count(r)", venue=venue_id) == [[0]]


def test_a_client_that_stops_loses_the_lock_and_then_tries_again(
    store, other_store, venue, monkeypatch
):
    monkeypatch.setattr("graphstore.neo4j.connection._LOCK_SECONDS", 0.5)
    stops = [lambda: other_store.add_flows(venue.id, flows(("front", 10, 1, 0)))]

    def stop_until_another_has_written(*_):
        if stops:
            stops.pop()()

    store.add_flows(venue.id, flows(("front", 0, 5, 0)), progress=stop_until_another_has_written)
    assert populations(other_store.follow(venue.id))["lobby"] == 6


@pytest.mark.parametrize("rest", ["forward: 1", "door: 'front'"])
def test_a_report_that_is_deleted_under_a_read_is_not_seen_in_part(
    store, venue, cypher, monkeypatch, rest
):
    """Neo4j gives null for those of its properties that it has not read yet."""
    store.add_flows(venue.id, flows(("front", 0, 5, 0)))
    vanishing = f"(r:FlowReport {{venue: $venue, time: datetime('2026-04-01T00:00Z'), {rest}}})"
    cypher(f"CREATE {vanishing}")
    locked = VenueAccess.locked

    def once_it_is_gone(access, work):
        cypher(f"MATCH {vanishing} DELETE r")
        return locked(access, work)

    monkeypatch.setattr(VenueAccess, "locked", once_it_is_gone)
    assert rows(store.flows(venue.id)) == [("front", 0, 5, 0)]


@pytest.mark.parametrize(
    "node",
    ["Venue {id: $venue}", "Venue {id: $venue, head: 'Ada'}", "Event {venue: $venue, id: 'e'}"],
)
def test_another_programs_nodes_are_refused_by_name(store, cypher, venue_id, node):
    cypher(f"CREATE (:{node})-[:HOSTS]->(:Theirs {{of: $venue}})")
    theirs = "MATCH (n)-[:HOSTS]->(:Theirs {of: $venue}) RETURN properties(n)"
    before = cypher(theirs)
    with pytest.raises(StoreFormatError, match=rf"\(:{node[:5]} .* is not crowdpath's"):
        store.save_venue(museum(venue_id))
    with pytest.raises(CrowdpathError):
        store.remove_venue(venue_id)
    assert venue_id not in [venue.id for venue in store.venues()]
    assert cypher(theirs) == before != []
