import pytest

from crowdmodel.instants import to_millis
from tests import building
from tests.graphql_api.station import from_now, stamp


@pytest.fixture
def filling(station):
    """Four people a report come into the lobby for a minute. The hall holds 90."""
    station.report_counts(stamp(0), lobby=0, hall=90, cafe=60)
    station.report_flows(*[("front", stamp(seconds), 5, 1) for seconds in range(10, 61, 10)])
    return station


def test_a_population_in_full(filling):
    fields = "time count density load levelOfService basis dataTime pastHorizon partition { id }"
    asked = f'at: "{stamp(80)}", partitions: ["lobby", "gallery"], level: 0'
    assert filling.ask(f"populations(venue: $v, {asked}) {{ {fields} }}") == [
        {
            "time": stamp(80),
            "count": 32,
            "density": 0.32,
            "load": pytest.approx(32 / 215),
            "levelOfService": "B",
            "basis": "DERIVED",
            "dataTime": stamp(60),
            "pastHorizon": False,
            "partition": {"id": "lobby"},
        }
    ]


def test_past_the_horizon_the_population_is_held(filling):
    assert filling.ask("venue(id: $v) { horizonEnd }") == {"horizonEnd": stamp(60 + 7200)}
    asked = 'partitions: ["lobby"]'
    assert filling.ask(f"populations(venue: $v, {asked}) {{ count pastHorizon stale }}") == [
        {"count": 24 + 4 * 720, "pastHorizon": True, "stale": True}
    ]


def test_a_later_as_of_gives_the_past_as_it_was(filling):
    assert filling.count("lobby", f'at: "{stamp(25)}", asOf: "{stamp(600)}"') == 8


def test_hindsight_tells_what_a_population_rested_on_at_its_time(filling):
    def lobby(seconds):
        asked = f'at: "{stamp(seconds)}", asOf: "{stamp(9000)}"'
        fields = "bases stale populations { basis stale }"
        heat = filling.ask(f"heatMap(venue: $v, {asked}) {{ {fields} }}")
        assert heat["populations"][0] == {"basis": heat["bases"][0], "stale": heat["stale"][0]}
        return heat["bases"][0], heat["stale"][0]

    assert list(map(lobby, (-10, 5, 25, 8000))) == [
        ("UNKNOWN", False),
        ("COUNTED", False),
        ("DERIVED", False),
        ("DERIVED", True),
    ]


def test_an_as_of_in_the_future_silences_no_counter(any_station):
    any_station.report_flows(*[(door, from_now(200), 1, 0) for door in ("front", "n1", "s1")])
    later = f'asOf: "{from_now(9000)}"'
    assert any_station.ask(f"counters(venue: $v, silent: true, {later}) {{ silent }}") == []
    heat = any_station.ask(f'heatMap(venue: $v, at: "{from_now(9000)}", {later}) {{ stale }}')
    assert not any(heat["stale"])


def test_the_heat_map_is_the_populations_in_columns(filling):
    columns = "partitionIds counts densities loads bases stale"
    rows = "populations { partition { id } count density load basis stale }"
    heat = filling.ask(f'heatMap(venue: $v, at: "{stamp(35)}") {{ {columns} {rows} }}')
    assert heat["counts"] == [12, 0, 0, 90, 60, 0, 0, 0]
    for index, row in enumerate(heat["populations"]):
        expected = [row.pop("partition")["id"], *row.values()]
        assert [heat[name][index] for name in columns.split()] == pytest.approx(expected, abs=1e-4)


def test_a_bad_variable_beside_a_column_of_enums_is_the_users_error(any_station):
    fields = "bases populations { partition { id @include(if: $x) } }"
    text = f"query($v: ID!, $x: Boolean = true) {{ heatMap(venue: $v) {{ {fields} }} }}"
    assert any_station.server.error(text, v=any_station.id, x=None).startswith("BAD_USER_INPUT")


def test_a_heat_map_of_one_level(any_station):
    def ids(arguments):
        return any_station.ask(f"heatMap(venue: $v, {arguments}) {{ partitionIds }}")[
            "partitionIds"
        ]

    assert ids("level: 1") == ["gallery"]
    assert ids("level: 1, links: true") == ["stairs", "lift", "gallery"]


def test_the_most_crowded_partitions(filling):
    def worst(by):
        asked = f'first: 2, by: {by}, at: "{stamp(60)}"'
        rows = filling.ask(f"mostCrowded(venue: $v, {asked}) {{ partition {{ id }} }}")
        return [row["partition"]["id"] for row in rows]

    assert worst("COUNT") == ["hall", "cafe"]
    assert worst("DENSITY") == worst("LOAD") == ["cafe", "hall"]


def series(station, partition="lobby"):
    span = f'from: "{stamp(-20)}", until: "{stamp(110)}", step: 30'
    field = f'populationSeries(venue: $v, partition: "{partition}", {span}) {{ count forecast }}'
    return [tuple(sample.values()) for sample in station.ask(field)]


def test_a_series_runs_from_the_reports_into_the_forecast(filling):
    assert series(filling) == [(0, False), (4, False), (16, False), (28, True), (40, True)]


