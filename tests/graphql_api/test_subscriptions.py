import socket as sockets

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from graphql_api import limits
from tests.building import room
from tests.fixtures.servers import TOKEN, wait_until
from tests.graphql_api.station import ACROSS, PATH, from_now, path, station_plan

COUNTS = "subscription($v: ID!) { populationUpdates(venue: $v, level: 1) { counts } }"
TRIP = (
    f"subscription($v: ID!) {{ routeUpdates(venue: $v, {ACROSS}) {{ reason route {{ {PATH} }} }} }}"
)


def news(socket):
    update = socket.next()
    return f"{update['reason']}: {path(update['route'])}"


def test_populations_come_at_once_and_then_when_they_change(station):
    with station.server.socket() as socket:
        socket.subscribe(COUNTS, v=station.id)
        assert socket.next() == {"counts": [0]}
        station.report_counts(from_now(), gallery=12)
        assert socket.next() == {"counts": [12]}


def test_a_watched_trip_reacts_to_closures_crowds_and_a_new_plan(station):
    with station.server.socket() as socket:
        socket.subscribe(TRIP, v=station.id)
        assert news(socket) == "INITIAL: n1 → n2"
        station.close('id: "north", partition: "north"')
        assert news(socket) == "BLOCKED: s1 → s2"
        station.report_counts(from_now(), south=215)
        assert news(socket) == "ARRIVAL_MOVED: s1 → s2"
        station.close('door: "s2"')
        assert news(socket) == "BLOCKED: CLOSED"
        station.change('removeClosure(venue: $v, id: "north")')
        assert news(socket) == "BETTER_ROUTE: n1 → n2"
        station.store.save_venue(station_plan(station.id, room("annex", 0, 20)))
        assert news(socket) == "PLAN_CHANGED: n1 → n2"


def test_a_watched_trip_does_not_flap(any_station):
    with any_station.server.socket() as trip, any_station.server.socket() as witness:
        trip.subscribe(TRIP, v=any_station.id)
        assert news(trip) == "INITIAL: n1 → n2"
        witness.subscribe(COUNTS, v=any_station.id)
        witness.next()
        for turn, (north, best) in enumerate([(145, "s1 → s2"), (100, "n1 → n2")] * 2, start=1):
            any_station.report_counts(from_now(), north=north, gallery=turn)
            assert any_station.path() == best
            assert witness.next() == {"counts": [turn]}
        any_station.report_counts(from_now(), north=250)
        assert news(trip) == "BETTER_ROUTE: s1 → s2"
        any_station.close('door: "s1"')
        assert news(trip) == "BLOCKED: n1 → n2"


def test_a_closure_that_begins_later_is_noticed_without_any_write(any_station):
    with any_station.server.socket() as socket:
        socket.subscribe(
            "subscription($v: ID!) { populationUpdates(venue: $v, level: 1) { closed } }",
            v=any_station.id,
        )
        assert socket.next() == {"closed": [False]}
        any_station.close(f'partition: "gallery", from: "{from_now(1)}"')
        wait_until(lambda: socket.next() == {"closed": [True]})


def test_a_client_that_does_not_read_gets_the_newest_state_and_no_backlog(any_station):
    rooms = [room(f"{'r' * 100}{index}", 10 * index, 50, level=1) for index in range(1_000)]
    any_station.store.save_venue(station_plan(any_station.id, *rooms))
    bulky = " ".join(f"a{index}: partitionIds" for index in range(10))
    narrow = sockets.socket()
    narrow.setsockopt(sockets.SOL_SOCKET, sockets.SO_RCVBUF, 4096)
    narrow.connect(("127.0.0.1", any_station.server.http.base_url.port))
    server = any_station.server
    with (
        server.socket(sock=narrow, max_queue=0, max_size=None, compression=None) as slow,
        server.socket() as quick,
    ):
        slow.subscribe(COUNTS.replace("counts", f"counts {bulky}"), v=any_station.id)
        quick.subscribe(COUNTS, v=any_station.id)
        for count in range(1, 13):
            any_station.report_counts(from_now(), gallery=count)
            wait_until(lambda count=count: quick.next()["counts"][0] == count)
        seen = []
        while 12 not in seen:
            seen.append(slow.next()["counts"][0])
    assert len(seen) <= 6


def test_a_subscription_ends_with_a_coded_error(any_station):
    with any_station.server.socket() as socket:
        socket.subscribe(COUNTS, v="nowhere")
        refusal = socket.receive()
        assert (refusal["type"], refusal["payload"][0]["extensions"]) == (
            "error",
            {"code": "NOT_FOUND"},
        )
        socket.subscribe(COUNTS, v=any_station.id)
        socket.next()
        any_station.change("removeVenue(id: $v)")
        assert socket.receive()["payload"]["errors"][0]["extensions"] == {"code": "NOT_FOUND"}
        assert socket.receive()["type"] == "complete"


def test_open_subscriptions_are_limited_and_given_back(any_station):
    def open_now():
        return float(
            any_station.server.http.get("/metrics")
            .text.split("\ncrowdpath_subscriptions ")[1]
            .split()[0]
        )

    most = limits.SUBSCRIPTIONS_A_CONNECTION.most
    with any_station.server.socket() as socket:
        for id in range(most + 1):
            socket.subscribe(COUNTS, id=str(id), v=any_station.id)
        messages = [socket.receive() for _ in range(most + 1)]
        (refusal,) = [message for message in messages if message["type"] == "error"]
        assert refusal["payload"][0]["extensions"] == {"code": "LIMIT_EXCEEDED"}
        socket.send(type="complete", id="0")
        wait_until(lambda: open_now() == most - 1)
    wait_until(lambda: open_now() == 0)


def test_a_mutation_over_a_socket_needs_the_token_too(any_station):
    remove = "mutation($v: ID!) { removeVenue(id: $v) }"
    with any_station.server.socket() as socket:
        socket.subscribe(remove, v=any_station.id)
        assert socket.receive()["payload"][0]["extensions"] == {"code": "UNAUTHENTICATED"}
    with any_station.server.socket({"Authorization": f"Bearer {TOKEN}"}) as socket:
        socket.subscribe(remove, v=any_station.id)
        assert socket.next() == any_station.id


@pytest.mark.parametrize(
    "text",
    [
        "[]",
        "{",
        '{"type": "subscribe", "id": "1", "payload": 3}',
        '{"type": "complete", "id": []}',
        f'{{"type": "{"x" * 500}"}}',
    ],
    ids=range(5),
)
def test_a_malformed_message_closes_the_socket(sqlite_server, text):
    with sqlite_server.socket() as socket:
        socket.line.send(text)
        with pytest.raises(ConnectionClosed) as closed:
            socket.receive()
    assert closed.value.rcvd.code == 4400


def test_only_pages_of_allowed_origins_may_connect(sqlite_server):
    for origin in (sqlite_server.url, "https://app.example"):
        with sqlite_server.socket(origin=origin) as socket:
            socket.subscribe("{ __typename }")
            assert socket.next() == "Query"
    with (
        pytest.raises(InvalidStatus, match="403"),
        sqlite_server.socket(origin="https://other.example"),
    ):
        pass


def test_a_watched_trip_may_start_just_outside_the_venue(any_station):
    outside = TRIP.replace("x: 5, y: 6, level: 0}}", "x: -2, y: 6, level: 0}}, snap: 3")
    with any_station.server.socket() as socket:
        socket.subscribe(outside, v=any_station.id)
        assert news(socket) == "INITIAL: n1 → n2"
