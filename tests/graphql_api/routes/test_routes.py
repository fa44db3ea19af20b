import re
from datetime import datetime

import pytest

from crowdmodel.instants import to_millis
from tests.building import at
from tests.graphql_api.station import ACROSS, EAST, PATH, WEST, path, stamp

UPSTAIRS = f'from: {EAST}, to: {{partition: "gallery"}}'
TOTALS = "distance duration contact"


def leaving(seconds):
    return f'{ACROSS}, departAt: "{stamp(seconds)}"'


def test_a_route_through_empty_rooms(station):
    fields = (
        f"{TOTALS} dataTime pastHorizon legs {{ partition {{ id }} entry {{ id }} exit {{ id }} }}"
    )
    assert station.route(ACROSS, fields) == {
        "distance": pytest.approx(30),
        "duration": pytest.approx(30 / 1.34),
        "contact": 0,
        "dataTime": None,
        "pastHorizon": False,
        "legs": [
            {"partition": {"id": "lobby"}, "entry": None, "exit": {"id": "n1"}},
            {"partition": {"id": "north"}, "entry": {"id": "n1"}, "exit": {"id": "n2"}},
            {"partition": {"id": "hall"}, "entry": {"id": "n2"}, "exit": None},
        ],
    }


@pytest.mark.parametrize(
    "estimator", ["GLOBAL", "LOCAL", "PARTIAL_PARTITIONS", "NECESSARY_TIMESTAMPS"]
)
def test_the_objectives_part_ways_at_a_crowd(any_station, estimator):
    any_station.report_counts(stamp(0), north=200)
    trip = f"{leaving(0)}, estimator: {estimator}"
    assert any_station.path(f"{trip}, objective: FASTEST") == "s1 → s2"
    assert any_station.path(f"{trip}, objective: LEAST_CROWDED") == "s1 → s2"
    assert any_station.path(f"{trip}, objective: SHORTEST") == "n1 → n2"


def test_a_detour_is_bounded(any_station):
    any_station.report_counts(stamp(0), north=200)
    trip = f"{leaving(0)}, objective: LEAST_CROWDED"
    assert any_station.path(f"{trip}, maxDetour: 1.1") == "n1 → n2"
    assert any_station.path(f"{trip}, maxDetour: 1.25") == "s1 → s2"


def test_a_past_departure_sees_only_what_was_known_then(station):
    station.report_counts(stamp(0), north=0)
    station.report_counts(stamp(2), north=200)
    station.report_counts(stamp(7200), north=0)
    assert station.path(leaving(1)) == "n1 → n2"
    assert station.path(leaving(2)) == "s1 → s2"
    assert station.path(f'{leaving(60)}, asOf: "{stamp(1)}"') == "n1 → n2"
    assert station.route(leaving(1), "dataTime") == {"dataTime": stamp(0)}
    # With hindsight, the crowd is there by the time the walker reaches the corridor.
    assert station.path(f'{leaving(1)}, asOf: "{stamp(9000)}"') == "s1 → s2"


def test_a_route_says_when_its_data_is_old(any_station):
    any_station.report_flows(
        *[(door, stamp(0), 0, 0) for door in ("front", "n1", "n2", "s1", "s2")]
    )
    assert any_station.route(leaving(0), "pastHorizon")["pastHorizon"] is False
    assert any_station.route(ACROSS, "pastHorizon stale") == {"pastHorizon": True, "stale": True}


def test_the_walker_and_what_to_avoid(any_station):
    assert any_station.path(UPSTAIRS) == "u0 → u1"
    assert any_station.path(f"{UPSTAIRS}, walker: {{stepFree: true}}") == "l0 → l1"
    assert any_station.path(f'{UPSTAIRS}, avoid: {{categories: ["stairs"]}}') == "l0 → l1"
    assert any_station.path(f'{ACROSS}, avoid: {{partitions: ["north"]}}') == "s1 → s2"
    assert any_station.route(f"{ACROSS}, walker: {{speed: 2}}")["duration"] == pytest.approx(15)


def test_no_route_is_an_answer(any_station):
    away = "{point: {x: -5, y: 0, level: 0}}"
    assert any_station.path(f"from: {away}, to: {EAST}") == "ORIGIN_OUTSIDE_VENUE"
    assert any_station.path(f"from: {EAST}, to: {away}") == "DESTINATION_OUTSIDE_VENUE"


def test_directions_and_geometry_cross_levels(any_station):
    any_station.report_counts(stamp(0), hall=30)
    steps = f"steps {{ manoeuvre text toLevel position {{ level }} partition {{ id }} {TOTALS} }}"
    fields = (
        f"{TOTALS} {steps} geometry upper: geometry(level: 1) legs {{ levelOfService density }}"
    )
    route = any_station.route(f"{UPSTAIRS}, walker: {{stepFree: true}}", fields)
    (lift,) = [step for step in route["steps"] if step["toLevel"] is not None]
    assert (lift["text"], lift["toLevel"]) == ("Take the lift up to Mezzanine", 1)
    for total in TOTALS.split():
        assert sum(step[total] for step in route["steps"]) == pytest.approx(route[total])
    lower, upper = route["geometry"]["features"]
    assert (lower["properties"], lower["geometry"]["coordinates"][0]) == ({"level": 0}, [35, 6])
    assert route["upper"]["features"] == [upper]
    assert route["legs"][0] == {"levelOfService": "A", "density": pytest.approx(0.3)}


def test_stops_on_the_way(any_station):
    assert any_station.path(f'{ACROSS}, via: [{{partition: "cafe"}}]') == "n1 → n2 → c → c"


