"""What each door is expected to report, before rectifying."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.errors import InvalidInputError
from crowdmodel.forecast.schedule import Schedule
from crowdmodel.forecasters import BestPerDoor, Forecaster
from crowdmodel.instants import DAY, NEVER, SECOND, Millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports.history import SLOT
from crowdmodel.venue.closed_intervals import ClosedIntervals

_SLOT_SECONDS = SLOT // SECOND


class RatePeriod(NamedTuple):
    """The seconds from `start` until before `end`, in which no rate changes."""

    start: int
    end: int
    rates: Floats
    """(doors, 2): λ, forward and backward."""
    closed_arcs: Ints
    ends_empty: bool
    """The venue is empty in its last second."""


class Expectations:
    """Seconds count from `origin`, the whole second of the data time."""

    def __init__(
        self, tally: Tally, forecaster: Forecaster, closed_at: Callable[[Millis], ClosedIntervals]
    ) -> None:
        self.tally = tally
        self.origin = 0 if tally.time == NEVER else tally.time // SECOND
        self.intervals = tally.report_intervals
        self._forecaster = forecaster
        self._closed_at = closed_at
        self._rates_by_slot: dict[int, Floats] = {}

    def schedule(self, doors: Flags) -> Schedule:
        intervals = np.maximum(self.intervals, 1.0)
        return Schedule.of(self.tally.history.last_times, intervals, self.origin, doors)

    def periods(self, start: int, end: int) -> Iterator[RatePeriod]:
        while start < end:
            slot = (self.origin + start) // _SLOT_SECONDS
            slot_end = min((slot + 1) * _SLOT_SECONDS - self.origin, end)
            yield from self._periods_in(slot, start, slot_end)
            start = slot_end

    def emptied_in(self, start: int, end: int) -> list[int]:
        after, until = ((self.origin + second) * SECOND - 1 for second in (start, end))
        times = self.tally.venue.emptied_between(after, until)
        return [time // SECOND - self.origin for time in times]

    def first_emptied_after(self, second: int) -> float:
        """Or infinity."""
        return float(min(self.emptied_in(second + 1, second + 2 * DAY // SECOND), default=np.inf))

    @property
    def now(self) -> Floats:
        """(doors, 2): λ of each door's next report."""
        return self._rates_in((self.origin + 1) // _SLOT_SECONDS)

    @property
    def looks_ahead(self) -> bool:
        """False while the default forecaster knows no more than the last few reports."""
        forecaster = self._forecaster
        return not isinstance(forecaster, BestPerDoor) or forecaster.reach(self.tally.history) > 0

    def _periods_in(self, slot: int, start: int, end: int) -> Iterator[RatePeriod]:
        closed = self._closed_at(slot * SLOT)
        changes = np.ceil(closed.spans) - self.origin
        changes = changes[(start < changes) & (changes < end)].astype(np.int64)
        refills = {second + 1 for second in self.emptied_in(start, end)}
        for first, last in pairwise(sorted({start, end, *refills, *changes.tolist()})):
            rates, shut = self._rates_in(slot), closed.arcs_closed_at(self.origin + first)
            if len(shut):
                rates = rates.copy()
                rates.flat[shut] = 0.0
            yield RatePeriod(first, last, rates, shut, last in refills)

    def _rates_in(self, slot: int) -> Floats:
        if slot not in self._rates_by_slot:
            history, venue = self.tally.history, self.tally.venue
            time = max(slot * SLOT, self.tally.time + 1)
            rates = np.asarray(self._forecaster.rates(history, time, venue.zone_info), np.float64)
            if rates.shape != (len(venue.doors), 2) or not ((rates >= 0) & (rates < np.inf)).all():
                name = type(self._forecaster).__name__
                raise InvalidInputError(f"{name} must give two finite rates >= 0 for each door")
            # A counter faster than the forecast's clock sends several reports in each second.
            self._rates_by_slot[slot] = rates / np.fmin(self.intervals, 1.0)[:, None]
        return self._rates_by_slot[slot]
