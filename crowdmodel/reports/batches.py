"""Batches of counter reports, held as columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import ClassVar, Self

import numpy as np

from crowdmodel.arrays import Flags, Floats, Indices, Ints
from crowdmodel.errors import InvalidInputError, NotFoundError
from crowdmodel.instants import (
    EARLIEST,
    LATEST,
    NEVER,
    OUT_OF_RANGE,
    Millis,
    to_datetime,
    to_millis,
)
from crowdmodel.venue import Venue

MAX_COUNT = 1e12
"""Above any real counter's register, and far below where sums would overflow."""


@dataclass(frozen=True, eq=False)
class _Reports:
    """Row i is about `ids[place[i]]` at `time[i]`. A figure of NaN was not reported."""

    ids: tuple[str, ...]
    place: Indices
    time: Ints
    figures: Floats
    """(rows, columns)."""

    KIND: ClassVar[str]
    COLUMNS: ClassVar[tuple[str, ...]]

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: slice | Flags | Ints) -> Self:
        return type(self)(self.ids, self.place[rows], self.time[rows], self.figures[rows])

    @classmethod
    def none(cls) -> Self:
        return cls(
            (), np.empty(0, np.int32), np.empty(0, np.int64), np.empty((0, len(cls.COLUMNS)))
        )

    @classmethod
    def joined(cls, batches: Iterable[Self]) -> Self:
        """All rows, in the order given."""
        filled = [batch for batch in batches if len(batch)] or [cls.none()]
        ids = filled[0].ids
        if any(batch.ids != ids for batch in filled):
            ids = tuple(dict.fromkeys(id_ for batch in filled for id_ in batch.ids))
            indices = {id_: index for index, id_ in enumerate(ids)}
            filled = [batch._renumbered(ids, indices) for batch in filled]
        return cls(
            ids,
            np.concatenate([batch.place for batch in filled]),
            np.concatenate([batch.time for batch in filled]),
            np.concatenate([batch.figures for batch in filled]),
        )

    def between(self, after: Millis = NEVER, until: Millis = -NEVER) -> Self:
        """The rows stamped later than `after`, up to and including `until`."""
        return self[(self.time > after) & (self.time <= until)]

    def merged(self) -> Self:
        """One row a place and time, ordered by time. A later figure replaces an earlier one."""
        step, shift = self.time[1:] - self.time[:-1], self.place[1:] - self.place[:-1]
        if ((step > 0) | ((step == 0) & (shift > 0))).all():
            return self
        rows = self[np.lexsort((self.place, self.time))]
        is_first = np.r_[True, (np.diff(rows.time) != 0) | (np.diff(rows.place) != 0)]
        merged, group = rows[is_first], np.cumsum(is_first) - 1
        for column, figures in enumerate(rows.figures.T):
            given = np.flatnonzero(~np.isnan(figures))
            last = given[np.diff(group[given], append=-1) != 0]
            merged.figures[group[last], column] = figures[last]
        return merged

    def check(self) -> None:
        """Raise unless every figure is a possible count of people, at a possible time."""
        mistimed = (self.time < EARLIEST) | (self.time > LATEST)
        wrong = ((self.figures < 0) | (self.figures > MAX_COUNT)) & ~mistimed[:, None]
        faults = [
            f"{self.KIND} {self.ids[self.place[row]]!r} at "
            f"{np.datetime64(int(self.time[row]), 'ms')}: {OUT_OF_RANGE}"
            for row in np.flatnonzero(mistimed)
        ]
        faults += [
            f"{self.KIND} {self.ids[self.place[row]]!r} at "
            f"{to_datetime(self.time[row]).isoformat()}: {self.COLUMNS[column]} must be "
            f"from 0 to {MAX_COUNT:g}, not {self.figures[row, column]:g}"
            for row, column in np.argwhere(wrong)
        ]
        if faults:
            raise InvalidInputError("the reports are not valid", faults)

    @classmethod
    def _from_rows(cls, rows: Sequence[tuple[str, datetime, Sequence[float | None]]]) -> Self:
        indices: dict[str, int] = {}
        place = [indices.setdefault(id_, len(indices)) for id_, _, _ in rows]
        reports = cls(
            tuple(indices),
            np.array(place, dtype=np.int32),
            np.array([to_millis(time) for _, time, _ in rows], dtype=np.int64),
            np.array([row[2] for row in rows], dtype=np.float64).reshape(-1, len(cls.COLUMNS)),
        )
        reports.check()
        return reports

    def _renumbered(self, ids: tuple[str, ...], indices: Mapping[str, int]) -> Self:
        if self.ids is ids:
            return self
        place = np.array([indices.get(id_, -1) for id_ in self.ids], dtype=np.int32)[self.place]
        if (place < 0).any():
            unknown = [repr(self.ids[each]) for each in np.unique(self.place[place < 0])[:20]]
            raise NotFoundError(f"the venue has no {self.KIND} {', '.join(unknown)}")
        return replace(self, ids=ids, place=place)


class FlowReports(_Reports):
    """People through doors since each door's last report.

    A cumulative counter gives totals instead, from which `cumulative` derives counts.
    """

    KIND = "door"
    COLUMNS = ("forward", "backward", "forwardTotal", "backwardTotal")

    @classmethod
    def of(
        cls,
        rows: Iterable[tuple[str, datetime, float | None, float | None]],
        *,
        cumulative: bool = False,
    ) -> Self:
        """From rows of door, time, forward and backward."""
        return cls._from_rows(
            [
                (door, time, (None, None, *pair) if cumulative else (*pair, None, None))
                for door, time, *pair in rows
            ]
        )

    @property
    def counts(self) -> Floats:
        """(rows, 2): forward and backward."""
        return self.figures[:, :2]

    @property
    def totals(self) -> Floats:
        """(rows, 2): a cumulative counter's readings, forward and backward."""
        return self.figures[:, 2:]

    def within(self, venue: Venue) -> Self:
        """The same rows, with `place` an index into the venue's doors."""
        return self._renumbered(venue.door_ids, venue.door_indices)


class PopulationReports(_Reports):
    """Head counts and measured waits. A row has either, or both.

    A head count already includes the flows stamped at its time or earlier.
    """

    KIND = "partition"
    COLUMNS = ("count", "wait")

    def __init__(self, ids: tuple[str, ...], place: Indices, time: Ints, figures: Floats) -> None:
        """`figures` may lack the column of waits."""
        if figures.shape[1] == 1:
            figures = np.column_stack([figures, np.full(len(figures), np.nan)])
        super().__init__(ids, place, time, figures)

    @classmethod
    def of(
        cls,
        rows: Iterable[
            tuple[str, datetime, float] | tuple[str, datetime, float | None, float | None]
        ],
    ) -> Self:
        """From rows of partition, time, count and, if it was measured, the wait in seconds."""
        return cls._from_rows([(row[0], row[1], (*row[2:], None)[:2]) for row in rows])

    @property
    def counts(self) -> Floats:
        return self.figures[:, 0]

    @property
    def waits(self) -> Floats:
        """In seconds, for someone who joins the partition's queue at that time."""
        return self.figures[:, 1]

    def within(self, venue: Venue) -> Self:
        """The same rows, with `place` an index into the venue's partitions."""
        return self._renumbered(venue.partition_ids, venue.partition_indices)
