from pathlib import Path

import pytest
from graphql import build_client_schema, get_introspection_query, print_schema

from graphql_api import limits
from graphql_api.schema import build_schema
from tests.building import flows
from tests.graphql_api.station import ACROSS, EAST, REPORT_FLOWS, stamp

ROUTE = f"route(venue: $v, {ACROSS}"


def aliased(count, field):
    return " ".join(f"a{index}: {field}" for index in range(count))


def nested(times, innermost="id"):
    fields = "doors { from { " * times + innermost + " } }" * times
    return f'venue(id: $v) {{ partition(id: "hall") {{ {fields} }} }}'


def refusal(limit):
    return f"LIMIT_EXCEEDED: {limit.exceeded()}"


PAST_A_LIMIT = {
    limits.TOKENS: f"populations(venue: $v, partitions: [{'1 ' * limits.TOKENS.most}]) {{ count }}",
    limits.SELECTIONS: f"venue(id: $v) {{ {'id ' * limits.SELECTIONS.most} }}",
    limits.DEPTH: nested(5),
    limits.NESTING: f"{'... { ' * 300} venue(id: $v) {{ id }} {'}' * 300}",
    limits.ALIASES: aliased(limits.ALIASES.most + 1, "venue(id: $v) { id }"),
    limits.SEARCHES: aliased(26, f"{ROUTE}, maxDetour: 2, via: [{EAST * 3}]) {{ __typename }}"),
    limits.PAGE: f"venue(id: $v) {{ doors(first: {limits.PAGE.most + 1}) {{ totalCount }} }}",
    limits.SERIES: 'populationSeries(venue: $v, partition: "hall", step: 1) { count }',
    limits.FORECAST_DAYS: """flowForecast(venue: $v, door: "c", until: "2150-01-01T00:00:00Z")
        { time }""",
    limits.ANSWER: f"""populations(venue: $v, partitions: [{'"hall" ' * 3000}]) {{
        partition {{ doors {{ from {{ doors {{ from {{ doors {{ id name oneway }}
        }} }} }} }} }} }}""",
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT, ids=lambda limit: limit.of)
def test_a_request_past_a_limit_is_refused(any_station, limit):
    assert any_station.error(PAST_A_LIMIT[limit]) == refusal(limit)


def test_a_request_at_the_limits_is_answered(any_station):
    assert any_station.ask(nested(4, "doors { id }"))
    text = f"query($v: ID!) {{ {aliased(limits.ALIASES.most, f'{ROUTE}) {{ __typename }}')} }}"
    answers = any_station.server.query(text, v=any_station.id)
    assert list(answers.values()) == [{"__typename": "Route"}] * limits.ALIASES.most


def test_fragments_count_each_time_they_are_spread(sqlite_server):
    fragments = " ".join(f"fragment F{n} on Query {{ ...F{n + 1} ...F{n + 1} }}" for n in range(40))
    text = f"{{ ...F0 }} {fragments} fragment F40 on Query {{ a: __typename }}"
    assert sqlite_server.error(text) == refusal(limits.ALIASES)
    cycle = "{ ...F } fragment F on Query { ...F }"
    assert sqlite_server.error(cycle).startswith("BAD_USER_INPUT: Cannot spread fragment")


@pytest.mark.parametrize(
    "text",
    [
        f"{{ {'__typename ' * 990} }}",
        f"{{ __schema {{ types {{ {'fields { type { ' * 5} name {'} } ' * 5} }} }} }}",
    ],
    ids=["one field", "introspection"],
)
def test_a_document_that_is_costly_to_check_or_answer_is_refused(sqlite_server, text):
    assert sqlite_server.error(text).startswith("LIMIT_EXCEEDED")


def test_the_standard_introspection_query_gives_the_whole_schema(sqlite_server):
    text = get_introspection_query(input_value_deprecation=True, one_of=True)
    served = build_client_schema(sqlite_server.query(text))
    assert print_schema(served) == print_schema(build_schema())


def test_a_batch_is_limited(any_station):
    reports = [{"door": "c", "time": stamp(0), "forward": 1}] * (limits.BATCH.most + 1)
    server = any_station.server
    assert server.error(REPORT_FLOWS, v=any_station.id, reports=reports) == refusal(limits.BATCH)
    assert server.query(REPORT_FLOWS, v=any_station.id, reports=reports[1:]) == {
        "reportFlows": {"accepted": limits.BATCH.most}
    }


def test_reads_of_the_past_are_limited(any_station):
    rows = [("c", seconds, 1, 0) for seconds in range(limits.HISTORY.most + 1)]
    any_station.store.add_flows(any_station.id, flows(*rows))
    history = f'flowHistory(venue: $v, door: "c", from: "{stamp(0)}"'
    assert any_station.error(f"{history}) {{ time }}") == refusal(limits.HISTORY)
    short = f'{history}, until: "{stamp(1)}") {{ time }}'
    assert any_station.error(aliased(limits.REPLAYS.most + 1, short)) == refusal(limits.REPLAYS)


@pytest.mark.parametrize("streamed", [False, True])
def test_a_body_is_limited(sqlite_server, streamed):
    body = b'{"query": "{ __typename }"}'.ljust(limits.BODY.most + 1)
    response = sqlite_server.http.post(
        "/graphql",
        content=iter([body]) if streamed else body,
        headers={"Content-Type": "application/json"},
    )
    assert response.status_code == 413
    assert response.json()["errors"][0]["extensions"] == {"code": "LIMIT_EXCEEDED"}


def test_the_docs_state_every_limit():
    table = (Path(__file__).parents[3] / "docs" / "api.md").read_text(encoding="utf-8")
    for limit in vars(limits).values():
        if isinstance(limit, limits.Limit):
            assert f"| {limit.most:,} | {limit.of.partition(';')[0]}" in table