def test_a_span_that_runs_backward_names_both_its_ends(any_station):
    asked = f'partition: "hall", from: "{stamp(3600)}", asOf: "{stamp(0)}"'
    assert any_station.error(f"populationSeries(venue: $v, {asked}) {{ count }}") == (
        f"BAD_USER_INPUT: until ({stamp(1800)}) must not be before from ({stamp(3600)})"
    )


def test_a_series_tells_unknown_from_empty(filling):
    def known(partition):
        span = f'from: "{stamp(-40)}", until: "{stamp(80)}", step: 30'
        field = f'populationSeries(venue: $v, partition: "{partition}", {span}) {{ known }}'
        return [sample["known"] for sample in filling.ask(field)]

    assert known("lobby") == [False, False, True, True, True]
    assert known("gallery") == [False] * 5


def test_a_series_leaves_out_what_was_pruned(filling):
    filling.store.prune(filling.id, to_millis(building.at(30)))
    filling.report_counts(stamp(60), cafe=1)
    assert series(filling) == [(16, False), (28, True), (40, True)]


def test_a_series_in_a_zone_follows_the_zones_counters(station):
    station.store.save_venue(
        building.venue(
            building.room("lobby"),
            building.room("hall", 10, width=30),
            building.door("front", None, "lobby", 0, 5, report_interval=3600),
            building.door("arch", "lobby", "hall", 10, 5),
            id=station.id,
        )
    )
    station.report_flows(("front", stamp(0), 80, 0), ("front", stamp(200), 0, 0))
    assert [count for count, _ in series(station, "hall")] == [0, 60, 60, 60, 60]
    assert station.ask("heatMap(venue: $v) { bases }") == {"bases": ["SHARED", "SHARED"]}


def test_a_flow_forecast_has_intervals(filling):
    def forecast(coverage):
        asked = f'door: "front", until: "{stamp(80)}", coverage: {coverage}'
        fields = "time forward backward forwardInterval { low high }"
        return filling.ask(f"flowForecast(venue: $v, {asked}) {{ {fields} }}")

    wide, narrow = forecast(0.99), forecast(0.5)
    assert [(flow["time"], flow["forward"], flow["backward"]) for flow in wide] == [
        (stamp(70), 5, 1),
        (stamp(80), 5, 1),
    ]
    outer, inner = wide[0]["forwardInterval"], narrow[0]["forwardInterval"]
    assert outer["low"] <= inner["low"] <= 5 <= inner["high"] < outer["high"]
    assert len(filling.ask('flowForecast(venue: $v, door: "front") { time }')) == 720


def test_a_venue_without_reports_has_an_empty_forecast_and_history(any_station):
    assert any_station.ask('flowForecast(venue: $v, door: "c") { time }') == []
    assert any_station.ask('flowHistory(venue: $v, door: "c") { time }') == []
    samples = any_station.ask('populationSeries(venue: $v, partition: "hall") { count }')
    assert samples == [{"count": 0}] * 61


def test_a_counter_that_stops_is_flagged(filling):
    def front(seconds):
        asked = f'asOf: "{stamp(seconds)}"'
        fields = "door { id } lastReportAt interval silent"
        return filling.ask(f"counters(venue: $v, {asked}) {{ {fields} }}")[0]

    heard = {"door": {"id": "front"}, "lastReportAt": stamp(60), "interval": 10}
    assert front(65) == heard | {"silent": False}
    assert front(3600) == heard | {"silent": True}
    assert filling.ask("counters(venue: $v, silent: false) { silent }") == []


def test_an_unhealthy_counter_says_why(filling):
    fields = "door { id } status reason"
    unhealthy = filling.ask(f"counters(venue: $v, healthy: false) {{ {fields} }}")[0]
    assert (unhealthy["door"], unhealthy["status"]) == ({"id": "front"}, "SILENT")
    assert unhealthy["reason"]
    healthy = f'counters(venue: $v, healthy: true, asOf: "{stamp(65)}") {{ {fields} }}'
    assert filling.ask(healthy) == [{"door": {"id": "front"}, "status": "OK", "reason": None}]


def test_history_by_hour_and_by_day_outlives_pruning(station):
    for hour, people in enumerate((10, 30, 0)):
        station.report_counts(stamp(3600 * hour), hall=people)
    station.store.prune(station.id, to_millis(building.at(7200)))
    station.report_counts(stamp(7201), hall=0)

    def history(by):
        asked = f'partition: "hall", from: "{stamp(0)}", until: "{stamp(7200)}", by: {by}'
        return station.ask(f"populationHistory(venue: $v, {asked}) {{ from mean peak meanWait }}")

    hours = history("HOUR")
    assert [hour["from"] for hour in hours] == [stamp(0), stamp(3600)]
    assert [hour["mean"] for hour in hours] == pytest.approx([10, 30], abs=1)
    (day,) = history("DAY")
    assert (day["from"], day["peak"], day["meanWait"]) == (stamp(-36000), 30, None)


def test_a_history_of_many_years_is_refused(any_station):
    asked = 'partition: "hall", from: "2001-01-01T00:00:00Z"'
    refusal = any_station.error(f"populationHistory(venue: $v, {asked}) {{ mean }}")
    assert refusal.startswith("LIMIT_EXCEEDED")
