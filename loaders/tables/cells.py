"""A column of text, with each distinct value held once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import polars as pl

from crowdmodel.arrays import Flags, Indices, Ints, starts_of


@dataclass(frozen=True, eq=False)
class Cells:
    """Row i holds `values[codes[i]]`. Whatever is asked of a value is asked once."""

    values: pl.Series
    codes: Indices

    @classmethod
    def of(cls, texts: pl.Series) -> Cells:
        """The values keep the order in which they first stand."""
        rows = texts.to_frame("text").with_row_index("row")
        firsts = rows.select(pl.first("row").over("text")).to_series().to_numpy()
        is_first = firsts == np.arange(len(firsts))
        return cls(texts.filter(is_first), np.cumsum(is_first, dtype=np.int32)[firsts] - 1)

    @classmethod
    def stacked(cls, parts: Sequence[Cells]) -> Cells:
        """The rows of each part after those of the one before."""
        if len(parts) == 1:
            return parts[0]
        merged = cls.of(pl.concat(part.values for part in parts))
        starts = starts_of(np.array([len(part.values) for part in parts]))
        codes = [
            merged.codes[start:][part.codes] for start, part in zip(starts, parts, strict=False)
        ]
        return cls(merged.values, np.concatenate(codes))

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
        if not self.values.str.contains("[^0-9.:+-]").any():
            return self
        plain = self.values.str.normalize("NFKC").str.to_lowercase()
        spaced = plain.str.replace_all(r"[\s\x00\u{feff}]+", " ").str.strip_chars()
        return Cells(spaced.str.replace_all("\u2212", "-", literal=True), self.codes)


def rows_by_key(keys: Indices | Ints) -> list[Ints]:
    """The rows that share each key, in the order in which they stand."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []
