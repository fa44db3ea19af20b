import json
import re

import pytest

from tests.fixtures.servers import TOKEN, wait_until
from tests.graphql_api.station import from_now

REMOVE = 'mutation { removeVenue(id: "nowhere") }'


def code(answer):
    return answer["errors"][0]["extensions"]["code"]


@pytest.mark.parametrize(
    "header", [None, "Bearer", "Bearer wrong", f"Basic {TOKEN}", TOKEN, b"Bearer \xe9"]
)
def test_a_mutation_needs_the_token(sqlite_server, header):
    answer = sqlite_server.answer(REMOVE, headers={"Authorization": header} if header else {})
    assert (code(answer), "data" in answer) == ("UNAUTHENTICATED", False)


def test_the_scheme_may_be_in_any_case(sqlite_server):
    answer = sqlite_server.answer(REMOVE, headers={"Authorization": f"bearer {TOKEN}"})
    assert code(answer) == "NOT_FOUND"


def test_get_reads_and_never_writes(any_station):
    http, text = any_station.server.http, "query($v: ID!) { venue(id: $v) { name } }"
    asked = {"query": text, "variables": json.dumps({"v": any_station.id})}
    assert http.get("/graphql", params=asked).json() == {"data": {"venue": {"name": "Test"}}}
    refused = http.get(
        "/graphql", params={"query": REMOVE}, headers={"Authorization": f"Bearer {TOKEN}"}
    )
    assert (refused.status_code, refused.headers["Allow"]) == (405, "POST")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{ venues {", "Syntax Error"),
        ("{ venues { nmae } }", "Did you mean 'name'"),
        ("query A { __typename } query B { __typename }", "operationName"),
        ("query($v: ID!) { venue(id: $v) { id } }", r"\$v"),
        ('subscription { populationUpdates(venue: "x") { counts } }', "WebSocket"),
    ],
)
def test_a_bad_document_is_explained(sqlite_server, text, message):
    assert re.match(f"BAD_USER_INPUT: .*{message}", sqlite_server.error(text))


def test_one_failing_field_leaves_the_others(any_station):
    text = """query($v: ID!, $skip: Boolean!) { good: venue(id: $v) { ...F name @skip(if: $skip) }
        bad: venue(id: $v) { doors(first: -1) { totalCount } } }
        fragment F on Venue { kind: __typename }"""
    answer = any_station.server.answer(text, {"v": any_station.id, "skip": True})
    assert answer["data"] == {"good": {"kind": "Venue"}, "bad": None}
    answer = any_station.server.answer(text, {"v": any_station.id, "skip": False})
    assert answer["data"]["good"] == {"kind": "Venue", "name": "Test"}


def test_a_large_answer_is_compressed_for_a_client_that_takes_it(any_station):
    text = f'{{ venue(id: "{any_station.id}") {{ levels {{ plan }} }} }}'
    packed, plain = (
        any_station.server.http.post(
            "/graphql", json={"query": text}, headers={"Accept-Encoding": encoding}
        )
        for encoding in ("gzip", "identity")
    )
    assert packed.json() == plain.json()
    assert packed.num_bytes_downloaded < plain.num_bytes_downloaded / 4


def test_a_browser_gets_the_ide(sqlite_server):
    page = sqlite_server.http.get("/graphql", headers={"Accept": "text/html,*/*;q=0.8"})
    assert (page.status_code, "GraphiQL" in page.text) == (200, True)


@pytest.mark.parametrize(
    ("origin", "allowed"), [("https://app.example", True), ("https://other.example", False)]
)
def test_cors_admits_only_the_origins_set(sqlite_server, origin, allowed):
    asks = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization",
    }
    preflight = sqlite_server.http.options("/graphql", headers={"Origin": origin, **asks})
    post = sqlite_server.http.post(
        "/graphql", json={"query": "{ __typename }"}, headers={"Origin": origin}
    )
    assert preflight.is_success is allowed
    assert post.headers.get("Access-Control-Allow-Origin") == (origin if allowed else None)


def test_metrics_show_latency_ingest_and_data_age(any_station):
    any_station.report_counts(from_now(-500), hall=1, cafe=2)
    any_station.path()
    text = any_station.server.http.get("/metrics").text
    figures = dict(line.rsplit(" ", 1) for line in text.splitlines() if not line.startswith("#"))
    assert (
        figures[f'crowdpath_reports_total{{kind="population",venue="{any_station.id}"}}'] == "2.0"
    )
    assert 500 <= float(figures[f'crowdpath_data_age_seconds{{venue="{any_station.id}"}}']) < 600
    assert float(figures['crowdpath_request_duration_seconds_count{field="route"}']) >= 1
    assert figures["crowdpath_store_up"] == "1.0"
    assert any_station.server.http.get("/healthz").json() == {"status": "ok"}


def test_metrics_count_the_counters_of_each_status(any_station):
    reporting = [(door, from_now(-10 * step), 1, 1) for door in ("n1", "n2") for step in range(60)]
    stopped = [("front", from_now(-10 * step), 1, 1) for step in range(40, 60)]
    any_station.report_flows(*reporting, *stopped)
    pattern = rf'crowdpath_counters{{status="(\w+)",venue="{any_station.id}"}} (\S+)'
    figures = dict(re.findall(pattern, any_station.server.http.get("/metrics").text))
    # The seven doors that state an interval and have never reported are silent too.
    assert (figures["OK"], figures["SILENT"], figures["STUCK"]) == ("2.0", "8.0", "0.0")


def test_the_log_has_a_line_a_request_and_nothing_that_was_sent(sqlite_server):
    sqlite_server.http.get("/graphql", params={"query": '{ heatMap(venue: "private") { counts } }'})
    sqlite_server.http.get("/two%0Alines")
    wait_until(lambda: "GET /two%0Alines 404" in sqlite_server.log)
    assert re.search(
        r"Z INFO 127.0.0.1 GET /graphql 200 [\d.]+ ms heatMap NOT_FOUND\n", sqlite_server.log
    )
    assert not re.search(f"private|{TOKEN}|Traceback", sqlite_server.log)
