"""graphql-core's executor, with a bound on the answer and a short cut for plain data.

Below the root, every field is a pure function of its source. Such a selection is turned into
nested closures once, and then applied to all of its objects, which is many times quicker.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from graphql import (
    GraphQLList,
    GraphQLNonNull,
    GraphQLObjectType,
    GraphQLOutputType,
    GraphQLResolveInfo,
    GraphQLUnionType,
    get_argument_values,
)
from graphql.execution import Executor
from graphql.execution.collect_fields import FieldDetailsList
from graphql.pyutils import Path

from graphql_api.context import Context
from graphql_api.execution.binding import READER
from graphql_api.execution.columns import Column

_Shaper: TypeAlias = Callable[[Any], Any]
"""From a resolver's value to its place in the answer."""

_ITEMS_A_FIELD = 20
"""So many items of a column cost about as much as one field."""


class QuickExecutor(Executor[None]):
    context_value: Context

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
            try:
                return self._shaper(return_type, selections)(result)
            except Exception:
                pass  # The long way meets the same error, and says exactly where it belongs.
        return super().complete_value(return_type, selections, info, path, result, position)

    def _shaper(self, type_: Any, selections: FieldDetailsList) -> _Shaper:
        if isinstance(type_, GraphQLNonNull):
            return self._value_shaper(type_.of_type, selections)
        shape = self._value_shaper(type_, selections)
        return lambda value: None if value is None else shape(value)

    def _value_shaper(self, type_: Any, selections: FieldDetailsList) -> _Shaper:
        """Each of these raises when given None."""
        if isinstance(type_, GraphQLObjectType):
            return self._object_shaper(type_, selections)
        if isinstance(type_, GraphQLList):
            return self._list_shaper(self._shaper(type_.of_type, selections))
        if isinstance(type_, GraphQLUnionType):
            members = {each.name: each for each in type_.types}
            shapers = {name: self._object_shaper(members[name], selections) for name in members}
            return lambda value: shapers[type(value).__name__](value)
        return self._counted_features if type_.name == "GeoJSON" else type_.coerce_output_value

    def _object_shaper(self, type_: GraphQLObjectType, selections: FieldDetailsList) -> _Shaper:
        grouped = self.collect_subfields(type_, selections).grouped_field_set
        fields = [(key, *self._field(type_, below)) for key, below in grouped.items()]
        add_fields = self.context_value.add_fields

        def shape_object(source: Any) -> dict[str, Any]:
            add_fields(len(fields))
            return {key: shape(read(source)) for key, read, shape in fields}

        return shape_object

    def _field(
        self, parent: GraphQLObjectType, selections: FieldDetailsList
    ) -> tuple[Callable[[Any], Any], _Shaper]:
        node = selections[0].node
        if node.name.value == "__typename":
            return lambda _: parent.name, str
        field = parent.fields[node.name.value]
        read, shape = field.extensions[READER], self._shaper(field.type, selections)
        if not field.args:
            return read, shape
        arguments = get_argument_values(field, node, self.variable_values)
        return lambda source: read(source, **arguments), shape

    def _list_shaper(self, shape: _Shaper) -> _Shaper:
        def shape_list(values: list[Any]) -> list[Any]:
            if isinstance(values, Column):
                self.context_value.add_fields(len(values) // _ITEMS_A_FIELD)
                return values
            return list(map(shape, values))

        return shape_list

    def _counted_features(self, geojson: dict[str, Any]) -> dict[str, Any]:
        self.context_value.add_fields(len(geojson.get("features", ())))
        return geojson
