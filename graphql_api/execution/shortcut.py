"""The commonest queries, a route or a heat map, worked out in advance as far as the text allows.

graphql-core spends as long on interpreting such a query as the router does on answering it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    GraphQLSchema,
    OperationDefinitionNode,
    Undefined,
    VariableDefinitionNode,
    VariableNode,
    Visitor,
    coerce_input_literal,
    is_non_null_type,
    type_from_ast,
    visit,
)
from graphql.execution.collect_fields import FieldDetails, FragmentDetails
from graphql.execution.values import VariableValues

from graphql_api.context import Context
from graphql_api.execution.coercing import Coercer, coercer
from graphql_api.execution.shaping import Shaper, Shaping

QUICK_FIELDS = frozenset({"route", "heatMap"})
"""These give up by themselves, with `NeedsThread`, as soon as they would be slow."""


class Shortcut:
    """For one of `QUICK_FIELDS` with a fixed selection. It raises where anything is wrong."""

    @classmethod
    def of(
        cls, schema: GraphQLSchema, document: DocumentNode, operation: OperationDefinitionNode
    ) -> Shortcut | None:
        node, *others = operation.selection_set.selections
        if others or not isinstance(node, FieldNode) or node.name.value not in QUICK_FIELDS:
            return None
        fragments = {
            each.name.value: FragmentDetails(each, None)
            for each in document.definitions
            if isinstance(each, FragmentDefinitionNode)
        }
        selections = [node.selection_set, *(each.definition for each in fragments.values())]
        if node.directives or any(map(_has_variables, selections)):
            return None
        return cls(Shaping(schema, fragments, operation, VariableValues({}, {})), node)

    def __init__(self, shaping: Shaping, node: FieldNode) -> None:
        schema = shaping.schema
        assert schema.query_type
        self._field = field = schema.query_type.fields[node.name.value]
        self._key = (node.alias or node.name).value
        self._shape: Shaper = shaping.shaper(field.type, [FieldDetails(node, None)])
        self._arguments = [
            (field.args[each.name.value], each.value) for each in node.arguments or ()
        ]
        self._variables = {
            each.variable.name.value: _Variable.of(schema, each)
            for each in shaping.operation.variable_definitions or ()
        }

    def answer(self, given: dict[str, Any], context: Context) -> dict[str, Any]:
        variables = VariableValues({}, {})
        for name, (coerce, default, is_required) in self._variables.items():
            if name in given or is_required:
                variables.coerced[name] = coerce(given[name])
            elif default is not Undefined:
                variables.coerced[name] = default
        arguments = {}
        for argument, node in self._arguments:
            if isinstance(node, VariableNode) and node.name.value not in variables.coerced:
                continue  # The resolver's own default is the schema's.
            value = coerce_input_literal(node, argument.type, variables)
            if value is Undefined:
                raise ValueError
            arguments[argument.out_name] = value
        value = self._field.resolve(None, _Info(context), **arguments)
        return {self._key: self._shape(value, context)}


class _Info(NamedTuple):
    """All that the resolvers ask of graphql-core's."""

    context: Context


class _Variable(NamedTuple):
    coerce: Coercer
    default: Any
    is_required: bool

    @classmethod
    def of(cls, schema: GraphQLSchema, node: VariableDefinitionNode) -> _Variable:
        type_: Any = type_from_ast(schema, node.type)
        if node.default_value:
            return cls(coercer(type_), coerce_input_literal(node.default_value, type_), False)
        return cls(coercer(type_), Undefined, is_non_null_type(type_))


def _has_variables(node: Any) -> bool:
    found = []

    class Finder(Visitor):
        def enter_variable(self, variable: VariableNode, *_: object) -> None:
            found.append(variable)

    visit(node, Finder())
    return bool(found)
