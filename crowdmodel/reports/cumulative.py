"""Counts from the readings of cumulative counters, whose registers restart, wrap and glitch.

A count depends only on the readings near it, never on the order in which they came. That is what
lets readings arrive late or twice, and lets a store derive counts from a part of the history.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.instants import SECOND, to_datetime
from crowdmodel.reports.batches import FlowReports
from crowdmodel.venue import Venue

_LONGEST_GLITCH = 2
"""Bad readings in a row that can be set aside. A run of zeros may be of any length."""

READINGS_BEFORE, READINGS_AFTER = 2 * _LONGEST_GLITCH + 2, _LONGEST_GLITCH
"""How many readings on either side a count depends on. See also `reaches_further`."""

_SHORT_REGISTER, _LONG_REGISTER = 2**16, 2**32
_NEAR_THE_TOP = 256
"""A reset strikes this close to the top of a register too rarely to be believed."""
_SLIP = 0.1
"""A register that loses less than this share of its reading has slipped, not restarted."""
_LARGE_TOTAL = 200
"""A smaller total that follows zeros may well be the first people since a reset."""

_MOST_A_SECOND = 20.0
"""People through a door of unknown width."""
_MOST_A_METRE_AND_SECOND = 3.0
"""The narrow exits of real evacuations passed up to 2.3."""
_LEAST_SECONDS = 60.0
"""Counters that buffer may stamp a minute's people a moment apart."""


class _Verdict(IntEnum):
    PLAIN = 0
    SET_ASIDE = 1
    RESTARTED = 2
    WRAPPED = 3
    RESUMED = 4
    UNEXPLAINED = 5


_ASSUMPTIONS = {
    _Verdict.SET_ASIDE: "readings that did not fit those around them were set aside",
    _Verdict.RESTARTED: "totals that fell were taken to have restarted from 0",
    _Verdict.WRAPPED: "totals that fell were taken to have passed the top of their register",
    _Verdict.RESUMED: "totals that followed zeros were taken to carry on from before the zeros",
    _Verdict.UNEXPLAINED: "totals that changed in a way that no crowd explains were given no count",
}


def counts_from_totals(readings: FlowReports, venue: Venue | None = None) -> FlowReports:
    """The merged rows, each reading with the people since the last good reading before it.

    The count is missing for a reading that is set aside, and where the register jumped in a way
    that no crowd explains. Figures without a total stay as they are, and so does a counter's first
    reading. The venue's door widths, if given, bound what can have passed.
    """
    merged = readings.merged()
    figures = merged.figures.copy()
    for direction, rows, series in _series_of(merged, venue):
        later = series.has(-1)
        figures[rows[later], direction] = series.judged()[0][later]
    return replace(merged, figures=figures)


def assumptions(readings: FlowReports, venue: Venue | None = None) -> list[str]:
    """What `counts_from_totals` assumes of these readings: a sentence for each kind of thing."""
    merged = readings.merged()
    verdicts = np.zeros(merged.totals.shape, np.int8)
    for direction, rows, series in _series_of(merged, venue):
        verdicts[rows, direction] = series.judged()[1]
    sentences = []
    for verdict, assumed in _ASSUMPTIONS.items():
        if len(found := np.argwhere(verdicts == verdict)):
            row, direction = found[0]
            sentences.append(
                f"{assumed}: {len(found):,} in all, first {merged.totals[row, direction]:,.15g} "
                f"{FlowReports.COLUMNS[direction]} at door {merged.ids[merged.place[row]]!r} "
                f"at {to_datetime(merged.time[row]).isoformat()}"
            )
    return sentences


def reaches_further(totals: Floats, first: int, last: int) -> tuple[bool, bool]:
    """Whether a run of zeros ties a counter's readings to ones before or after this stretch.

    The readings in question are those from index `first` to `last`.
    """
    above_zero, start = totals > 0, max(first - READINGS_AFTER, 1)
    resumes = np.flatnonzero(~above_zero[start - 1 : -1] & (totals[start:] >= _LARGE_TOTAL))
    earlier = len(resumes) > 0 and above_zero[: start + resumes[0]].sum() < 2
    return bool(earlier), bool(above_zero[last + 1 : -READINGS_AFTER].sum() < 2)


