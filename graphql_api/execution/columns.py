"""Long lists of scalars that go into an answer whole, instead of item by item."""

from typing import Any

from numpy.typing import NDArray


class Column(list[Any]):
    """Its items are already what JSON should show, and none is null."""


def column(values: NDArray[Any]) -> Column:
    return Column(values.tolist())
