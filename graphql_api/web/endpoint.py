"""`/graphql` over HTTP, as the GraphQL over HTTP specification has it."""

import time
from functools import lru_cache
from http import HTTPStatus
from typing import Any, NamedTuple

import orjson
from graphql import ExecutionResult, OperationType
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from crowdmodel.errors import CrowdpathError, InvalidInputError
from graphql_api.context import Allowance
from graphql_api.execution.documents import Operation
from graphql_api.execution.errors import code_of
from graphql_api.execution.operations import Operations, Refusal
from graphql_api.metrics import Metrics
from graphql_api.rights import Rights
from graphql_api.web.access import Access
from graphql_api.web.ide import ide_page
from graphql_api.web.persisted_queries import PersistedQueries
from graphql_api.web.requests import BadRequestError, Parameters, read_parameters

_JSON = "application/json"
_GRAPHQL_JSON = "application/graphql-response+json"
_HTML = "text/html"

_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "Vary": "Accept"}
_STATUS_BY_CODE: dict[str | None, HTTPStatus] = {
    "UNAUTHENTICATED": HTTPStatus.UNAUTHORIZED,
    "PERSISTED_QUERY_NOT_FOUND": HTTPStatus.OK,  # An ordinary step of that protocol.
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

    @property
    def code(self) -> str | None:
        return code_of(self.result.errors[0]) if self.result.errors else None


class Endpoint:
    def __init__(self, operations: Operations, access: Access, metrics: Metrics) -> None:
        self._operations, self._access, self._metrics = operations, access, metrics
        self._persisted = PersistedQueries()

    async def respond(self, request: Request) -> Response:
        started = time.perf_counter()
        accepted = _by_preference(request.headers.get("accept", ""))
        if request.method != "POST" and _HTML in accepted and not _has_query(request):
            return ide_page(_HEADERS)
        media_type = next((each for each in accepted if each in (_JSON, _GRAPHQL_JSON)), _JSON)
        try:
            answered = await self._answer(request)
        except ClientDisconnect:
            return Response(status_code=HTTPStatus.BAD_REQUEST)
        if isinstance(answered, list):
            response = _response([_body(each.result) for each in answered], media_type)
            field, outcomes = "batch", answered
        else:
            response = _response(_body(answered.result), media_type, _status(answered, media_type))
            field = answered.operation.first_field if answered.operation else "none"
            outcomes = [answered]
        codes = [code for each in outcomes if (code := each.code)]
        for code in codes:
            self._metrics.errors.labels(code).inc()
        self._metrics.latency.labels(field).observe(time.perf_counter() - started)
        request.scope["log_note"] = " ".join([field, *codes[:1]])
        return response

    async def _answer(self, request: Request) -> _Outcome | list[_Outcome]:
        try:
            parameters = await read_parameters(request)
        except BadRequestError as error:
            return _Outcome(Refusal.of(error.cause), status=error.status)
        if isinstance(parameters, list):
            shared = Allowance()
            return [await self._outcome(request, each, shared) for each in parameters]
        return await self._outcome(request, parameters)

    async def _outcome(
        self, request: Request, parameters: Parameters, shared: Allowance | None = None
    ) -> _Outcome:
        rights = self._access.rights(request.headers.get("authorization"))
        text, variables, name, query_hash = parameters
        try:
            rights.require(Rights.READ)
            if query_hash is not None:
                text = self._persisted.text_of(query_hash, text)
        except CrowdpathError as error:
            return _Outcome(Refusal.of(error))
        operation = await self._operations.prepare(text or "", name)
        if isinstance(operation, Refusal):
            return _Outcome(operation)
        if operation.type is OperationType.SUBSCRIPTION:
            needs = InvalidInputError("a subscription needs a WebSocket, with graphql-transport-ws")
            return _Outcome(Refusal.of(needs), operation)
        if operation.type is OperationType.MUTATION and request.method != "POST":
            needs = InvalidInputError("a mutation needs POST")
            return _Outcome(Refusal.of(needs), operation, HTTPStatus.METHOD_NOT_ALLOWED)
        fresh = "no-cache" in request.headers.get("cache-control", "")
        result = await self._operations.execute(
            operation, variables, rights, fresh=fresh, shared=shared
        )
        return _Outcome(result, operation)


def _has_query(request: Request) -> bool:
    return "query" in request.query_params or "extensions" in request.query_params


def _status(outcome: _Outcome, media_type: str) -> HTTPStatus:
    # Under plain JSON, clients expect every well-formed request to be answered with 200.
    is_refused = isinstance(outcome.result, Refusal) and outcome.status is HTTPStatus.OK
    if is_refused and media_type == _GRAPHQL_JSON:
        return _STATUS_BY_CODE.get(outcome.code, HTTPStatus.BAD_REQUEST)
    return outcome.status


def _response(body: object, media_type: str, status: HTTPStatus = HTTPStatus.OK) -> Response:
    return Response(
        orjson.dumps(body, option=orjson.OPT_SERIALIZE_NUMPY),
        status,
        _HEADERS_BY_STATUS.get(status, _HEADERS),
        f"{media_type}; charset=utf-8",
    )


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
