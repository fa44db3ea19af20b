"""From the series of a place to its reports, with repeated rows settled and counters added up."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Door, Partition
from loaders.counts.reading import CountReading
from loaders.counts.series import FIRST_TOTAL, Series
from loaders.counts.zeros import Zeros
from loaders.tables.faults import Faults

_SURELY_CUMULATIVE = 12
"""So many figures in a row do not rise by chance."""


@dataclass(frozen=True)
class Combiner:
    reading: CountReading
    faults: Faults
    zeros: Zeros | None
    width: int
    """The figures in a report."""

    def reports(self, place: Door | Partition, series: Sequence[Series]) -> tuple[Ints, Floats]:
        """The ascending times at which the place has a figure, and its figures then."""
        counters: dict[tuple[int, str], list[Series]] = defaultdict(list)
        for each in series:
            counters[each.figure, each.counter].append(each)
        self._tell_of_sums(place, list(counters))
        settled = [
            (figure, *self._counter(place, parts)) for (figure, _), parts in counters.items()
        ]
        times = np.unique(np.concatenate([own_times for _, own_times, _ in settled]))
        figures = np.full((len(times), self.width), np.nan)
        for figure, own_times, values in settled:
            rows = np.searchsorted(times, own_times)
            figures[rows, figure] = np.nan_to_num(figures[rows, figure]) + values
        return times, figures

    def _tell_of_sums(self, place: Door | Partition, counters: list[tuple[int, str]]) -> None:
        figures = [figure for figure, _ in counters]
        shared = {figure for figure in figures if figures.count(figure) > 1}
        if any(figure >= FIRST_TOTAL for figure in shared):
            raise InvalidInputError(
                f"several cumulative counters are mapped to door {place.id!r}, and each resets "
                "on its own; give each a door of its own"
            )
        if shared:
            self.reading.notes.inferred("several counters were added up", place.id)

    def _counter(self, place: Door | Partition, parts: list[Series]) -> tuple[Ints, Floats]:
        """One counter's ascending times, and one figure at each."""
        times = np.concatenate([part.times for part in parts])
        values = np.concatenate([part.values for part in parts])
        moved = np.concatenate([part.moved for part in parts])
        given = ~np.isnan(values)
        own_times, own = self._once_each(
            place, parts, np.flatnonzero(given & ~moved), times, values
        )
        is_flow = isinstance(place, Door) and parts[0].figure < FIRST_TOTAL
        if is_flow and _keeps_rising(own):
            message = "the counts only ever rise; if they are running totals, give --cumulative"
            self.reading.notes.warn(message, place.id)

        extras = []
        if (given & moved).any():
            extras.append(
                self._once_each(place, parts, np.flatnonzero(given & moved), times, values)
            )
        if self.zeros and given.any():
            gaps = self.zeros.missing_from(np.unique(times), place)
            extras.append((gaps, np.zeros(len(gaps))))
        if not extras:
            return own_times, own
        times, values = map(np.concatenate, zip((own_times, own), *extras, strict=True))
        distinct, firsts, at = np.unique(times, return_index=True, return_inverse=True)
        # People who passed in a skipped hour add to the next; a level gives way to the true one.
        return distinct, np.bincount(at, values).astype(np.float64) if is_flow else values[firsts]

    def _once_each(
        self, place: Door | Partition, parts: list[Series], rows: Ints, times: Ints, values: Floats
    ) -> tuple[Ints, Floats]:
        rows = rows[np.argsort(times[rows], kind="stable")]
        times, values = times[rows], values[rows]
        starts = np.flatnonzero(np.diff(times, prepend=-1))
        if len(starts) == len(rows):
            return times, values
        sizes = np.diff(starts, append=len(rows))
        if self.reading.duplicates == "sum":
            if parts[0].figure >= FIRST_TOTAL:
                raise InvalidInputError(
                    f"door {place.id!r} has several running totals at one time, which cannot be "
                    "added up; give --duplicates last, or --door-column to tell the counters apart"
                )
            return times[starts], np.add.reduceat(values, starts)
        if self.reading.duplicates == "last":
            return times[starts], values[starts + sizes - 1]
        agree = np.minimum.reduceat(values, starts) == np.maximum.reduceat(values, starts)
        if (agree & (sizes > 1)).any():
            message = "rows that repeat were counted once; to add them up, give --duplicates sum"
            self.reading.notes.warn(message, place.id)
        self._reject(place, parts, rows[np.repeat(~agree, sizes)])
        return times[starts[agree]], values[starts[agree]]

    def _reject(self, place: Door | Partition, parts: list[Series], rows: Ints) -> None:
        cause = f"different figures for {place.id!r} at one time; give --duplicates last or sum"
        for part in parts:
            own = rows[(rows >= 0) & (rows < len(part.lines))]
            self.faults.add(part.source, part.lines[own], cause)
            rows = rows - len(part.lines)


def _keeps_rising(values: Floats) -> bool:
    steps = np.diff(values)
    rises = int((steps > 0).sum())
    return rises >= _SURELY_CUMULATIVE and (steps < 0).sum() <= rises // _SURELY_CUMULATIVE
