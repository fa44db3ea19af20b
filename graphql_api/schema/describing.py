"""Ways to give each part of the schema its description."""

import inspect
from collections.abc import Callable
from typing import Any

import strawberry
from strawberry.utils.str_converters import to_camel_case


def resolved(resolver: Callable[..., Any]) -> Any:
    """Make a method a field, described by its docstring. `from_` is named `from`."""
    name = to_camel_case(resolver.__name__.rstrip("_"))
    return strawberry.field(resolver, name=name, description=inspect.getdoc(resolver))


def subscribed(resolver: Callable[..., Any]) -> Any:
    """Make an asynchronous generator a subscription, described by its docstring."""
    return strawberry.subscription(resolver, description=inspect.getdoc(resolver))


def about(description: str, *, name: str | None = None) -> Any:
    """Describe an argument, inside `Annotated`."""
    return strawberry.argument(description=description, name=name)


def stored(description: str, *, name: str | None = None) -> Any:
    """Describe a field that is a plain attribute."""
    return strawberry.field(description=description, name=name)


def optional(description: str, *, default: object = None, name: str | None = None) -> Any:
    """Describe an input field that may be left out."""
    return strawberry.field(description=description, name=name, default=default)


def meaning(value: object, description: str) -> Any:
    """Describe a value of an enum."""
    return strawberry.enum_value(value, description=description)
