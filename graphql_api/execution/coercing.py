"""Turns an input type into nested closures, which coerce a variable's JSON value.

A coercer takes only what is plainly right. Otherwise it raises, and leaves it to graphql-core to
accept the value, or to explain what is wrong with it.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from graphql import (
    GraphQLInputObjectType,
    GraphQLNonNull,
    is_leaf_type,
    is_required_input_field,
)

Coercer: TypeAlias = Callable[[Any], Any]


def coercer(type_: Any) -> Coercer:
    if isinstance(type_, GraphQLNonNull):
        return _of_value(type_.of_type)
    coerce = _of_value(type_)
    return lambda value: None if value is None else coerce(value)


def _of_value(type_: Any) -> Coercer:
    """Each of these raises when given None."""
    if is_leaf_type(type_):
        coerce: Coercer = type_.coerce_input_value
        return coerce
    if isinstance(type_, GraphQLInputObjectType):
        return _of_object(type_)
    return _of_list(coercer(type_.of_type))


def _of_object(type_: GraphQLInputObjectType) -> Coercer:
    fields = {name: (field.out_name, coercer(field.type)) for name, field in type_.fields.items()}
    required = {name for name, field in type_.fields.items() if is_required_input_field(field)}

    def coerce_object(given: dict[str, Any]) -> Any:
        if required - given.keys() or (type_.is_one_of and not _is_one(given)):
            raise ValueError
        return type_.out_type({fields[key][0]: fields[key][1](each) for key, each in given.items()})

    return coerce_object


def _is_one(given: dict[str, Any]) -> bool:
    return len(given) == 1 and None not in given.values()


def _of_list(coerce: Coercer) -> Coercer:
    def coerce_list(given: object) -> list[Any]:
        if not isinstance(given, list):
            raise TypeError
        return list(map(coerce, given))

    return coerce_list
