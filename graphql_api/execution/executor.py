"""graphql-core's executor, with a bound on the answer, and shapers below the root."""

from contextlib import suppress
from typing import Any

from graphql import GraphQLOutputType, GraphQLResolveInfo
from graphql.execution import Executor
from graphql.execution.collect_fields import FieldDetailsList
from graphql.pyutils import Path

from graphql_api.context import Context
from graphql_api.execution.shaping import Shaper, Shaping


class ShapingExecutor(Executor[None]):
    context_value: Context
    shapers: dict[str | int, Shaper] | None = None
    """Where to keep them for the next request, if they hold for it."""

    def execute_field(self, *arguments: Any) -> Any:
        self.context_value.add_fields(1)
        return super().execute_field(*arguments)

    def complete_value(
        self,
        return_type: GraphQLOutputType,
        selections: FieldDetailsList,
        info: GraphQLResolveInfo[Context],
        path: Path,
        result: Any,
        position: None,
    ) -> Any:
        if path.prev is None and not info.field_name.startswith("__"):
            # The long way meets the same error, and says exactly where it belongs.
            with suppress(Exception):
                return self._shaper(path.key, return_type, selections)(result, self.context_value)
        return super().complete_value(return_type, selections, info, path, result, position)

    def _shaper(
        self, key: str | int, type_: GraphQLOutputType, selections: FieldDetailsList
    ) -> Shaper:
        kept = {} if self.shapers is None else self.shapers
        if key not in kept:
            shaping = Shaping(self.schema, self.fragments, self.operation, self.variable_values)
            kept[key] = shaping.shaper(type_, selections)
        return kept[key]
