"""The flat arrays that the model passes around, and runs of uneven length within them."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Indices: TypeAlias = NDArray[np.int32]
Flags: TypeAlias = NDArray[np.bool_]
Records: TypeAlias = NDArray[Any]
"""Rows with named fields, which kernels read as attributes."""


def starts_of(sizes: NDArray[np.integer]) -> Ints:
    """Where each of consecutive runs starts, and then where the last one ends."""
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def number_runs(sizes: NDArray[np.integer]) -> tuple[Ints, Ints]:
    """For each element of consecutive runs: which run it is in, and its place in that run."""
    run = np.repeat(np.arange(len(sizes)), sizes)
    return run, np.arange(len(run)) - starts_of(sizes)[run]


def take_rows(array: NDArray[Any], rows: Ints, fill: float) -> NDArray[Any]:
    """A row of -1 gives a new one, filled with `fill`."""
    taken = np.full((len(rows), *array.shape[1:]), fill, dtype=array.dtype)
    taken[rows >= 0] = array[rows[rows >= 0]]
    return taken


def with_room(array: NDArray[Any], used: int, needed: int) -> NDArray[Any]:
    """The array, or a longer one that starts with its used rows."""
    if needed <= len(array):
        return array
    # Pages that are never written cost no memory, so room to spare is free.
    larger = np.empty((max(needed, 4 * used), *array.shape[1:]), dtype=array.dtype)
    larger[:used].view(np.uint8)[:] = array[:used].view(np.uint8)
    return larger
