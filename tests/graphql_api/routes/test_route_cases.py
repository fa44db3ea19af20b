"""Small plans on which routes, directions or search once went wrong, each with its right answer."""

from dataclasses import replace
from pathlib import Path

import pytest
import shapely
from pytest import approx

from crowdmodel import Model
from loaders.plans.formats import read_plan
from loaders.plans.reading import Reading
from tests.fixtures.stores import open_from
from tests.graphql_api.station import Station

CASES = Path(__file__).with_name("route_cases")
A_TO_B = 'from: {partition: "a"}, to: {partition: "b"}'
AT_TEN = 'departAt: "2026-03-02T10:00:00Z"'


@pytest.fixture
def load(sqlite_server, venue_id):
    with open_from(sqlite_server.environment) as store:

        def load(name, model=Model.FLOW):
            venue, _ = read_plan(CASES / name, Reading())
            store.save_venue(replace(venue, id=venue_id, model=model))
            return Station(sqlite_server, store, venue_id)

        yield load


def point(x, y, level=0):
    return f"{{point: {{x: {x}, y: {y}, level: {level}}}}}"


def said(case, arguments):
    return [step["text"] for step in case.route(arguments, "steps { text }")["steps"]]


def line_of(route):
    (feature,) = route["geometry"]["features"]
    return shapely.LineString(feature["geometry"]["coordinates"])


@pytest.mark.parametrize(("x", "side"), [(5, "right"), (55, "left")])
def test_a_turn_follows_a_lift(load, x, side):
    case = load("turn-after-lift.geojson")
    assert said(case, f"from: {point(5, 2)}, to: {point(x, 2, 1)}") == [
        "Head east towards Lift B and walk 25 m through Lower. Look for Lift B on your left",
        "Take Lift B up to Level 1",
        f"Turn {side} and walk 25 m into Upper",
        "Arrive at Upper",
    ]


@pytest.mark.parametrize(("arm", "side"), [("l", "LEFT"), ("r", "RIGHT")])
def test_each_arm_of_a_fork_has_its_side(load, arm, side):
    trip = f'from: {{partition: "s"}}, to: {{partition: "{arm}"}}'
    _, step, *_ = load("fork.geojson").route(trip, "steps { manoeuvre turn text }")["steps"]
    assert step == {
        "manoeuvre": f"TURN_{side}",
        "turn": f"SLIGHT_{side}",
        "text": f"Bear {side.lower()} and walk 14 m through Hall",
    }


def test_one_turns_around_after_a_stop(load):
    trip = f"from: {point(5, 2)}, to: {point(10, 2)}, via: [{point(50, 2)}]"
    assert said(load("u-turn.geojson"), trip)[1:3] == [
        "Stop at Corridor",
        "Turn around and walk 40 m through Corridor",
    ]


def test_the_entrance_and_the_signs_are_named(load):
    text = " ".join(said(load("gtfs-signs"), 'from: {door: "E"}, to: {partition: "P"}'))
    assert "Enter by Exit 3" in text
    assert "Follow the signs for Red Line northbound" in text


@pytest.mark.parametrize("model", Model)
@pytest.mark.parametrize(
    ("name", "trip", "seconds"),
    [
        ("length", f'{A_TO_B}, via: [{{partition: "q"}}]', 130 / 1.34),
        ("wait", f'{A_TO_B}, via: [{{partition: "q"}}]', 600 + 40 / 1.34),
        ("length", f'from: {point(10.5, 5)}, to: {{partition: "b"}}', (118 + 5) / 1.34),
        ("wait", f'from: {point(39, 5)}, to: {{partition: "b"}}', 600 / 30 + 6 / 1.34),
    ],
)
def test_a_stop_or_a_start_in_a_queue_pays_its_share(load, model, name, trip, seconds):
    route = load(f"queue-{name}.geojson", model).route(trip)
    assert route["duration"] == approx(seconds, rel=0.02)


@pytest.mark.parametrize(("x", "y", "moved"), [(-0.05, 5, 0.05), (10.1, 8, 0.1)])
def test_a_point_just_off_the_floor_is_snapped_when_asked(load, x, y, moved):
    case, trip = load("no-snapping.geojson"), f'from: {point(x, y)}, to: {{partition: "b"}}'
    assert case.path(trip) == "ORIGIN_OUTSIDE_VENUE"
    route = case.route(f"{trip}, snap: 3", "originSnap { distance partition { id } }")
    assert route["originSnap"] == {"distance": approx(moved), "partition": {"id": "a"}}


