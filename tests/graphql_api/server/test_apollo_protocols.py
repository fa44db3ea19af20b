"""The edges of persisted queries and batches. test_npm_clients.py has the real client."""

import hashlib

import pytest

from graphql_api import limits
from graphql_api.execution.errors import UnknownQueryError
from graphql_api.web.persisted_queries import PersistedQueries
from tests.fixtures.servers import TOKEN
from tests.graphql_api.station import EAST, WEST, from_now

NAME = {"query": "{ __typename }"}


def sha256(text):
    return hashlib.sha256(text.encode()).hexdigest()


def persisted(hash, version=1):
    return {"extensions": {"persistedQuery": {"version": version, "sha256Hash": hash}}}


def codes(answers):
    return [each["errors"][0]["extensions"]["code"] if "errors" in each else "" for each in answers]


def test_a_text_cannot_be_kept_under_the_hash_of_another(sqlite_server):
    hashed = persisted(sha256("{ venues { timezone } }"))
    answers = [sqlite_server.http.post("/graphql", json=each) for each in (hashed | NAME, hashed)]
    assert codes(each.json() for each in answers) == ["BAD_USER_INPUT", "PERSISTED_QUERY_NOT_FOUND"]


def test_only_so_many_texts_are_kept_and_no_long_one():
    queries = PersistedQueries()
    texts = [*(f"# {number}" for number in range(501)), "#" * 20_001]
    assert [queries.text_of(sha256(text), text) for text in texts] == texts
    assert queries.text_of(sha256(texts[1]), None) == texts[1]
    for text in (texts[0], texts[-1]):
        with pytest.raises(UnknownQueryError):
            queries.text_of(sha256(text), None)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ([], "one object"),
        ([NAME, 5], "one object"),
        ([NAME] * (limits.OPERATIONS.most + 1), "operations in a request"),
        (persisted("0" * 64, version=2), "`version` 1"),
        (persisted(5), "`sha256Hash`"),
    ],
)
def test_a_malformed_request_is_refused_whole(sqlite_server, body, message):
    response = sqlite_server.http.post("/graphql", json=body)
    assert response.status_code == 400
    assert message in response.json()["errors"][0]["message"]


def test_a_batch_runs_in_order_and_one_failure_leaves_the_others(any_station):
    venue = f'venue: "{any_station.id}"'
    report = f'{{partition: "hall", time: "{from_now(-1)}", count: 7}}'
    texts = [
        "{ nothing }",
        f"mutation {{ reportPopulations({venue}, reports: [{report}]) {{ accepted }} }}",
        f'{{ populations({venue}, partitions: ["hall"]) {{ count }} }}',
    ]
    batch, http = [{"query": text} for text in texts], any_station.server.http
    refused = http.post("/graphql", json=batch).json()
    assert codes(refused) == ["BAD_USER_INPUT", "UNAUTHENTICATED", ""]
    done = http.post("/graphql", json=batch, headers={"Authorization": f"Bearer {TOKEN}"}).json()
    assert done[2] == {"data": {"populations": [{"count": 7}]}}


def test_a_batch_has_the_limits_of_one_request(any_station):
    places = f"origins: [{WEST * 20}], destinations: [{EAST * 20}]"
    matrix = {"query": f'{{ routeMatrix(venue: "{any_station.id}", {places}) {{ __typename }} }}'}
    answers = any_station.server.http.post("/graphql", json=[matrix] * 3).json()
    assert codes(answers) == ["", "", "LIMIT_EXCEEDED"]
