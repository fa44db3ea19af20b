"""Runs operations: the quick ones on the event loop, and all others in threads."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterable, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing
from dataclasses import dataclass
from typing import Any, TypeGuard, cast

from graphql import (
    DocumentNode,
    ExecutionResult,
    FieldNode,
    GraphQLError,
    OperationDefinitionNode,
    OperationType,
    get_operation_ast,
)
from graphql.execution import create_source_event_stream

from crowdmodel.errors import InvalidInputError, LimitExceededError
from graphql_api import limits
from graphql_api.context import AnswerTooLarge, Context, NeedsThread
from graphql_api.execution.documents import Documents, InvalidDocumentError
from graphql_api.execution.errors import UnauthenticatedError, for_client
from graphql_api.execution.executor import QuickExecutor
from graphql_api.live.venues import Venues
from graphql_api.live.writer import Writer
from graphql_api.schema import build_schema

_QUICK_FIELDS = frozenset({"route", "heatMap", "__typename"})
"""These give up by themselves, with `NeedsThread`, as soon as they would be slow."""

_QUICK_VALUES = 200


class Refusal(ExecutionResult):
    """An operation that never began, and so has no `data` at all."""

    @classmethod
    def of(cls, *errors: Exception) -> "Refusal":
        return cls(None, [for_client(error) for error in errors])


@dataclass(frozen=True, slots=True)
class Operation:
    document: DocumentNode
    definition: OperationDefinitionNode
    variables: dict[str, Any]

    @property
    def type(self) -> OperationType:
        return self.definition.operation

    @property
    def name(self) -> str | None:
        return self.definition.name.value if self.definition.name else None

    @property
    def first_field(self) -> str:
        """What to call it in logs and metrics. Unlike its name, a client cannot make this up."""
        first = self.definition.selection_set.selections[0]
        return first.name.value if isinstance(first, FieldNode) else "fragment"

    @property
    def may_be_quick(self) -> bool:
        return self.type is OperationType.QUERY and all(
            isinstance(each, FieldNode) and each.name.value in _QUICK_FIELDS
            for each in self.definition.selection_set.selections
        )


class Operations:
    def __init__(self, venues: Venues, writer: Writer) -> None:
        self._venues, self._writer = venues, writer
        self._schema = build_schema()
        self._documents = Documents(self._schema)
        # Writes that wait for the store must not keep reads from the snapshots waiting.
        self._writing = ThreadPoolExecutor(8, thread_name_prefix="write")

    def close(self) -> None:
        self._writing.shutdown()

    async def prepare(
        self, text: str, variables: dict[str, Any] | None, name: str | None
    ) -> Operation | Refusal:
        try:
            document = self._documents.known(text) or await asyncio.to_thread(
                self._documents.checked, text
            )
        except InvalidDocumentError as invalid:
            return Refusal.of(*invalid.errors)
        except Exception as error:
            return Refusal.of(error)
        definition = get_operation_ast(document, name)
        if definition is None:
            return Refusal.of(InvalidInputError("operationName must name one of the operations"))
        return Operation(document, definition, variables or {})

    async def execute(
        self, operation: Operation, *, may_write: bool, fresh: bool = False
    ) -> ExecutionResult:
        """A query or a mutation. If `fresh`, it sees all that the store holds by now."""

        def run(on_loop: bool) -> ExecutionResult:
            executor = self._executor(operation, on_loop=on_loop, fresh=fresh)
            return executor if isinstance(executor, Refusal) else _answer(executor)

        if operation.type is OperationType.MUTATION:
            if not may_write:
                needs = "a mutation needs `Authorization: Bearer` with the server's write token"
                return Refusal.of(UnauthenticatedError(needs))
            return await asyncio.get_running_loop().run_in_executor(self._writing, run, False)
        if operation.may_be_quick and not fresh:
            return await _quickly_if_possible(run)
        return await asyncio.to_thread(run, False)

    async def subscribe(self, operation: Operation) -> AsyncGenerator[ExecutionResult]:
        """An answer for each event. An error in the source of events ends them, as a refusal."""
        executor = await asyncio.to_thread(self._executor, operation, on_loop=False, fresh=False)
        events = executor if isinstance(executor, Refusal) else create_source_event_stream(executor)
        if isinstance(events, ExecutionResult):
            yield events if isinstance(events, Refusal) else Refusal.of(*events.errors or ())
            return
        assert isinstance(executor, QuickExecutor)
        assert isinstance(events, AsyncIterable)
        try:
            async with aclosing(cast(AsyncGenerator[object], events)) as source:
                async for event in source:
                    yield await asyncio.to_thread(self._answer_event, executor, event)
        except Exception as error:
            yield Refusal.of(error)

    def _answer_event(self, subscription: QuickExecutor, event: object) -> ExecutionResult:
        executor = subscription.build_per_event_executor(event)
        executor.context_value = Context(self._venues, self._writer)
        return _answer(cast(QuickExecutor, executor))

    def _executor(
        self, operation: Operation, *, on_loop: bool, fresh: bool
    ) -> QuickExecutor | Refusal:
        try:
            _check_lists(operation.variables, on_loop=on_loop)
        except LimitExceededError as error:
            return Refusal.of(error)
        executor = QuickExecutor.build(
            self._schema,
            operation.document,
            context_value=Context(self._venues, self._writer, on_loop=on_loop, fresh=fresh),
            raw_variable_values=operation.variables,
            operation_name=operation.name,
            max_coercion_errors=20,
            is_awaitable=_never,
        )
        if isinstance(executor, list):
            return Refusal.of(*(GraphQLError(error.message, error.nodes) for error in executor))
        return cast(QuickExecutor, executor)


async def _quickly_if_possible(run: Callable[[bool], ExecutionResult]) -> ExecutionResult:
    try:
        return run(True)
    except NeedsThread:
        pass  # A query changes nothing, so it can simply start again.
    return await asyncio.to_thread(run, False)


def _answer(executor: QuickExecutor) -> ExecutionResult:
    try:
        result = cast(ExecutionResult, executor.execute_operation())
    except AnswerTooLarge:
        return ExecutionResult(None, [for_client(limits.ANSWER.exceeded())])
    if result.errors:
        result.errors = [for_client(error) for error in result.errors]
    return result


def _check_lists(variables: dict[str, Any], *, on_loop: bool) -> None:
    """Refuse a list that is too long before any of its items is coerced."""
    values: list[Any] = [variables]
    for value in values:
        if isinstance(value, dict):
            values.extend(value.values())
        elif isinstance(value, list):
            limits.BATCH.check(len(value))
            values.extend(value)
        if on_loop and len(values) > _QUICK_VALUES:
            raise NeedsThread


def _never(_: object) -> TypeGuard[Awaitable[Any]]:
    """No resolver is asynchronous, and asking each value whether it is takes time."""
    return False
