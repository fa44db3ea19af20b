"""When doors will report. Seconds count from the whole second of the data time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints, number_runs
from crowdmodel.instants import NEVER, SECOND


@dataclass(frozen=True, eq=False)
class Schedule:
    """Doors that always report together form a cohort, so there are few times to sort."""

    doors: Ints
    """In order of their cohort."""
    starts: Ints
    """Where each cohort starts among `doors`, and where the last one ends."""
    firsts: Ints
    """Milliseconds to each cohort's next report."""
    intervals: Ints
    """Milliseconds between its reports."""

    @classmethod
    def of(cls, last_times: Ints, intervals: Floats, origin: int, wanted: Flags) -> Schedule:
        """For the wanted doors that have reported and have an interval, of a second or more."""
        doors = np.flatnonzero(wanted & (last_times != NEVER) & ~np.isnan(intervals))
        steps = np.round(intervals[doors] * SECOND).astype(np.int64)
        lasts = (last_times[doors] // SECOND - origin) * SECOND
        firsts = SECOND + (lasts - SECOND) % steps
        order = np.lexsort((firsts, steps))
        firsts, steps = firsts[order], steps[order]
        leads = np.flatnonzero(np.diff(firsts, prepend=-1) | np.diff(steps, prepend=-1))
        return cls(doors[order], np.append(leads, len(doors)), firsts[leads], steps[leads])

    def reports_between(self, start: int, end: int) -> int:
        """How many door reports come from second `start` until before `end`."""
        return int((self._due_before(end) - self._due_before(start)) @ np.diff(self.starts))

    def between(self, start: int, end: int) -> tuple[Ints, Ints]:
        """The second and the cohort of each such report, in order of time."""
        earlier = self._due_before(start)
        cohorts, turns = number_runs(self._due_before(end) - earlier)
        times = self.firsts[cohorts] + (earlier[cohorts] + turns) * self.intervals[cohorts]
        order = np.argsort(times // SECOND, kind="stable")
        return times[order] // SECOND, cohorts[order]

    def _due_before(self, second: int) -> Ints:
        due: Ints = np.maximum(-((self.firsts - second * SECOND) // self.intervals), 0)
        return due
