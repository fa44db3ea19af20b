"""Reports of both kinds, within one venue, merged and in order of time."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.instants import NEVER, Millis
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore.database import ROWS_A_STATEMENT, Records, Reports
from graphstore.head import FOREVER

CHECKSUM_MODULUS = 2**64

_ODD_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class Batch:
    flows: FlowReports = field(default_factory=FlowReports.none)
    head_counts: PopulationReports = field(default_factory=PopulationReports.none)

    def __len__(self) -> int:
        return len(self.flows) + len(self.head_counts)

    def __add__(self, later: Batch) -> Batch:
        return Batch(
            FlowReports.joined([self.flows, later.flows]),
            PopulationReports.joined([self.head_counts, later.head_counts]),
        )

    @property
    def first(self) -> Millis:
        return int(min([FOREVER, *self.flows.time[:1], *self.head_counts.time[:1]]))

    @property
    def last(self) -> Millis:
        return int(max([NEVER, *self.flows.time[-1:], *self.head_counts.time[-1:]]))

    def of(self, kind: type[Reports]) -> Reports:
        reports = self.flows if kind is FlowReports else self.head_counts
        assert isinstance(reports, kind)
        return reports

    def time_of_row(self, row: int) -> Millis:
        times = np.concatenate([self.flows.time[: row + 1], self.head_counts.time[: row + 1]])
        return int(np.partition(times, row)[row])

    def between(self, after: Millis = NEVER, until: Millis = FOREVER) -> Batch:
        flows, counts = self.flows, self.head_counts
        return Batch(
            flows[slice(*flows.time.searchsorted((after, until), side="right"))],
            counts[slice(*counts.time.searchsorted((after, until), side="right"))],
        )

    def parts(self, size: int) -> Iterator[Batch]:
        """In order of time. No timestamp is split, so a part may be a little larger."""
        rest = self
        while len(rest):
            until = rest.time_of_row(min(size, len(rest)) - 1)
            yield rest.between(until=until)
            rest = rest.between(after=until)

    def overlaid(self, changes: Batch) -> Batch:
        return Batch(
            overlaid(self.flows, changes.flows), overlaid(self.head_counts, changes.head_counts)
        )

    def checksum(self) -> int:
        """A sum over the rows, so that the checksums of batches add up."""
        return (_checksum(self.flows) + _checksum(self.head_counts)) % CHECKSUM_MODULUS


def in_parts(reports: Records) -> Iterator[Records]:
    """Few enough rows for one statement, and to hold as Python objects."""
    for start in range(0, len(reports), ROWS_A_STATEMENT):
        yield reports[start : start + ROWS_A_STATEMENT]


def keys_of(reports: Records) -> Ints:
    """One number for each place and time. Merged reports have theirs in ascending order."""
    # 42 bits hold the times until the year 2109, which leaves 21 for the places.
    return reports.time << 21 | reports.place


def among(reports: Records, merged: Records) -> Flags:
    """Which rows have a place and time that `merged` has too."""
    keys, others = keys_of(reports), keys_of(merged)
    return others.searchsorted(keys, side="right") > others.searchsorted(keys)


def differing(stored: Records, merged: Records) -> tuple[Records, Records]:
    """The rows of `merged` that are new, and those that differ. It has a row for each stored."""
    rows = keys_of(merged).searchsorted(keys_of(stored))
    after, is_new = merged.figures[rows], np.ones(len(merged), np.bool_)
    same = (stored.figures == after) | (np.isnan(stored.figures) & np.isnan(after))
    is_new[rows] = False
    return merged[is_new] if len(stored) else merged, merged[rows[~same.all(axis=1)]]


def overlaid(stored: Reports, changes: Reports) -> Reports:
    """Each changed row replaces the whole row of its place and time."""
    if not (len(stored) and len(changes)):
        return stored or changes
    kept = stored[~among(stored, changes)]
    return type(stored).joined([kept, changes]).merged()


def _checksum(reports: FlowReports | PopulationReports) -> int:
    hashes = _id_hashes(reports.ids)[reports.place]
    # Databases keep neither the bits of a NaN nor the sign of a zero.
    figures: Floats = np.where(np.isnan(reports.figures), -1.0, reports.figures + 0.0)
    hashes = _mixed(hashes, reports.time.view(np.uint64))
    for name, column in zip(reports.COLUMNS, figures.T, strict=True):
        mixed = _mixed(hashes, column.view(np.uint64))
        # Format 1 had no waits, and its checksums stay valid.
        hashes = np.where(column < 0, hashes, mixed) if name == "wait" else mixed
    return int(hashes.sum())


def _mixed(hashes: NDArray[np.uint64], values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    hashes = (hashes ^ values) * _ODD_MIXER
    return hashes ^ hashes >> np.uint64(32)


@lru_cache(maxsize=16)
def _id_hashes(ids: tuple[str, ...]) -> NDArray[np.uint64]:
    return np.array([zlib.crc32(id_.encode()) << 32 for id_ in ids], dtype=np.uint64)
