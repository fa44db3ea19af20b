"""`/graphql` over HTTP, as the GraphQL over HTTP specification has it."""

import time
from functools import lru_cache
from http import HTTPStatus
from typing import Any, NamedTuple

import orjson
from graphql import ExecutionResult, OperationType
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from strawberry.http.ides import get_graphql_ide_html

from crowdmodel.errors import InvalidInputError
from graphql_api.execution.documents import Operation
from graphql_api.execution.errors import code_of
from graphql_api.execution.operations import Operations, Refusal
from graphql_api.metrics import Metrics
from graphql_api.web.access import Access
from graphql_api.web.requests import BadRequestError, read_parameters

_JSON = "application/json"
_GRAPHQL_JSON = "application/graphql-response+json"
_HTML = "text/html"

_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "Vary": "Accept"}
_STATUS_BY_CODE: dict[str | None, HTTPStatus] = {
    "UNAUTHENTICATED": HTTPStatus.UNAUTHORIZED,
    "INTERNAL_SERVER_ERROR": HTTPStatus.INTERNAL_SERVER_ERROR,
}
_HEADERS_BY_STATUS = {
    HTTPStatus.UNAUTHORIZED: _HEADERS | {"WWW-Authenticate": "Bearer"},
    HTTPStatus.METHOD_NOT_ALLOWED: _HEADERS | {"Allow": "POST"},
}


class _Outcome(NamedTuple):
    result: ExecutionResult
    operation: Operation | None = None
    status: HTTPStatus = HTTPStatus.OK


class Endpoint:
    def __init__(self, operations: Operations, access: Access, metrics: Metrics) -> None:
        self._operations, self._access, self._metrics = operations, access, metrics

    async def respond(self, request: Request) -> Response:
        started = time.perf_counter()
        accepted = _by_preference(request.headers.get("accept", ""))
        if request.method != "POST" and _HTML in accepted and "query" not in request.query_params:
            return HTMLResponse(get_graphql_ide_html("graphiql"), headers=_HEADERS)
        media_type = next((each for each in accepted if each in (_JSON, _GRAPHQL_JSON)), _JSON)
        try:
            result, operation, status = await self._outcome(request)
        except ClientDisconnect:
            return Response(status_code=HTTPStatus.BAD_REQUEST)
        code = code_of(result.errors[0]) if result.errors else None
        # Under plain JSON, clients expect every well-formed request to be answered with 200.
        if isinstance(result, Refusal) and status is HTTPStatus.OK and media_type == _GRAPHQL_JSON:
            status = _STATUS_BY_CODE.get(code, HTTPStatus.BAD_REQUEST)
        response = Response(
            orjson.dumps(_body(result), option=orjson.OPT_SERIALIZE_NUMPY),
            status,
            _HEADERS_BY_STATUS.get(status, _HEADERS),
            f"{media_type}; charset=utf-8",
        )
        if code:
            self._metrics.errors.labels(code).inc()
        field = operation.first_field if operation else "none"
        self._metrics.latency.labels(field).observe(time.perf_counter() - started)
        request.scope["log_note"] = f"{field} {code}" if code else field
        return response

    async def _outcome(self, request: Request) -> _Outcome:
        try:
            parameters = await read_parameters(request)
        except BadRequestError as error:
            return _Outcome(Refusal.of(error.cause), status=error.status)
        operation = await self._operations.prepare(parameters.query, parameters.operation_name)
        if isinstance(operation, Refusal):
            return _Outcome(operation)
        if operation.type is OperationType.SUBSCRIPTION:
            needs = InvalidInputError("a subscription needs a WebSocket, with graphql-transport-ws")
            return _Outcome(Refusal.of(needs), operation)
        if operation.type is OperationType.MUTATION and request.method != "POST":
            needs = InvalidInputError("a mutation needs POST")
            return _Outcome(Refusal.of(needs), operation, HTTPStatus.METHOD_NOT_ALLOWED)
        result = await self._operations.execute(
            operation,
            parameters.variables,
            self._access.rights(request.headers.get("authorization")),
            fresh="no-cache" in request.headers.get("cache-control", ""),
        )
        return _Outcome(result, operation)


def _body(result: ExecutionResult) -> dict[str, Any]:
    body: dict[str, Any] = {} if isinstance(result, Refusal) else {"data": result.data}
    if result.errors:
        body["errors"] = [error.formatted for error in result.errors]
    return body


@lru_cache(maxsize=64)
def _by_preference(accept: str) -> list[str]:
    """The media types of an Accept header, the most wanted first."""
    qualities = {}
    for entry in accept.lower().replace(" ", "").split(","):
        media_type, *parameters = entry.split(";")
        quality = next((each[2:] for each in parameters if each.startswith("q=")), "1")
        qualities[media_type] = float(quality) if quality.replace(".", "", 1).isdecimal() else 0
    return sorted(filter(qualities.get, qualities), key=lambda each: -qualities[each])
