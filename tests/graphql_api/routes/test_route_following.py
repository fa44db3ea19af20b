"""Stops, languages, warnings, and following a walker."""

import base64
import json

import pytest
from pytest import approx

from crowdmodel import Point, PointOfInterest
from tests.graphql_api.station import ACROSS, EAST, WEST, stamp, station_plan

PROGRESS = "status onRoute stepIndex nextStep { text } distanceLeft durationLeft"
UPSTAIRS = f'from: {WEST}, to: {{partition: "gallery"}}'


def token_of(station, trip):
    return station.route(trip, "token")["token"]


def following(token, x, y, level=0, more=""):
    position = f"{{x: {x}, y: {y}, level: {level}}}"
    return f'routeProgress(venue: $v, route: "{token}", position: {position} {more})'


def progress(station, *arguments, **options):
    return station.ask(f"{following(*arguments, **options)} {{ {PROGRESS} }}")


def test_a_walker_is_followed_from_the_start_to_the_end(any_station):
    route = any_station.route(UPSTAIRS, "token distance duration steps { text }")
    token, texts = route["token"], [step["text"] for step in route["steps"]]
    answers = [
        progress(any_station, token, *position)
        for position in ((5, 6), (20, 7), (40, 3), (38, 4, 1), (35, 5, 1))
    ]
    assert [each["status"] for each in answers] == ["ON_ROUTE"] * 4 + ["ARRIVED"]
    for total in ("distance", "duration"):
        left = [each[f"{total}Left"] for each in answers]
        assert (left[0], left[-1]) == approx((route[total], 0))
        assert left == sorted(set(left), reverse=True)
    assert texts[answers[2]["stepIndex"]] == "Take the stairs up to Mezzanine"
    for each in answers[:-1]:
        assert each["nextStep"]["text"] == texts[each["stepIndex"] + 1]
    assert answers[-1]["nextStep"] is None


def test_the_time_left_follows_the_crowd_and_the_closures_ahead(any_station):
    token = token_of(any_station, ACROSS)
    assert progress(any_station, token, 20, 6)["durationLeft"] == approx(15 / 1.34)
    any_station.report_counts(stamp(0), north=200)
    assert progress(any_station, token, 20, 6)["durationLeft"] > 15
    any_station.close('door: "n1"')
    assert progress(any_station, token, 20, 6)["status"] == "ON_ROUTE"
    blocked = progress(any_station, token, 7, 6)
    assert (blocked["status"], blocked["onRoute"], blocked["durationLeft"]) == (
        "BLOCKED",
        True,
        None,
    )


def test_a_walker_who_strays_is_off_the_route(any_station):
    token = token_of(any_station, ACROSS)
    assert progress(any_station, token, 20, 0.5)["status"] == "OFF_ROUTE"
    assert progress(any_station, token, 20, 0.5, more="tolerance: 6")["status"] == "ON_ROUTE"
    assert progress(any_station, token, 20, -3, more="tolerance: 6, snap: 3")["onRoute"]
    assert progress(any_station, token, 35, 6, level=1)["status"] == "OFF_ROUTE"


def test_the_last_step_tells_the_way_back_from_the_way_there(any_station):
    token = token_of(any_station, f"from: {WEST}, to: {WEST}, stops: {{place: {EAST}, stay: 60}}")
    there, at_stop = progress(any_station, token, 20, 6), progress(any_station, token, 35, 6)
    back = progress(any_station, token, 20, 6, more=f"fromStep: {at_stop['stepIndex']}")
    assert (there["durationLeft"], back["durationLeft"]) == approx((60 + 45 / 1.34, 15 / 1.34))


def test_a_walker_is_at_a_stop_until_they_walk_off(any_station):
    token = token_of(any_station, f"from: {WEST}, to: {WEST}, stops: {{place: {EAST}, stay: 60}}")
    at_stop = progress(any_station, token, 35, 6)
    assert at_stop["nextStep"]["text"].startswith("Turn around")
    since = f"fromStep: {at_stop['stepIndex']}"
    assert progress(any_station, token, 35, 6, more=since) == at_stop
    assert progress(any_station, token, 32, 6, more=since)["stepIndex"] == at_stop["stepIndex"] + 1


def test_a_stop_at_the_end_does_not_keep_the_walker_from_arriving(any_station):
    token = token_of(any_station, f"{ACROSS}, via: [{EAST}]")
    since = f"fromStep: {progress(any_station, token, 35, 6)['stepIndex']}"
    assert progress(any_station, token, 35, 6, more=since)["status"] == "ARRIVED"


def test_a_token_of_an_older_plan_says_so(any_station):
    token = token_of(any_station, ACROSS)
    any_station.store.save_venue(station_plan(any_station.id, name="Rebuilt"))
    fresh = {"Cache-Control": "no-cache"}
    query = f"query($v: ID!) {{ {following(token, 20, 6)} {{ status onRoute }} }}"
    answer = any_station.server.answer(query, {"v": any_station.id}, fresh)
    assert answer["data"]["routeProgress"] == {"status": "PLAN_CHANGED", "onRoute": False}


@pytest.mark.parametrize(
    "change",
    [
        {"stages": [[0, 0, [2, 999]]]},
        {"stages": [[0, 0, [-1]]]},
        {"stages": [[0, 0, [4, 2]]]},
        {"stages": [[3, 0, [2, 4]]]},
        {"stages": []},
        {"from": ["Point", "west"]},
        {"from": ["Point", float("nan"), 0, 0]},
        {"walker": None},
        {"limits": [1e99, 0]},
    ],
)
def test_a_damaged_token_is_refused(any_station, change):
    version, text = token_of(any_station, ACROSS).split(".")
    fields = json.loads(base64.urlsafe_b64decode(text)) | change
    damaged = base64.urlsafe_b64encode(json.dumps(fields).encode()).decode()
    for token in (f"{version}.{damaged}", f"{version}.{text[:-9]}", version):
        error = any_station.error(f"{following(token, 20, 6)} {{ status }}")
        assert error.startswith("BAD_USER_INPUT"), error


