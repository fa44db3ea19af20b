"""Our executor shapes answers by itself. They must be what stock graphql-core would give."""

from unittest.mock import patch

import orjson
import pytest
from graphql import execute_sync, parse
from graphql.execution import Executor

from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue.geometry.locating import Locator
from crowdmodel.venue.place_search import PlaceIndex
from crowdmodel.venue.plan import Closure, Point, PointOfInterest
from graphql_api import Options
from graphql_api.context import Context
from graphql_api.execution.documents import read_operation
from graphql_api.execution.executor import ShapingExecutor
from graphql_api.live.places import PlaceKind
from graphql_api.live.plan import Plan
from graphql_api.live.store_access import StoreAccess
from graphql_api.live.venues import Venues
from graphql_api.rights import Rights
from graphstore import open_sqlite
from tests.building import at
from tests.graphql_api.every_field import SCHEMA, STATION_ARGUMENTS, operation
from tests.graphql_api.station import ACROSS, station_plan


@pytest.fixture(scope="module")
def new_context(tmp_path_factory):
    with open_sqlite(tmp_path_factory.mktemp("executor") / "db") as store:
        store.save_venue(station_plan("v"))
        flows = FlowReports.of(("front", at(-10 * step), 5, 1) for step in range(30))
        store.add_reports("v", flows, PopulationReports.of([("north", at(0), 90)]))
        store.add_closure("v", Closure(id="repairs", door="s1"))
        venues = Venues(StoreAccess(store), Options())
        with patch("graphql_api.context.now", return_value=int(at(5).timestamp() * 1000)):
            yield lambda: Context(venues, None, Rights.READ | Rights.STAFF)


def both_ways(new_context, text, variables=None):
    """Stock graphql-core's answer, ours, and how many fields ours left to graphql-core."""

    def answer(**how):
        result = execute_sync(
            SCHEMA, parse(text), context_value=new_context(), variable_values=variables, **how
        )
        return orjson.loads(orjson.dumps(result.formatted, option=orjson.OPT_SERIALIZE_NUMPY))

    stock = answer()
    with patch.object(
        Executor, "execute_field", autospec=True, side_effect=Executor.execute_field
    ) as unshaped:
        return stock, answer(executor_class=ShapingExecutor), unshaped.call_count


@pytest.mark.parametrize("name", SCHEMA.query_type.fields)
def test_every_field_is_shaped_as_graphql_core_would(new_context, name):
    stock, ours, unshaped = both_ways(new_context, operation("query", name, STATION_ARGUMENTS))
    assert "errors" not in stock
    assert stock["data"][name] is not None
    assert orjson.dumps(ours) == orjson.dumps(stock)  # In the same order, too.
    assert unshaped == 1


DIRECTED = """query($x: Boolean = true) { map: heatMap(venue: "v", level: 0) {
  bases ...Counts kinds: bases @skip(if: true) populations { partition { id @include(if: $x) } } } }
fragment Counts on HeatMap { counts populations { n: count } }"""


@pytest.mark.parametrize("x", [True, False])
def test_so_are_aliases_fragments_and_directives(new_context, x):
    stock, ours, unshaped = both_ways(new_context, DIRECTED, {"x": x})
    assert (ours, unshaped) == (stock, 1)
    assert ours["data"]["map"]["populations"][1] == {
        "n": 90,
        "partition": {"id": "north"} if x else {},
    }


def test_an_error_below_the_root_is_left_to_graphql_core(new_context):
    stock, ours, unshaped = both_ways(new_context, DIRECTED, {"x": None})
    assert ours == stock
    assert unshaped > 1


def test_such_an_error_is_the_clients_beside_a_column_of_an_enum(any_station):
    text = DIRECTED.replace('"v"', f'"{any_station.id}"')
    assert any_station.server.error(text, x=None).startswith("BAD_USER_INPUT")


@pytest.mark.parametrize(
    "selection",
    [
        "venue(id: $v) { name @include(if: $x) id }",
        "venue(id: $v) { level(ordinal: 1) { plan(links: $x) } }",
        "venue(id: $v) { id } venue(id: $v) @include(if: $x) { name }",
        "venue(id: $v) { id } ... @include(if: $x) { venue(id: $v) { name } }",
        "venue(id: $v) { id ...F } } fragment F on Venue { name @skip(if: $x)",
    ],
)
def test_a_shape_that_a_variable_changes_is_not_kept_for_the_next_request(any_station, selection):
    text = f"query($v: ID!, $x: Boolean!) {{ {selection} }}"
    first, second = (any_station.server.query(text, v=any_station.id, x=x) for x in (True, False))
    assert first != second


@pytest.mark.parametrize(
    ("fields", "is_quick"),
    [("duration doors { id }", True), ("line: geometry", False), ("steps { text }", False)],
)
def test_no_line_is_drawn_on_the_event_loop(fields, is_quick):
    text = f'{{ route(venue: "v", {ACROSS}) {{ ...F }} }} fragment F on Route {{ {fields} }}'
    assert read_operation(SCHEMA, text, None).may_be_quick is is_quick


def test_places_are_located_and_indexed_before_the_first_request():
    desk = PointOfInterest(id="desk", position=Point(5, 5, 0))
    plan = Plan(station_plan("v", points_of_interest=(desk,)), "1")
    with (
        patch.object(Locator, "locate", side_effect=AssertionError),
        patch.object(PlaceIndex, "__init__", side_effect=AssertionError),
    ):
        assert plan.router.locate_point_of_interest(0).partition == 0
        (found,) = plan.places.find(list(PlaceKind), plan.visible, staff=True, text="desk")
        assert plan.places.id_of(found) == "desk"
