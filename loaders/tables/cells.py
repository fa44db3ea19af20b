"""A column of text, with each distinct value held once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import polars as pl

from crowdmodel.arrays import Flags, Indices, Ints


@dataclass(frozen=True, eq=False)
class Cells:
    """Row i holds `values[codes[i]]`. Whatever is asked of a value is asked once."""

    values: pl.Series
    codes: Indices

    @classmethod
    def of(cls, categorical: pl.Series) -> Cells:
        distinct = categorical.unique(maintain_order=True)
        keys = distinct.to_physical().to_numpy()
        order = np.argsort(keys).astype(np.int32)
        found = np.searchsorted(keys[order], categorical.to_physical().to_numpy())
        return cls(distinct.cast(pl.String), order[found])

    @classmethod
    def repeating(cls, value: str, rows: int) -> Cells:
        return cls(pl.Series([value]), np.broadcast_to(np.int32(0), rows))

    @classmethod
    def joined(cls, columns: Sequence[Cells], separator: str) -> Cells:
        def join(left: Cells, right: Cells) -> Cells:
            size = max(len(right.values), 1)
            pairs, codes = np.unique(left.codes * np.int64(size) + right.codes, return_inverse=True)
            before = left.values.str.strip_chars().gather(pairs // size)
            after = right.values.str.strip_chars().gather(pairs % size)
            return cls(before + separator + after, codes.astype(np.int32))

        return reduce(join, columns)

    def only(self, rows: Flags) -> Cells:
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return Cells(self.values.gather(used), codes.astype(np.int32))

    def tidied(self) -> Cells:
        """Trimmed, in lower case, with plain digits and single spaces."""
        plain = self.values.str.normalize("NFKC").str.to_lowercase()
        spaced = plain.str.replace_all(r"[\s\x00\u{feff}]+", " ").str.strip_chars()
        return Cells(spaced.str.replace_all("\u2212", "-", literal=True), self.codes)


def rows_by_key(keys: Indices | Ints) -> list[Ints]:
    """The rows that share each key, in the order in which they stand."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []
