"""Runs operations: the quick ones on the event loop, and all others in threads."""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing, suppress
from functools import partial
from itertools import accumulate
from typing import Any, Self, TypeAlias, TypeGuard, cast

from graphql import ExecutionResult, GraphQLError, GraphQLSchema, OperationType
from graphql.execution import create_source_event_stream

from crowdmodel.errors import CrowdpathError
from graphql_api import limits
from graphql_api.context import Allowance, AnswerTooLarge, Context, NeedsThread
from graphql_api.execution.documents import InvalidDocumentError, Operation, read_operation
from graphql_api.execution.errors import for_client
from graphql_api.execution.executor import ShapingExecutor
from graphql_api.live.venues import Venues
from graphql_api.live.writer import Writer
from graphql_api.lru_cache import LruCache
from graphql_api.rights import Rights

Variables: TypeAlias = dict[str, Any]

_LONGEST_KEPT_TEXT = 10_000
_QUICK_VALUES = 200


class Refusal(ExecutionResult):
    """An operation that never began, and so has no `data` at all."""

    @classmethod
    def of(cls, *errors: Exception) -> Self:
        return cls(None, [for_client(error) for error in errors])


class Operations:
    def __init__(self, schema: GraphQLSchema, venues: Venues, writer: Writer) -> None:
        self._context = partial(Context, venues, writer)
        self._schema = schema
        # Clients send the same few texts again and again, and reading one costs a millisecond.
        self._known = LruCache[tuple[str, str | None], Operation](128)
        # Many threads, and apart, so that calls stuck on the store do not hold up the others.
        self._reading = ThreadPoolExecutor(32, thread_name_prefix="read")
        self._writing = ThreadPoolExecutor(8, thread_name_prefix="write")

    def close(self) -> None:
        self._reading.shutdown(cancel_futures=True)
        self._writing.shutdown(cancel_futures=True)

    async def prepare(self, text: str, name: str | None) -> Operation | Refusal:
        if operation := self._known.get((text, name)):
            return operation
        try:
            operation = await asyncio.to_thread(read_operation, self._schema, text, name)
        except InvalidDocumentError as invalid:
            return Refusal.of(*invalid.errors)
        except Exception as error:
            return Refusal.of(error)
        if len(text) <= _LONGEST_KEPT_TEXT:
            self._known.put((text, name), operation)
        return operation

    async def execute(
        self,
        operation: Operation,
        variables: Variables,
        rights: Rights,
        *,
        fresh: bool = False,
        shared: Allowance | None = None,
    ) -> ExecutionResult:
        """A query or a mutation. If `fresh`, it sees all that the store holds by now.

        `shared` is for the operations of a batch, which have one request's limits between them.
        """
        if operation.may_be_quick and not (fresh or shared) and _are_few(variables):
            with suppress(NeedsThread):  # A query changes nothing, so it can simply start again.
                return self._run(operation, variables, self._context(rights, on_loop=True))
        context = partial(self._context, rights, fresh=fresh, allowance=shared)
        threads = self._writing if operation.type is OperationType.MUTATION else self._reading
        return await asyncio.get_running_loop().run_in_executor(
            threads, lambda: self._run(operation, variables, context())
        )

    async def subscribe(
        self, operation: Operation, variables: Variables, rights: Rights
    ) -> AsyncGenerator[ExecutionResult]:
        """An answer for each event. An error in the source of events ends them, as a refusal."""
        context = self._context(rights)
        executor = await asyncio.to_thread(self._executor, operation, variables, context)
        if isinstance(executor, Refusal):
            yield executor
            return
        source = create_source_event_stream(executor)
        if isinstance(source, ExecutionResult):
            yield Refusal.of(*source.errors or ())
            return
        try:
            async with aclosing(cast(AsyncGenerator[object], source)) as events:
                async for event in events:
                    for_event = cast(ShapingExecutor, executor.build_per_event_executor(event))
                    for_event.context_value = context.renewed()
                    yield await asyncio.to_thread(_answer, for_event)
        except Exception as error:
            yield Refusal.of(error)

    def _run(self, operation: Operation, variables: Variables, context: Context) -> ExecutionResult:
        executor = self._executor(operation, variables, context)
        return executor if isinstance(executor, Refusal) else _answer(executor)

    def _executor(
        self, operation: Operation, variables: Variables, context: Context
    ) -> ShapingExecutor | Refusal:
        try:
            if operation.type is OperationType.MUTATION:
                context.rights.require(Rights.WRITE)
            for container in _containers_within(variables):
                limits.BATCH.check(len(container))
        except CrowdpathError as error:
            return Refusal.of(error)
        executor = ShapingExecutor.build(
            self._schema,
            operation.document,
            context_value=context,
            raw_variable_values=variables,
            operation_name=operation.name,
            max_coercion_errors=20,
            is_awaitable=_never,
        )
        if isinstance(executor, list):
            return Refusal.of(*(GraphQLError(error.message, error.nodes) for error in executor))
        assert isinstance(executor, ShapingExecutor)
        executor.shapers = operation.shapers
        return executor


def _answer(executor: ShapingExecutor) -> ExecutionResult:
    try:
        result = cast(ExecutionResult, executor.execute_operation())
    except AnswerTooLarge:
        return ExecutionResult(None, [for_client(limits.ANSWER.exceeded())])
    if result.errors:
        result.errors = [for_client(error) for error in result.errors]
    return result


def _containers_within(variables: Variables) -> Iterator[Variables | list[Any]]:
    pending: list[Any] = [variables]
    while pending:
        yield (container := pending.pop())
        values = container.values() if isinstance(container, dict) else container
        pending += [value for value in values if isinstance(value, (dict, list))]


def _are_few(variables: Variables) -> bool:
    sizes = accumulate(map(len, _containers_within(variables)))
    return all(size <= _QUICK_VALUES for size in sizes)


def _never(_: object) -> TypeGuard[Awaitable[Any]]:
    """No resolver is asynchronous, and asking each value whether it is takes time."""
    return False