@pytest.mark.parametrize("avoid", ["", 'avoid: {categories: ["toilet"]}'])
def test_a_route_stays_out_of_the_toilet_and_clear_of_the_corner(load, avoid):
    trip = f"from: {point(1, 2)}, to: {point(22, 23)} {avoid}"
    route = load("toilet-corner.geojson").route(trip, "distance doors { id } geometry")
    assert (route["doors"], route["distance"]) == ([], approx(2 * 365**0.5))
    assert line_of(route).distance(shapely.box(0, 4, 20, 24)) == approx(0.4, abs=0.2)


def test_an_imported_toilet_is_no_short_cut(load):
    trip = 'from: {partition: "way/3"}, to: {partition: "way/4"}'
    legs = load("toilet-shortcut.osm").route(trip, "legs { partition { name } }")["legs"]
    assert len(legs) == 3
    assert "Ladies" not in [leg["partition"]["name"] for leg in legs]


def test_an_open_edge_is_crossed_straight(load):
    trip = f"from: {point(0.000898315, 0.000081393)}, to: {point(0.000898315, 0.000099481)}"
    route = load("open-areas.osm").route(trip, "distance geometry steps { text }")
    assert route["distance"] == approx(2, abs=0.01)
    assert line_of(route).length == approx(0.000018088, rel=0.01)
    assert route["steps"][:-1] == [{"text": "Head north and walk 2 m"}]


@pytest.mark.parametrize(
    "trip", ['from: {partition: "a"}, to: {door: "x"}', 'from: {door: "x"}, to: {partition: "a"}']
)
def test_a_closed_door_with_steps_is_no_start_and_no_end(load, trip):
    case = load("closed-end-door.geojson")
    assert case.path(f"{trip}, walker: {{stepFree: true}}") == "NO_STEP_FREE_ROUTE"
    assert case.path(trip) == "CLOSED"


@pytest.mark.parametrize("name", ["opens-soon", "opens-soon-detour"])
def test_a_walker_may_wait_for_a_door_that_opens_soon(load, name):
    trip = f"{A_TO_B}, {AT_TEN}, maxWait: 300"
    route = load(f"{name}.geojson").route(trip, "duration steps { text doorWait }")
    assert route["duration"] == approx(120 + 5 / 1.34, abs=1)
    assert route["steps"][0]["text"].endswith("Wait for the door to open, about 2 min")
    assert route["steps"][0]["doorWait"] == approx(120 - 5 / 1.34, abs=1)


def test_no_route_says_why_a_door_is_shut_and_until_when(load):
    fields = "... on NoRoute { reason message closed { door { id } reason until } }"
    answer = load("opens-soon.geojson").ask(f"route(venue: $v, {A_TO_B}, {AT_TEN}) {{ {fields} }}")
    assert answer["reason"] == "CLOSED"
    assert answer["message"].endswith("A door is closed until 10:02 (Cleaning).")
    assert answer["closed"] == {
        "door": {"id": "d"},
        "reason": "Cleaning",
        "until": "2026-03-02T10:02:00Z",
    }


def test_the_nearest_shop_is_measured_to_its_door(load):
    field = f'routeToNearest(venue: $v, from: {point(12, 3)}, category: "shop")'
    route = load("nearest-shop.geojson").ask(
        f"{field} {{ ... on Route {{ distance steps {{ text }} }} }}"
    )
    assert route["distance"] == approx(1.4)
    assert route["steps"][-1] == {"text": "Arrive at Supermarket"}


def found(case, text):
    field = f'venue(id: $v) {{ partitions(search: "{text}") {{ nodes {{ name }} }} }}'
    return [node["name"] for node in case.ask(field)["partitions"]["nodes"]]


def test_a_hall_is_found_by_any_name_a_mistake_or_what_is_in_it(load):
    case = load("search-names.osm")
    for text in ("soth hall", "Südhalle", "Atrium", "S1", "atm", "Cashpoint"):
        assert found(case, text) == ["South hall"], text
    field = 'venue(id: $v) { search(text: "atm") { ... on PointOfInterest { name } } }'
    assert case.ask(field)["search"] == [{"name": "Cashpoint"}]


def test_a_search_does_not_look_inside_an_id(load):
    assert found(load("search-ids.geojson"), "clinic 6") == ["Clinic 6"]
