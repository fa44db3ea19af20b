"""Reads a GraphQL request out of an HTTP request."""

import asyncio
from contextlib import suppress
from http import HTTPStatus
from typing import Any, NamedTuple

import orjson
from starlette.requests import Request

from crowdmodel.errors import CrowdpathError, InvalidInputError
from graphql_api import limits

_LINGER_SECONDS = 0.5
_NO_QUERY = "send one object with the text `query`"


class BadRequestError(Exception):
    def __init__(self, status: HTTPStatus, cause: CrowdpathError | str) -> None:
        self.status = status
        self.cause = InvalidInputError(cause) if isinstance(cause, str) else cause


class Parameters(NamedTuple):
    query: str | None
    """None only beside `query_hash`."""
    variables: dict[str, Any]
    operation_name: str | None
    query_hash: str | None
    """The SHA-256 of a persisted query."""


async def read_parameters(request: Request) -> Parameters | list[Parameters]:
    """A list is a batch."""
    if request.method == "POST":
        media_type = request.headers.get("content-type", "").partition(";")[0]
        if media_type.strip().lower() != "application/json":
            raise BadRequestError(
                HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "send `Content-Type: application/json`"
            )
        body = _decoded(await _body(request), "the body")
        if not (body and isinstance(body, list)):
            return checked_parameters(body)
        if len(body) > limits.OPERATIONS.most:
            raise BadRequestError(HTTPStatus.BAD_REQUEST, limits.OPERATIONS.exceeded())
        return list(map(checked_parameters, body))
    given: dict[str, Any] = dict(request.query_params)
    for name in ("variables", "extensions"):
        given[name] = _decoded(given[name], name) if given.get(name) else None
    return checked_parameters(given)


def checked_parameters(given: object) -> Parameters:
    if not isinstance(given, dict):
        raise BadRequestError(HTTPStatus.BAD_REQUEST, _NO_QUERY)
    for name, kind, called in (
        ("query", str, "text"),
        ("variables", dict, "an object"),
        ("extensions", dict, "an object"),
        ("operationName", str, "text"),
    ):
        if given.get(name) is not None and not isinstance(given[name], kind):
            raise BadRequestError(HTTPStatus.BAD_REQUEST, f"`{name}` must be {called}")
    query, query_hash = given.get("query"), _query_hash(given.get("extensions") or {})
    if query is None and query_hash is None:
        raise BadRequestError(HTTPStatus.BAD_REQUEST, _NO_QUERY)
    variables, operation_name = given.get("variables") or {}, given.get("operationName") or None
    return Parameters(query, variables, operation_name, query_hash)


def _query_hash(extensions: dict[str, Any]) -> str | None:
    match extensions.get("persistedQuery"):
        case None:
            return None
        case {"version": 1, "sha256Hash": str(sha256)}:
            return sha256.lower()
    needs = "`persistedQuery` must have `version` 1 and the text `sha256Hash`"
    raise BadRequestError(HTTPStatus.BAD_REQUEST, needs)


async def _body(request: Request) -> bytes:
    chunks, stream = [], request.stream()
    size = 0
    if int(request.headers.get("content-length", 0)) <= limits.BODY.most:
        async for chunk in stream:
            chunks.append(chunk)
            if (size := size + len(chunk)) > limits.BODY.most:
                break
        else:
            return b"".join(chunks)
    # Most clients read no answer until they have sent everything, so let them finish, briefly.
    with suppress(TimeoutError):
        async with asyncio.timeout(_LINGER_SECONDS):
            async for _ in stream:
                pass
    raise BadRequestError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, limits.BODY.exceeded())


def _decoded(text: bytes | str, what: str) -> object:
    try:
        return orjson.loads(text.removeprefix(b"\xef\xbb\xbf") if isinstance(text, bytes) else text)
    except orjson.JSONDecodeError as error:
        raise BadRequestError(HTTPStatus.BAD_REQUEST, f"{what} is not JSON: {error}") from None
