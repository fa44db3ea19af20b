"""Who may read, and who may see what is for staff only."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from crowdmodel.errors import InvalidInputError
from crowdmodel.reports.events import Event
from crowdmodel.venue.plan import Closure, CrowdType, Point, PointOfInterest
from crowdpath.settings import Settings
from graphql_api import Options
from graphql_api.rights import Rights
from graphql_api.web.access import Access
from tests.building import door, room
from tests.fixtures.servers import TOKEN
from tests.fixtures.stores import open_from
from tests.graphql_api.every_field import SCHEMA, STATION_ARGUMENTS, operation
from tests.graphql_api.station import Station, from_now, station_plan

ALL = Rights.READ | Rights.STAFF | Rights.WRITE
READS = [
    pytest.param(kind, name, id=name)
    for kind in ("query", "subscription")
    for name in getattr(SCHEMA, f"{kind}_type").fields
]

# Each has "secret" in its id, name or category. The shortest way from the lobby is through them.
FOR_STAFF = (
    room("secret-room", 0, 10, 30, 5, name="Secret", category="secrets", staff_only=True),
    room("secret-queue", 0, -5, 10, 5, crowd=CrowdType.QUEUE, capacity=5, staff_only=True),
    door("secret-in", "lobby", "secret-room", 5, 10, report_interval=10),
    door("secret-out", "secret-room", "cafe", 30, 12, report_interval=10),
    door("secret-desk", "lobby", "secret-queue", 5, 0, report_interval=10),
    door("secret-hatch", "north", "south", 20, 5, name="Secret", staff_only=True),
    door("secret-exit", "hall", None, 35, 0, staff_only=True),
)
POINTS_FOR_STAFF = (
    PointOfInterest(id="secret-safe", position=Point(15, 13, 0), category="secrets"),
    PointOfInterest(id="secret-phone", position=Point(32, 7, 0), name="Secret", staff_only=True),
)


@pytest.mark.parametrize(
    ("options", "token", "rights"),
    [
        ({}, None, Rights.READ | Rights.STAFF),
        ({}, "any", Rights.READ | Rights.STAFF),
        ({"read_tokens": ("r",)}, None, Rights.STAFF),
        ({"read_tokens": ("r", "r2")}, "r2", Rights.READ | Rights.STAFF),
        ({"staff_tokens": ("s",)}, "", Rights.READ),
        ({"staff_tokens": ("s",), "read_tokens": ("r",)}, "r", Rights.READ),
        ({"staff_tokens": ("s",), "read_tokens": ("r",)}, "s", Rights.READ | Rights.STAFF),
        ({"staff_tokens": ("s",), "read_tokens": ("r",)}, "w", ALL),
        ({"staff_tokens": ("s",), "read_tokens": ("r",)}, "r,s", Rights.NONE),
    ],
)
def test_each_token_has_its_rights(options, token, rights):
    access = Access(Options(write_token="w", **options))
    assert access.rights(None if token is None else f"Bearer {token}") == rights


@pytest.mark.parametrize("value", [",", "s3crét"])
@pytest.mark.parametrize("name", ["CROWDPATH_READ_TOKENS", "CROWDPATH_STAFF_TOKENS"])
def test_a_list_that_could_never_match_is_refused_without_being_shown(name, value):
    with pytest.raises(InvalidInputError, match=name) as caught:
        Settings.from_environment({name: value})
    assert "s3cr" not in str(caught.value) + repr(Settings.from_environment({name: "s3cret"}))


@pytest.fixture(scope="module")
def station(guarded_server):
    with open_from(guarded_server.environment) as store:
        store.save_venue(station_plan("v", *FOR_STAFF, points_of_interest=POINTS_FOR_STAFF))
        store.add_closure("v", Closure(id="shut", door="secret-hatch", reason="Secret"))
        store.add_closure("v", Closure(id="secret-works", partition="secret-queue"))
        soon = datetime.now(UTC) + timedelta(minutes=5)
        store.add_events("v", [Event(id="e", time=soon, partition="secret-room", kind="secret")])
        station = Station(guarded_server, store, "v")
        station.report_flows(
            *((id, from_now(-600), 9, 0) for id in ("front", "secret-in", "secret-desk"))
        )
        station.report_counts(from_now(-5), **{"secret-room": 5_000, "secret-queue": 50})
        yield station


def ask(station, token, kind, name, **arguments):
    """The whole answer as text, or a subscription's first."""
    times = {"latest": f'"{from_now(60)}"'}
    text = operation(kind, name, STATION_ARGUMENTS | times | arguments)
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    if kind == "query":
        return json.dumps(station.server.answer(text, headers=headers))
    with station.server.socket(headers) as socket:
        socket.subscribe(text)
        return json.dumps(socket.receive())