def test_stops_are_put_in_their_best_order_with_their_times(any_station):
    stops = '[{place: {partition: "cafe"}, stay: 300}, {place: {partition: "north"}}]'
    trip = f'{UPSTAIRS}, departAt: "{stamp(0)}", stops: {stops}'
    fields = "duration stops { index arriveAt leaveAt }"
    given, best = (any_station.route(trip + more, fields) for more in ("", ", bestOrder: true"))
    assert [[stop["index"] for stop in each["stops"]] for each in (given, best)] == [[0, 1], [1, 0]]
    assert 300 < best["duration"] < given["duration"]
    assert best["stops"][1]["arriveAt"] < stamp(60) < stamp(300) < best["stops"][1]["leaveAt"]
    both = f"route(venue: $v, {trip}, via: [{EAST}]) {{ __typename }}"
    assert "via or stops, not both" in any_station.error(both)


def test_a_route_to_a_closed_inner_door_warns(any_station):
    trip, fields = f'from: {WEST}, to: {{door: "c"}}', "warnings { kind message closed { until } }"
    assert any_station.route(trip, fields) == {"warnings": []}
    any_station.close('partition: "cafe", reason: "Stocktaking"')
    assert any_station.route(trip, fields)["warnings"] == [
        {
            "kind": "CLOSED",
            "message": "Café Zürich is closed (Stocktaking).",
            "closed": {"until": None},
        }
    ]


def test_a_point_of_interest_is_listed_drawn_named_and_routed_to(any_station):
    desk = PointOfInterest(
        id="desk",
        position=Point(32, 2, 0),
        category="information",
        name="Help",
        names={"de": "Auskunft"},
        properties={"phone": "<b>1</b>"},
    )
    venue_id = f"{any_station.id}/2"
    any_station.store.save_venue(station_plan(venue_id, points_of_interest=(desk,)))
    data = any_station.server.query(
        """query($v: ID!) {
          venue(id: $v) {
            pointsOfInterest(category: "Information") {
              nodes { key name(language: "de-CH") partition { id } properties { name value } } }
            level(ordinal: 0) { name(language: "fr") plan(pointsOfInterest: true, language: "de") }
          }
          routeToNearest(venue: $v, from: {partition: "lobby"}, category: "help desk") {
            ... on Route { destinationPointOfInterest { id } steps(language: "de") { text } } }
        }""",
        v=venue_id,
    )
    (node,), level = data["venue"]["pointsOfInterest"]["nodes"], data["venue"]["level"]
    assert node == {
        "key": f"{any_station.id}%2F2/PointOfInterest/desk",
        "name": "Auskunft",
        "partition": {"id": "hall"},
        "properties": [{"name": "phone", "value": "<b>1</b>"}],
    }
    assert (level["name"], level["plan"]["features"][-1]["properties"]["name"]) == (
        "Niveau 0",
        "Auskunft",
    )
    assert data["routeToNearest"]["destinationPointOfInterest"] == {"id": "desk"}
    assert data["routeToNearest"]["steps"][-1] == {"text": "Auskunft erreicht"}


@pytest.mark.parametrize(
    "field",
    [
        "route(venue: $v, from: OFF, to: OFF SNAP) RESULT",
        'routeToNearest(venue: $v, from: OFF, category: "cafe" SNAP) RESULT',
        "alternativeRoutes(venue: $v, from: OFF, to: OFF SNAP) RESULT",
        "routeMatrix(venue: $v, origins: OFF, destinations: OFF SNAP) RESULT",
        f'bestDeparture(venue: $v, from: OFF, to: OFF, earliest: "{stamp(0)}", '
        f'latest: "{stamp(0)}" SNAP) {{ best RESULT }}',
        "venue(id: $v) { locate(point: {x: -1, y: 5, level: 0} SNAP) { distance } }",
    ],
)
def test_every_query_that_takes_a_point_can_snap_it(any_station, field):
    field = field.replace("OFF", "{point: {x: -1, y: 5, level: 0}}")
    field = field.replace("RESULT", "{ __typename ... on Route { originSnap { distance } } }")
    assert '"distance"' not in json.dumps(any_station.ask(field.replace("SNAP", "")))
    assert '"distance": 1.0' in json.dumps(any_station.ask(field.replace("SNAP", "snap: 2")))


def test_more_confidence_leaves_earlier_by_what_the_interval_says(any_station):
    trip = f'{UPSTAIRS}, arriveBy: "{stamp(600)}"'
    fields = "departAt duration durationInterval(coverage: 0.98) { low high }"
    usual, sure = (any_station.route(trip + more, fields) for more in ("", ", confidence: 0.99"))
    low, high = sure["durationInterval"].values()
    assert low < sure["duration"] < high
    assert (usual["departAt"], sure["departAt"]) == (
        stamp(int(600 - usual["duration"])),
        stamp(int(600 - high)),
    )
    for wrong, says in (
        (f"{trip}, confidence: 1", "below 1"),
        (f"{ACROSS}, confidence: 0.9", "needs"),
    ):
        assert says in any_station.error(f"route(venue: $v, {wrong}) {{ __typename }}")
