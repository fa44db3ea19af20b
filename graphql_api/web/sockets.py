"""`/graphql` over WebSockets. Strawberry speaks the protocol; `Operations` gives the answers."""

from collections.abc import AsyncGenerator
from contextlib import aclosing
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, NamedTuple, cast

import orjson
from graphql import ExecutionResult, OperationType
from starlette.requests import Request
from starlette.responses import Response
from starlette.websockets import WebSocket
from strawberry.asgi import GraphQL
from strawberry.subscriptions import GRAPHQL_TRANSPORT_WS_PROTOCOL
from strawberry.subscriptions.protocols.graphql_transport_ws.handlers import (
    BaseGraphQLTransportWSHandler,
)
from strawberry.types import execution as strawberry_results

from crowdmodel.errors import CrowdpathError
from graphql_api import limits
from graphql_api.execution.errors import code_of
from graphql_api.execution.operations import Operations, Refusal
from graphql_api.metrics import Metrics
from graphql_api.rights import Rights
from graphql_api.web.access import Access
from graphql_api.web.requests import BadRequestError, checked_parameters


@dataclass
class _Connection:
    header: str | None
    connection_params: dict[str, Any] = field(default_factory=dict)
    open_operations: int = 0

    @property
    def authorization(self) -> object:
        """Browsers cannot set a WebSocket's headers, so it may come with `connection_init`."""
        given = {name.lower(): value for name, value in self.connection_params.items()}
        return given.get("authorization", self.header)


class _Request(NamedTuple):
    query: str
    variables: dict[str, Any]
    operation_name: str | None


class _Answers:
    """Stands where Strawberry expects a schema."""

    def __init__(self, operations: Operations, access: Access, metrics: Metrics) -> None:
        self._operations, self._access, self._metrics = operations, access, metrics
        self._open_operations = 0

    async def stream(
        self,
        query: str,
        *,
        variable_values: dict[str, Any] | None,
        context_value: _Connection,
        root_value: None,
        operation_name: str | None,
    ) -> AsyncGenerator[strawberry_results.ExecutionResult]:
        request = _Request(query, variable_values or {}, operation_name or None)
        return self._limited(context_value, request)

    async def _limited(
        self, connection: _Connection, request: _Request
    ) -> AsyncGenerator[strawberry_results.ExecutionResult]:
        connection.open_operations += 1
        self._open_operations += 1
        try:
            limits.SUBSCRIPTIONS_A_CONNECTION.check(connection.open_operations)
            limits.SUBSCRIPTIONS.check(self._open_operations)
            async with aclosing(self._results(connection, request)) as results:
                async for result in results:
                    yield self._handed_over(result)
        except CrowdpathError as error:
            yield self._handed_over(Refusal.of(error))
        finally:
            connection.open_operations -= 1
            self._open_operations -= 1

    async def _results(
        self, connection: _Connection, request: _Request
    ) -> AsyncGenerator[ExecutionResult]:
        rights = self._access.rights(connection.authorization)
        rights.require(Rights.READ)
        operation = await self._operations.prepare(request.query, request.operation_name)
        if isinstance(operation, Refusal):
            yield operation
        elif operation.type is OperationType.SUBSCRIPTION:
            with self._metrics.subscriptions.track_inprogress():
                async with aclosing(
                    self._operations.subscribe(operation, request.variables, rights)
                ) as results:
                    async for result in results:
                        yield result
        else:
            yield await self._operations.execute(operation, request.variables, rights)

    def _handed_over(self, result: ExecutionResult) -> strawberry_results.ExecutionResult:
        if result.errors:
            self._metrics.errors.labels(code_of(result.errors[0])).inc()
        if isinstance(result, Refusal):
            return strawberry_results.PreExecutionError(data=None, errors=result.errors)
        return strawberry_results.ExecutionResult(data=result.data, errors=result.errors)


class _Handler(BaseGraphQLTransportWSHandler[_Connection, None]):
    """Strawberry trusts the shape of a message."""

    async def handle_message(self, message: Any) -> None:
        if not _is_well_formed(message):
            await self.handle_invalid_message("Invalid message received")
            return
        if message.get("payload") is None:
            message.pop("payload", None)
        await super().handle_message(message)

    async def handle_invalid_message(self, error_message: str) -> None:
        # A close frame has room for 123 bytes, and the reason may quote the client.
        await super().handle_invalid_message(error_message.encode()[:100].decode(errors="ignore"))


def _is_well_formed(message: object) -> bool:
    if not isinstance(message, dict) or not isinstance(message.get("id", ""), str):
        return False
    try:
        if message.get("type") == "subscribe":
            return checked_parameters(message.get("payload")).query is not None
    except BadRequestError:
        return False
    return True


class Sockets(GraphQL[_Connection, None]):
    graphql_transport_ws_handler_class = _Handler

    def __init__(self, operations: Operations, access: Access, metrics: Metrics) -> None:
        super().__init__(
            cast(Any, _Answers(operations, access, metrics)),
            subscription_protocols=[GRAPHQL_TRANSPORT_WS_PROTOCOL],
            connection_init_wait_timeout=timedelta(seconds=10),
            max_subscriptions_per_connection=None,
        )
        self._access = access

    def _check_websocket_origin(self, request: WebSocket) -> bool:
        return self._access.may_connect(request.headers)

    async def get_context(
        self, request: Request | WebSocket, response: Response | WebSocket
    ) -> _Connection:
        return _Connection(request.headers.get("authorization"))

    def decode_json(self, data: str | bytes) -> object:
        return orjson.loads(data)

    def encode_json(self, data: object) -> str:
        return orjson.dumps(data, option=orjson.OPT_SERIALIZE_NUMPY).decode()