def test_arriving_by_a_time(station):
    station.report_counts(stamp(0), cafe=1)
    station.report_counts(stamp(7200), cafe=2)
    trip = f'{ACROSS}, walker: {{speed: 0.1}}, arriveBy: "{stamp(3600)}"'
    route = station.route(trip, "departAt arriveAt dataTime")
    assert (datetime.fromisoformat(route["departAt"]) - at(3300)).total_seconds() == pytest.approx(
        0, abs=1
    )
    assert datetime.fromisoformat(route["arriveAt"]) <= at(3600)
    assert route["dataTime"] == stamp(0)


@pytest.fixture
def after_a_day(any_station):
    """The front door has reported each minute of the day up to `START`."""
    any_station.report_flows(*[("front", stamp(-60 * n), 0, 0) for n in range(1500)])
    return any_station


TO_THE_CAFE = f'from: {EAST}, to: {{partition: "cafe"}}, walker: {{speed: 1}}'


@pytest.mark.parametrize("as_of", ["null", f'"{stamp(0)}"'], ids=["as then", "with hindsight"])
def test_arriving_by_looks_back_over_many_closed_hours(after_a_day, as_of):
    for hour in range(1, 9):
        after_a_day.close(f'door: "u0", from: "{stamp(-3600 * hour)}"')
    trip = f'{TO_THE_CAFE}, arriveBy: "{stamp(600)}", asOf: {as_of}'
    after_a_day.close(f'id: "cafe", partition: "cafe", from: "{stamp(-36_000)}"')
    assert after_a_day.route(trip, "departAt") == {"departAt": stamp(-36_005)}
    after_a_day.close('id: "cafe", partition: "cafe"')
    assert after_a_day.path(trip) == "CLOSED"


def test_arriving_by_needs_only_its_deadline_to_be_unpruned(after_a_day):
    after_a_day.store.prune(after_a_day.id, to_millis(at(-3600)))
    after_a_day.close(f'partition: "cafe", from: "{stamp(-7200)}"')
    trip = f'{TO_THE_CAFE}, arriveBy: "{stamp(600)}"'
    assert after_a_day.route(trip, "departAt") == {"departAt": stamp(-7205)}
    pruned = f'route(venue: $v, {TO_THE_CAFE}, arriveBy: "{stamp(-3700)}") {{ __typename }}'
    assert "pruned" in after_a_day.error(pruned)


@pytest.mark.parametrize(
    ("among", "expected"),
    [
        ('category: "cafe"', "n1 → n2 → c"),
        ('places: [{partition: "gallery"}, {partition: "north"}]', "n1"),
    ],
)
def test_the_nearest_of_several_places(any_station, among, expected):
    found = any_station.ask(f"routeToNearest(venue: $v, from: {WEST}, {among}) {{ {PATH} }}")
    assert path(found) == expected


def test_alternatives_come_best_first(any_station):
    found = any_station.ask(f"alternativeRoutes(venue: $v, {ACROSS}) {{ {PATH} }}")
    assert list(map(path, found)) == ["n1 → n2", "s1 → s2"]


def test_a_matrix_has_a_row_for_each_origin(any_station):
    places = f'origins: [{WEST}, {EAST}], destinations: [{EAST}, {{door: "n1"}}, {WEST}]'
    rows = any_station.ask(f"routeMatrix(venue: $v, {places}) {{ ... on Route {{ distance }} }}")
    assert [[round(cell["distance"]) for cell in row] for row in rows] == [[30, 5, 0], [0, 25, 30]]


def test_the_best_time_to_leave_is_after_the_crowd_has_gone(any_station):
    any_station.report_counts(stamp(0), lobby=200)
    any_station.report_flows(("front", stamp(0), 0, 10))
    window = f'earliest: "{stamp(0)}", latest: "{stamp(250)}", step: 100'
    fields = "best { ... on Route { departAt } } departures { departAt }"
    assert any_station.ask(f"bestDeparture(venue: $v, {ACROSS}, {window}) {{ {fields} }}") == {
        "best": {"departAt": stamp(200)},
        "departures": [{"departAt": stamp(seconds)} for seconds in (0, 100, 200)],
    }


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (f'from: {{partition: "attic"}}, to: {EAST}', "NOT_FOUND: .*'attic'"),
        (f'from: {{partition: "hall", door: "c"}}, to: {EAST}', "BAD_USER_INPUT: .*PlaceInput"),
        (f"from: {{point: {{x: 1e999, y: 0, level: 0}}}}, to: {EAST}", "BAD_USER_INPUT"),
        (f'{ACROSS}, departAt: "2026-03-02T10:00:00"', "BAD_USER_INPUT: .*offset"),
        (f'{ACROSS}, departAt: "2026-03-02T10:00:00+00:99"', "BAD_USER_INPUT: .*offset"),
        (f'{ACROSS}, departAt: "2026-02-30T10:00:00Z"', "BAD_USER_INPUT: .*no such DateTime"),
        (f'{ACROSS}, departAt: "9999-12-31T23:59:59Z"', "BAD_USER_INPUT: .*9999"),
        (f'{leaving(0)}, arriveBy: "{stamp(60)}"', "BAD_USER_INPUT: .*not both"),
        (f"{ACROSS}, walker: {{speed: 0}}", "BAD_USER_INPUT: .*speed"),
        (f"{ACROSS}, maxDetour: 0.5", "BAD_USER_INPUT: .*[dD]etour"),
    ],
)
def test_a_bad_trip_names_its_fault(any_station, arguments, expected):
    assert re.match(expected, any_station.error(f"route(venue: $v, {arguments}) {{ __typename }}"))
