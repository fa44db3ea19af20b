"""Long lists of scalars that go into an answer whole, instead of item by item."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Any, cast

from numpy.typing import NDArray


@dataclass(slots=True)
class Column:
    items: list[Any]
    """Already what JSON should show."""
    enum: type[Enum] | None = None
    """The enum whose names the items are, if they are."""

    def __iter__(self) -> Iterator[Any]:
        """The items as graphql-core takes them, for when it completes the list itself."""
        return map(self.enum.__getitem__, self.items) if self.enum else iter(self.items)


def column(values: NDArray[Any]) -> list[Any]:
    """For a resolver to return. No value may be NaN or infinite."""
    return cast(list[Any], Column(values.tolist()))


def enum_column(enum: type[Enum], names: NDArray[Any]) -> list[Any]:
    return cast(list[Any], Column(names.tolist(), enum))
