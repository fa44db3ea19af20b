"""Turns a selection into nested closures, which shape a resolver's value into its answer.

Below the root, every field is a pure function of its source. Walking the selection once, instead
of once for every object, is many times quicker. A shaper just raises where anything is wrong.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from graphql import (
    GraphQLList,
    GraphQLNonNull,
    GraphQLObjectType,
    GraphQLSchema,
    GraphQLUnionType,
    OperationDefinitionNode,
    get_argument_values,
)
from graphql.execution.collect_fields import FieldDetailsList, FragmentDetails, collect_subfields
from graphql.execution.values import VariableValues

from graphql_api.context import Context
from graphql_api.execution.binding import READER
from graphql_api.execution.columns import Column

Shaper: TypeAlias = Callable[[Any, Context], Any]

_ITEMS_A_FIELD = 20
"""So many items of a column cost about as much as one field."""


@dataclass(frozen=True)
class Shaping:
    schema: GraphQLSchema
    fragments: dict[str, FragmentDetails]
    operation: OperationDefinitionNode
    variables: VariableValues

    def shaper(self, type_: Any, selections: FieldDetailsList) -> Shaper:
        if isinstance(type_, GraphQLNonNull):
            return self._of_value(type_.of_type, selections)
        shape = self._of_value(type_, selections)
        return lambda value, context: None if value is None else shape(value, context)

    def _of_value(self, type_: Any, selections: FieldDetailsList) -> Shaper:
        if isinstance(type_, GraphQLObjectType):
            return self._of_object(type_, selections)
        if isinstance(type_, GraphQLList):
            return _of_list(self.shaper(type_.of_type, selections))
        if isinstance(type_, GraphQLUnionType):
            members = {each.name: self._of_object(each, selections) for each in type_.types}
            return lambda value, context: members[type(value).__name__](value, context)
        if type_.name == "GeoJSON":
            return _shape_geojson
        coerce = type_.coerce_output_value
        return lambda value, _: coerce(value)

    def _of_object(self, type_: GraphQLObjectType, selections: FieldDetailsList) -> Shaper:
        grouped = collect_subfields(
            self.schema, self.fragments, self.variables, self.operation, type_, selections, False
        ).grouped_field_set
        fields = [(key, *self._field(type_, below)) for key, below in grouped.items()]

        def shape_object(source: Any, context: Context) -> dict[str, Any]:
            context.add_fields(len(fields))
            return {key: shape(read(source), context) for key, read, shape in fields}

        return shape_object

    def _field(
        self, parent: GraphQLObjectType, selections: FieldDetailsList
    ) -> tuple[Callable[[Any], Any], Shaper]:
        node = selections[0].node
        if node.name.value == "__typename":
            return lambda _: parent.name, lambda name, _: name
        field = parent.fields[node.name.value]
        read, shape = field.extensions[READER], self.shaper(field.type, selections)
        if not field.args:
            return read, shape
        arguments = get_argument_values(field, node, self.variables)
        return lambda source: read(source, **arguments), shape


def _of_list(shape: Shaper) -> Shaper:
    def shape_list(values: list[Any] | Column, context: Context) -> list[Any]:
        if isinstance(values, Column):
            context.add_fields(len(values.items) // _ITEMS_A_FIELD)
            return values.items
        return [shape(value, context) for value in values]

    return shape_list


def _shape_geojson(geojson: dict[str, Any], context: Context) -> dict[str, Any]:
    context.add_fields(len(geojson.get("features", ())))
    return geojson
