"""The shortcut answers exactly as graphql-core does, which a `no-cache` request is left to."""

import pytest

from graphql_api.execution.documents import read_operation
from graphql_api.schema import build_schema
from tests.graphql_api.station import stamp

ROUTE = """query($v: ID!, $from: PointInput!, $to: PlaceInput! = {partition: "hall"},
    $objective: Objective, $at: DateTime, $via: [PlaceInput!], $speed: Float) {
  trip: route(venue: $v, from: {point: $from}, to: $to, objective: $objective, departAt: $at,
      via: $via, walker: {speed: $speed}) {
    __typename ...Totals ... on NoRoute { reason } } }
fragment Totals on Route { duration arriveAt doors { id name } geometry(level: 0)
  legs @include(if: true) { entry { id } levelOfService } distance @skip(if: true) }"""

POINT = {"x": 5, "y": 6, "level": 0}


def test_only_a_fixed_selection_has_a_shortcut():
    schema = build_schema()
    assert read_operation(schema, ROUTE, None).shortcut
    varying = ROUTE.replace("level: 0", "level: $speed")
    assert not read_operation(schema, varying, None).shortcut


@pytest.mark.parametrize(
    ("variables", "is_valid"),
    [
        ({}, True),
        ({"objective": "SHORTEST", "speed": 2, "to": {"door": "c"}, "unused": 1}, True),
        ({"via": [{"partition": "cafe"}], "speed": None}, True),
        ({"via": {"partition": "cafe"}}, True),
        ({"to": {"point": POINT | {"x": -9}}}, True),
        ({"objective": None}, False),
        ({"objective": "fastest"}, False),
        ({"from": None}, False),
        ({"from": {"x": 5, "y": 6}}, False),
        ({"from": POINT | {"z": 1}}, False),
        ({"from": POINT | {"x": "5"}}, False),
        ({"from": POINT | {"x": True}}, False),
        ({"to": None}, False),
        ({"to": {}}, False),
        ({"to": {"door": None}}, False),
        ({"to": {"door": "c", "partition": None}}, False),
        ({"to": {"door": "nowhere"}}, False),
        ({"via": [None]}, False),
        ({"at": "today"}, False),
    ],
    ids=str,
)
def test_both_ways_give_one_answer(any_station, variables, is_valid):
    any_station.report_counts(stamp(0), north=200)
    variables = {"v": any_station.id, "from": POINT, "at": stamp(0)} | variables
    quick = any_station.server.answer(ROUTE, variables)
    assert quick == any_station.server.answer(ROUTE, variables, {"Cache-Control": "no-cache"})
    assert ("errors" not in quick) is is_valid
