"""Rows of text cells, whether from a text file or a sheet, before anything is made of them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

LINE, LENGTH, OVERFLOW = "line", "length", "overflow"
CELLS_PER_CHUNK = 400_000


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [text for cell in self.cells if (text := cell.strip())]


@dataclass(frozen=True)
class Grid:
    place: str
    head: list[Row]
    """The first rows that are not blank."""
    chunks: Callable[[int, int], Iterator[pl.DataFrame]]
    """From a line on, and for a width: the cells as columns "0", "1" and so on, then the text
    beyond that width, each row's length and its line."""
    expects_decimal_point: bool


def chunk_columns(width: int) -> list[str]:
    return [*map(str, range(width)), OVERFLOW]