@pytest.mark.parametrize(("kind", "name"), READS)
def test_every_read_needs_a_token_and_shows_a_reader_nothing_of_the_staffs(station, kind, name):
    for token in (None, "reader"):
        refusal = ask(station, token, kind, name)
        assert "UNAUTHENTICATED" in refusal
        assert '"data"' not in refusal
    answer = ask(station, "old-reader", kind, name)
    assert '"extensions"' not in answer
    assert "secret" not in answer.lower()


@pytest.mark.parametrize("token", ["staff", TOKEN])
@pytest.mark.parametrize("name", ["venue", "heatMap", "mostCrowded", "counters", "route"])
def test_staff_see_it_all(station, token, name):
    assert "secret" in ask(station, token, "query", name)


def taking(*arguments):
    """Each root field with each of these arguments that it has."""
    for each in READS:
        kind, name = each.values
        for argument, definition in getattr(SCHEMA, f"{kind}_type").fields[name].args.items():
            if argument in arguments and "DateTime" not in str(definition.type):
                yield pytest.param(kind, name, argument, id=f"{name}.{argument}")


@pytest.mark.parametrize(("kind", "name", "argument"), list(taking("walker")))
def test_a_staff_route_needs_a_staff_token(station, kind, name, argument):
    staff = {f"{name}.{argument}": "{staff: true}"}
    assert "UNAUTHENTICATED" in ask(station, "new-reader", kind, name, **staff)
    assert '"extensions"' not in ask(station, "staff", kind, name, **staff)


PLACES = [
    *('{partition: "ID-room"}', '{door: "ID-in"}', '{door: "ID-hatch"}'),
    *('{pointOfInterest: "ID-safe"}', '{pointOfInterest: "ID-phone"}'),
]
NAMINGS = {
    **dict.fromkeys(["from", "to", "via", "origins", "destinations", "places"], PLACES),
    **dict.fromkeys(["partition", "partitions"], ('"ID-room"', '"ID-queue"')),
    "door": ['"ID-in"', '"ID-hatch"'],
    "stops": [f"{{place: {each}}}" for each in PLACES],
    "category": ['"IDs"'],
    "avoid": ['{partitions: "ID-room"}'],
}


@pytest.mark.parametrize(("kind", "name", "argument"), list(taking(*NAMINGS)))
def test_to_a_reader_a_staff_place_is_like_one_that_does_not_exist(station, kind, name, argument):
    for naming in NAMINGS[argument]:
        hidden, absent = (
            ask(station, "new-reader", kind, name, **{f"{name}.{argument}": given})
            for given in (naming.replace("ID", "secret"), naming.replace("ID", "absent"))
        )
        assert hidden.replace("secret", "absent") == absent


def test_nor_does_a_point_or_a_search_find_one(station):
    inside = {"route.from": "{point: {x: 15, y: 13, level: 0}}"}
    assert "ORIGIN_OUTSIDE_VENUE" in ask(station, "new-reader", "query", "route", **inside)
    named = {"partition.id": '"secret-room"', "door.id": '"secret-in"'}
    searched = dict.fromkeys(["partitions.search", "doors.search"], '"secret"')
    answer = ask(station, "new-reader", "query", "venue", **named, **searched)
    assert "secret" not in answer.lower()


def test_a_batch_and_a_persisted_query_need_a_token_too(guarded_server):
    hashed = {"extensions": {"persistedQuery": {"version": 1, "sha256Hash": "0" * 64}}}
    answers = guarded_server.http.post("/graphql", json=[{"query": "{ nmae }"}, hashed]).json()
    assert [each["errors"][0]["extensions"]["code"] for each in answers] == ["UNAUTHENTICATED"] * 2


def test_no_token_is_logged_and_the_probes_need_none(station):
    ask(station, "new-reader", "query", "venues")
    ask(station, "a-wrong-reader", "subscription", "populationUpdates")
    assert "reader" not in station.server.log
    for path in ("/", "/healthz", "/readyz", "/metrics"):
        response = station.server.http.get(path)
        assert (response.status_code, "secret" in response.text) == (200, False)