@dataclass(frozen=True, eq=False)
class _Series:
    """The readings of one direction, door after door, each door's in order of time."""

    doors: NDArray[np.int32]
    seconds: Floats
    totals: Floats
    most_a_second: Floats

    def judged(self) -> tuple[Floats, NDArray[np.int8]]:
        """Each reading's count, and what was assumed to get it."""
        set_aside = self._glitches()
        last_good = self._last_where(~set_aside)
        before, seconds = self.totals[last_good], self.seconds - self.seconds[last_good]
        rise = self.totals - before
        paces = self._pace[last_good], self._shifted(self._pace, 1)
        wrapped = self._count_if_wrapped(before, seconds, paces)
        resumed = np.where(before == 0, self._count_if_resumed(seconds), np.nan)
        too_far_back = np.arange(len(rise)) - last_good > _LONGEST_GLITCH + 1
        cases = [
            (set_aside, np.nan, _Verdict.SET_ASIDE),
            (~self.has(-1), np.nan, _Verdict.PLAIN),
            ((last_good < 0) | too_far_back, np.nan, _Verdict.UNEXPLAINED),
            (~np.isnan(resumed), resumed, _Verdict.RESUMED),
            ((rise >= 0) & self._can_pass(rise, seconds), rise, _Verdict.PLAIN),
            (~np.isnan(wrapped), wrapped, _Verdict.WRAPPED),
            (self._can_restart(before, seconds), self.totals, _Verdict.RESTARTED),
        ]
        applies, counts, verdicts = zip(*cases, strict=True)
        return (
            np.select(applies, counts, np.nan),
            np.select(applies, verdicts, _Verdict.UNEXPLAINED).astype(np.int8),
        )

    def has(self, offset: int) -> Flags:
        """Whether the door has a reading so many places on."""
        return ~np.isnan(self._shifted(self.totals, offset))

    @cached_property
    def _interval(self) -> Floats:
        return self.seconds - self._shifted(self.seconds, -1)

    @cached_property
    def _pace(self) -> Floats:
        """People a second up to each reading, taken at face value. NaN if that cannot be."""
        before, seconds = self._shifted(self.totals, -1), self._interval
        people = np.where(self._can_restart(before, seconds), self.totals, self.totals - before)
        return np.where((people >= 0) & self._can_pass(people, seconds), people / seconds, np.nan)

    def _glitches(self) -> Flags:
        """The readings that stray from the way between two others, which fit each other.

        A restart can look like that too, so the stray must also imply an unusual crowd.
        """
        glitches = np.zeros(len(self.totals), np.bool_)
        for length in range(1, _LONGEST_GLITCH + 1):
            end = self._shifted(self.totals, length + 1)
            seconds = self._shifted(self.seconds, length + 1) - self.seconds
            strays = (end >= self.totals) & self._can_pass(end - self.totals, seconds)
            # A reading that has just fallen may itself be the bad one.
            strays &= ~(self.totals < self._shifted(self.totals, -1))
            for offset in range(1, length + 1):
                between = self._shifted(self.totals, offset)
                strays &= (between < self.totals) | (between > end)
            starts = np.flatnonzero(strays)
            usual = np.fmax(self._pace, (end - self.totals) / seconds)[starts, np.newaxis]
            steps = starts[:, np.newaxis] + np.arange(1, length + 2)
            unusual = _is_unusual(self._pace[steps], usual, self._interval[steps]).any(axis=1)
            # A day's few people, between one reset and the next, also lie between two zeros.
            odd = np.isnan(self._pace[steps]).any(axis=1) | (unusual & (end[starts] > 0))
            glitches[steps[odd, :-1]] = True
        return glitches

    def _count_if_wrapped(
        self, before: Floats, seconds: Floats, paces: tuple[Floats, Floats]
    ) -> Floats:
        """A reset can strike near the top of a register too, so a wrap must keep the pace."""
        top = np.where(before < _SHORT_REGISTER, _SHORT_REGISTER, _LONG_REGISTER)
        people = self.totals + top - before
        pace = (np.fmax(*paces) + np.fmin(*paces)) / 2
        expected = np.where(self.totals > 0, np.fmax(pace * seconds, self.totals), 0)
        fits = (people <= 2 * expected + _NEAR_THE_TOP) | (top == _LONG_REGISTER)
        wraps = (self.totals < before) & (before < top) & fits & self._can_pass(people, seconds)
        return np.where(wraps, people, np.nan)

    def _count_if_resumed(self, seconds: Floats) -> Floats:
        """For a reading after zeros, where the counter seems to have only hidden its total."""
        last = self._last_where(self.totals > 0)
        earlier, people = self.totals[last], self.totals - self.totals[last]
        usual = np.fmax(self._pace[last], self._shifted(self._pace, 1))
        resumes = (
            (last >= 0)
            & (self._shifted(self.totals, -1) == 0)
            & (earlier >= _LARGE_TOTAL)
            & (people >= 0)
            & (people < earlier)
            & self._can_pass(people, self.seconds - self.seconds[last])
            & _is_unusual(self.totals / np.maximum(seconds, 1), np.nan_to_num(usual), seconds)
        )
        return np.where(resumes, people, np.nan)

    def _can_pass(self, people: Floats, seconds: Floats) -> Flags:
        return people <= self.most_a_second * np.maximum(seconds, _LEAST_SECONDS)

    def _can_restart(self, before: Floats, seconds: Floats) -> Flags:
        return (self.totals <= (1 - _SLIP) * before) & self._can_pass(self.totals, seconds)

    def _shifted(self, values: Floats, offset: int) -> Floats:
        """The value of the same door's reading so many places on, or NaN."""
        shifted = np.full(len(values), np.nan)
        own, other = slice(None, -abs(offset)), slice(abs(offset), None)
        if offset < 0:
            own, other = other, own
        shifted[own] = np.where(self.doors[own] == self.doors[other], values[other], np.nan)
        return shifted

    def _last_where(self, flags: Flags) -> Ints:
        """The same door's last earlier reading that is flagged, or -1."""
        flagged = np.where(flags, np.arange(len(flags)), -1)
        last = np.r_[-1, np.maximum.accumulate(flagged)[:-1]]
        return np.where(self.doors[last] == self.doors, last, -1)


def _is_unusual(pace: Floats, usual: Floats, seconds: Floats) -> Flags:
    """Over three times the usual people, and more than a handful."""
    return (pace - 3 * usual) * seconds > 5


def _series_of(merged: FlowReports, venue: Venue | None) -> Iterator[tuple[int, Ints, _Series]]:
    """Each direction that has readings, their rows, and the readings themselves."""
    widths = {door.id: door.width for door in venue.doors} if venue else {}
    rates = np.array([_most_a_second(widths.get(id_)) for id_ in merged.ids])
    for direction, totals in enumerate(merged.totals.T):
        if len(rows := np.flatnonzero(~np.isnan(totals))):
            rows = rows[np.argsort(merged.place[rows], kind="stable")]
            doors, seconds = merged.place[rows], merged.time[rows] / SECOND
            yield direction, rows, _Series(doors, seconds, totals[rows], rates[doors])


def _most_a_second(width: float | None) -> float:
    return _MOST_A_METRE_AND_SECOND * max(width, 1) if width else _MOST_A_SECOND
