import json
import socket
from http.client import HTTPResponse

import pytest

from crowdpath.commands.serve.header_limit import HEADERS
from tests.fixtures.servers import PATIENCE

REFUSAL = {
    "errors": [{"message": str(HEADERS.exceeded()), "extensions": {"code": "LIMIT_EXCEEDED"}}]
}
ANSWER = {"data": {"__typename": "Query"}}


@pytest.fixture
def connection(sqlite_server):
    address = sqlite_server.http.base_url
    with socket.create_connection((address.host, address.port), PATIENCE) as connection:
        yield connection


def answer_to(connection, request):
    connection.sendall(request)
    with HTTPResponse(connection) as response:
        response.begin()
        return response.status, json.load(response)


def request_of(size):
    start = b"GET /graphql?query=%7B__typename%7D HTTP/1.1\r\nHost: localhost\r\nCookie: "
    return start.ljust(size - 4, b"x") + b"\r\n\r\n"


def test_each_request_of_a_connection_may_fill_the_limit(connection):
    for _ in range(3):
        assert answer_to(connection, request_of(HEADERS.most)) == (200, ANSWER)
    assert answer_to(connection, request_of(HEADERS.most + 1)) == (431, REFUSAL)


@pytest.mark.parametrize(
    "unfinished",
    [
        b"GET /" + b"x" * HEADERS.most,
        b"GET / HTTP/1.1\r\nCookie: " + b"x" * HEADERS.most,
        b"GET / HTTP/1.1\r\n" + b"Cookie: x\r\n" * HEADERS.most,
    ],
    ids=["address", "one header", "many headers"],
)
def test_the_refusal_does_not_wait_for_the_end(connection, unfinished):
    assert answer_to(connection, unfinished[: HEADERS.most]) == (431, REFUSAL)


def test_a_body_does_not_count(sqlite_server):
    body = b'{"query": "{ __typename }"}'.ljust(10 * HEADERS.most)
    response = sqlite_server.http.post(
        "/graphql", content=body, headers={"Content-Type": "application/json"}
    )
    assert response.json() == ANSWER
