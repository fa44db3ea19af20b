import json
import os
import shutil
import socket
import subprocess
from http.client import HTTPResponse
from pathlib import Path

import pytest

from crowdpath.commands.serve.protocol import HEADERS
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


BODY = '{"query": "{ __typename }"}'
OFFER = (
    "POST /graphql HTTP/1.1\r\nHost: test\r\nContent-Type: application/json\r\n"
    "Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n"
)


@pytest.mark.parametrize("client", ["curl", "java"])
def test_a_client_that_offers_http2_is_answered(sqlite_server, client):
    if not shutil.which({"java": "javac"}.get(client, client)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"NOT TESTED: it needs {client}")
    address = f"{sqlite_server.url}/graphql"
    arguments = {
        "curl": ["--silent", "--http2", "--noproxy", "*", "--json", BODY, address],
        "java": [Path(__file__).with_name("Post.java"), address, BODY],
    }
    answer = subprocess.check_output([client, *arguments[client]], timeout=PATIENCE)
    assert json.loads(answer) == ANSWER


@pytest.mark.parametrize(
    "rest",
    [
        f"Content-Length: {len(BODY)}\r\n\r\n{BODY}",
        f"Content-Length: {len(BODY) + 300_000}\r\n\r\n{BODY}{' ' * 300_000}",
        f"Transfer-Encoding: chunked\r\n\r\n{len(BODY):x}\r\n{BODY}\r\n0\r\n\r\n",
    ],
    ids=["short", "long", "chunked"],
)
def test_a_connection_goes_on_after_an_offer_of_http2(connection, rest):
    for _ in range(2):
        assert answer_to(connection, (OFFER + rest).encode()) == (200, ANSWER)
    assert answer_to(connection, request_of(1_000)) == (200, ANSWER)
