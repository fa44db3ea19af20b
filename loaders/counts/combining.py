"""From the series of a place to its reports, with repeated rows settled and counters added up."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.errors import InvalidInputError
from crowdmodel.reports import FlowReports
from crowdmodel.reports.cumulative import assumptions, counts_from_totals
from crowdmodel.venue.plan import Door, Partition
from loaders.counts.reading import CountReading
from loaders.counts.series import FIRST_TOTAL, WAIT, Series
from loaders.counts.zeros import Zeros
from loaders.tables.faults import Faults

_SURELY_CUMULATIVE = 12
"""So many figures in a row do not rise by chance."""
_RECURRING = 3

_Settled = dict[tuple[int, str], tuple[Ints, Floats]]
"""For each figure of each counter: ascending times, and one value at each."""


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
        settled = {key: self._counter(place, parts) for key, parts in counters.items()}
        shared = [figure for figure, uses in Counter(key[0] for key in settled).items() if uses > 1]
        if shared:
            self.reading.notes.inferred("several counters were added up", place.id)
        if any(figure >= FIRST_TOTAL for figure in shared):
            settled = self._counts_of_each(place, settled)
        times, figures = _summed(settled, self.width, place)
        if all(each.is_per_person for each in series):
            # When someone passes one way, nobody has passed the other way since the last report.
            ways = sorted({figure for figure, _ in settled})
            figures[:, ways] = np.nan_to_num(figures[:, ways])
        return times, figures

    def _counts_of_each(self, door: Door | Partition, settled: _Settled) -> _Settled:
        """Each register resets on its own, so their counts add up, but their readings do not."""
        self.reading.notes.inferred(
            "the counts of several registers are stored without their readings, "
            "so start the next file with this one's last readings",
            door.id,
        )
        counts: _Settled = {}
        for counter in dict.fromkeys(counter for _, counter in settled):
            own = {key: figures for key, figures in settled.items() if key[1] == counter}
            times, figures = _summed(own, self.width, door)
            readings = FlowReports((door.id,), np.zeros(len(times), np.int32), times, figures)
            for assumption in assumptions(readings):
                self.reading.notes.inferred(assumption, counter)
            for way, values in enumerate(counts_from_totals(readings).counts.T):
                counts[way, counter] = times[~np.isnan(values)], values[~np.isnan(values)]
        return counts

    def _counter(self, place: Door | Partition, parts: list[Series]) -> tuple[Ints, Floats]:
        """One counter's ascending times, and one figure at each."""
        times = np.concatenate([part.times for part in parts])
        values = np.concatenate([part.values for part in parts])
        moved = np.concatenate([part.moved for part in parts])
        blank = np.concatenate([part.blank for part in parts])
        is_count = not _is_wait(place, parts[0].figure) and parts[0].figure < FIRST_TOTAL
        if is_count and self.reading.blanks_are_zeros:
            values[blank] = 0
        elif is_count and not self.zeros and _blank_in_place_of_zero(values, blank):
            message = "blank cells were left missing; if they mean closed, give --blanks-are-zeros"
            self.reading.notes.warn(message, place.id)
        given = ~np.isnan(values)
        own_times, own = self._once_each(
            place, parts, np.flatnonzero(given & ~moved), times, values
        )
        is_flow = isinstance(place, Door) and is_count
        if is_flow and not parts[0].is_per_person and _keeps_rising(own):
            message = "the counts only ever rise; if they are running totals, give --cumulative"
            self.reading.notes.warn(message, place.id)

        extras = []
        if (given & moved).any():
            extras.append(
                self._once_each(place, parts, np.flatnonzero(given & moved), times, values)
            )
        if self.zeros and is_count and given.any():
            left_out = blank & ~given & parts[0].is_column
            gaps = self.zeros.missing_from(np.unique(times[~left_out]), place)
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
            return times[starts], _adding(place, parts[0].figure).reduceat(values, starts)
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


def _summed(settled: _Settled, width: int, place: Door | Partition) -> tuple[Ints, Floats]:
    """The ascending times of any of the counters, and the sums of each figure then."""
    times = np.unique(np.concatenate([own_times for own_times, _ in settled.values()]))
    figures = np.full((len(times), width), np.nan)
    for (figure, _), (own_times, values) in settled.items():
        rows = np.searchsorted(times, own_times)
        figures[rows, figure] = _adding(place, figure)(np.nan_to_num(figures[rows, figure]), values)
    return times, figures


def _is_wait(place: Door | Partition, figure: int) -> bool:
    return isinstance(place, Partition) and figure == WAIT


def _adding(place: Door | Partition, figure: int) -> np.ufunc:
    """People add up. Of several waits, the longest stands."""
    return np.maximum if _is_wait(place, figure) else np.add


def _blank_in_place_of_zero(values: Floats, blank: Flags) -> bool:
    """Blank again and again, yet never 0."""
    runs = np.count_nonzero(blank[1:] & ~blank[:-1])
    return bool(runs >= _RECURRING and not (values == 0).any())


def _keeps_rising(values: Floats) -> bool:
    steps = np.diff(values)
    rises = int((steps > 0).sum())
    return rises >= _SURELY_CUMULATIVE and (steps < 0).sum() <= rises // _SURELY_CUMULATIVE
