"""Zones that more people are counted into than out of, or the reverse, and the doors to blame."""

from dataclasses import dataclass

import numpy as np

from crowdmodel.arrays import Flags, Ints
from crowdmodel.counters.coverage import CountedZones
from crowdmodel.instants import DAY, HOUR, NEVER
from crowdmodel.reports.half_hours import TOTALLED_DAYS
from crowdmodel.reports.history import FlowHistory

_LEAST_BIAS = 0.03
_LEAST_PEOPLE_A_DAY = 10
"""A smaller difference is a few miscounts, whatever its share."""

_BUSY_DAY = 50
_LEAST_DAYS = 3
_AGREEING_SHARE = 0.7

_LEAST_SHARE_OF_TRAFFIC = 0.1
"""A door that carries less of a zone's traffic is not blamed for its imbalance."""


@dataclass(frozen=True, slots=True)
class Imbalance:
    zone: int
    entered: float
    left: float
    days: Ints
    """The columns of the daily totals that the two figures cover."""
    persistent: bool
    """It comes day after day. Otherwise it is recent, and more than the zone could hold."""

    @property
    def bias(self) -> float | None:
        """left / entered - 1, or None if nobody was counted in."""
        return self.left / self.entered - 1 if self.entered else None

    def describe(self, counted: CountedZones) -> str:
        when = f"On {len(self.days)} of the last days" if self.persistent else "Lately"
        figures = f"{self.entered:,.0f} people were counted into {counted.name(self.zone)}"
        figures += f" and {self.left:,.0f} out"
        if self.bias is not None:
            figures += f", which is {abs(self.bias):.1%} too {'few' if self.bias < 0 else 'many'}"
        return f"{when}, {figures}.{'' if self.persistent else ' It cannot hold the difference.'}"


class Balance:
    """Of each enclosed zone, over the last week. Days are UTC's, and today is the last."""

    def __init__(self, counted: CountedZones, history: FlowHistory, faulty: Flags) -> None:
        """A zone beside a `faulty` door is not judged, since its imbalance is explained."""
        self.counted = counted
        self.people = history.slots.finished.people.astype(np.float64)
        self.people[:, -1] += history.slots.people
        self.entered, self.left = counted.entering(self.people), counted.leaving(self.people)
        one_sided = (self.entered.sum(axis=1) == 0) | (self.left.sum(axis=1) == 0)
        counts_one_way = np.any(np.isnan(history.counts).all(axis=1), axis=1)
        counts_one_way &= ~counted.venue.wrong_way_arcs[1::2]
        self.judged = counted.enclosed & ~counted.beside(faulty)
        self.judged &= ~(one_sided & counted.beside(counts_one_way))
        self._whole_days = self._days_with_every_counter(history) & self.judged[:, None]

    def imbalances(self) -> list[Imbalance]:
        """The largest first."""
        found = {**self._beyond_capacity(), **self._persistent()}
        return sorted(found.values(), key=lambda each: -abs(each.entered - each.left))

    def suspects(self, imbalance: Imbalance) -> Ints:
        """The doors whose counters could cause it.

        A door that miscounts gives the zone on its other side the opposite imbalance. So such a
        zone points at the door between the two, and one that balances clears that door.
        """
        doors, days = self.counted.border(imbalance.zone), imbalance.days
        traffic = self.people[doors][:, days].sum(axis=(1, 2))
        doors = doors.compress(
            traffic >= min(_LEAST_SHARE_OF_TRAFFIC * traffic.sum(), traffic.max())
        )
        beyond = self.counted.zones.door_sides[doors].sum(axis=1) - imbalance.zone
        surplus_beyond = (self.entered[beyond] - self.left[beyond])[:, days].sum(axis=1)
        mirrors = surplus_beyond / (imbalance.left - imbalance.entered) >= 0.5
        for evidence in (mirrors & self.judged[beyond], ~self.judged[beyond]):
            if evidence.any():
                return doors.compress(evidence)
        return doors

    def _persistent(self) -> dict[int, Imbalance]:
        """Most days show about the same bias. People who stay over midnight cannot do that."""
        busy = self._whole_days & (np.maximum(self.entered, self.left) >= _BUSY_DAY)
        busy[:, -1] = False
        surplus = self.entered - self.left
        shares = surplus / np.maximum(np.maximum(self.entered, self.left), 1)
        # Only to pass over the many zones that plainly balance.
        off = busy & (np.abs(shares) >= _LEAST_BIAS / 2)
        found = {}
        for zone in np.flatnonzero(off.sum(axis=1) >= _LEAST_DAYS).tolist():
            days = np.flatnonzero(busy[zone])
            usual = float(np.median(shares[zone, days]))
            if (
                abs(usual) < _LEAST_BIAS
                or abs(np.median(surplus[zone, days])) < _LEAST_PEOPLE_A_DAY
            ):
                continue
            ratios = shares[zone, days] / usual
            # A week of one sign is evidence enough. Fewer days must also agree on the size.
            agree = (ratios > 0) if len(days) > 4 else (ratios >= 0.5) & (ratios <= 2)
            typical = days[(ratios > 0) & (ratios <= 3)]
            if agree.sum() >= max(_LEAST_DAYS, _AGREEING_SHARE * len(days)):
                whole = self._over(zone, days, persistent=True)
                if abs(whole.entered - whole.left) >= _LEAST_BIAS * max(whole.entered, whole.left):
                    found[zone] = self._over(zone, typical, persistent=True)
        return found

    def _beyond_capacity(self) -> dict[int, Imbalance]:
        """Since the start of yesterday, the difference is more people than fit in."""
        lately = self._whole_days & (np.arange(TOTALLED_DAYS) >= TOTALLED_DAYS - 2)
        entered, left = ((each * lately).sum(axis=1) for each in (self.entered, self.left))
        limit = np.maximum(self.counted.most_people, _LEAST_BIAS * np.maximum(entered, left))
        return {
            zone: self._over(zone, np.flatnonzero(lately[zone]), persistent=False)
            for zone in np.flatnonzero(np.abs(entered - left) > limit).tolist()
        }

    def _over(self, zone: int, days: Ints, *, persistent: bool) -> Imbalance:
        entered, left = (float(each[zone, days].sum()) for each in (self.entered, self.left))
        return Imbalance(zone, entered, left, days, persistent)

    def _days_with_every_counter(self, history: FlowHistory) -> Flags:
        """(zones, days). A zone's first day counts only if its counters started together."""
        heard = history.first_times != NEVER
        sides, starts = self.counted.zones.door_sides[heard], history.first_times[heard, None]
        first, last = np.full(len(self.judged), -NEVER), np.full(len(self.judged), NEVER)
        np.minimum.at(first, sides, starts)
        np.maximum.at(last, sides, starts)
        first_days = last // DAY + (last > first + HOUR)
        days: Flags = history.slots.today + np.arange(1 - TOTALLED_DAYS, 1) >= first_days[:, None]
        return days
