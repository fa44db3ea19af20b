"""Lets graphql-core call the resolvers of a Strawberry schema directly.

Strawberry's wrappers convert every argument a second time, which costs more than a route search.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import strawberry
from graphql import (
    GraphQLArgument,
    GraphQLField,
    GraphQLInputField,
    GraphQLInputObjectType,
    GraphQLObjectType,
    GraphQLResolveInfo,
    GraphQLSchema,
    Undefined,
    is_introspection_type,
    is_non_null_type,
)
from strawberry.schema.schema_converter import GraphQLCoreConverter

READER = "reader"
"""In a field's extensions: a function of the source and the arguments, which needs no context."""


def bound(schema: strawberry.Schema) -> GraphQLSchema:
    core = schema._schema
    for type_ in core.type_map.values():
        if isinstance(type_, GraphQLInputObjectType):
            _bind_input(type_)
        elif isinstance(type_, GraphQLObjectType) and not is_introspection_type(type_):
            for field in type_.fields.values():
                _bind_field(field)
    return core


def _bind_input(type_: GraphQLInputObjectType) -> None:
    definition = _definition(type_)
    make = definition.origin
    type_.is_one_of = definition.is_one_of
    type_.out_type = lambda values: make(**values)  # type: ignore[method-assign,assignment]
    for field in type_.fields.values():
        _bind_value(field)


def _bind_value(value: GraphQLArgument | GraphQLInputField) -> None:
    value.out_name = _definition(value).python_name
    if not is_non_null_type(value.type):
        # Python's own default of None applies, so the schema need not say `= null`.
        value.default, value.default_value = None, Undefined


def _bind_field(field: GraphQLField) -> None:
    for argument in field.args.values():
        _bind_value(argument)
    definition = _definition(field)
    resolver = definition.base_resolver
    if resolver and resolver.info_parameter:
        role = "subscribe" if definition.is_subscription else "resolve"
        setattr(field, role, _with_info(resolver.wrapped_func, definition))
        return
    read = resolver.wrapped_func if resolver else attrgetter(definition.python_name)
    field.resolve = lambda source, _, **arguments: read(source, **arguments)
    field.extensions[READER] = read


def _with_info(method: Callable[..., Any], definition: Any) -> Callable[..., Any]:
    def resolve(source: object, info: GraphQLResolveInfo[Any], **arguments: object) -> Any:
        return method(source, strawberry.Info(_raw_info=info, _field=definition), **arguments)

    return resolve


def _definition(part: Any) -> Any:
    return part.extensions[GraphQLCoreConverter.DEFINITION_BACKREF]
