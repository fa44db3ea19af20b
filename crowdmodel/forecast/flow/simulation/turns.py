"""Which way people leave a zone, given the way that they came in.

Counters show only each door's total. A gravity model fills in the turns between them: each way
out has a pull, and few go back the way they came unless the totals leave no other choice.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.forecast.flow.series import RecentSteps, Table
from crowdmodel.populations.flow.layout import FlowLayout
from crowdmodel.populations.flow.ledger import FlowLedger

WAY_BACK = 0.002
"""What is left of a door's pull for someone who came in by it."""

_MEMORY = 600.0
"""Seconds. Older counts still weigh a little."""
_OLD_WEIGHT, _PRIOR_PEOPLE = 0.03, 0.5

_ROUNDS = 12
"""Of Furness's balancing. More would explain those who are still on their way by U-turns."""


class Turns(NamedTuple):
    """By arc. Of those who enter by a, the part `parts[a] · pulls[e]` leaves by e, or `WAY_BACK`
    times that if e is the same door."""

    shares: Floats
    """Of all who leave the zone before it. It is 0 where people also leave unseen."""
    pulls: Floats
    parts: Floats

    @classmethod
    def seen(cls, ledger: FlowLedger, series: RecentSteps) -> Turns:
        weights = np.exp((series.ends - series.ends[-1]) / _MEMORY) + _OLD_WEIGHT
        seen = (weights.astype(np.float32) @ series.flows).astype(np.float64)
        # Before anybody has left, any way on is as likely as another, and the way back is not.
        prior = _PRIOR_PEOPLE * np.where(_opposite(seen) > seen, 0.01, 1)
        return cls.of(ledger.layout, seen + prior * ~ledger.zones.venue.wrong_way_arcs)

    @classmethod
    def of(cls, layout: FlowLayout, people: Floats) -> Turns:
        """The turns that account for so many people through each arc."""
        tails, heads, size = layout.arcs["tail"], layout.arcs["head"], len(layout.zones) + 1
        tails, heads, people = tails.copy(), heads.copy(), people * layout.arcs["is_counted"]

        def of_all_leaving(amounts: Floats) -> Floats:
            return _ratio(amounts, np.bincount(tails, amounts, size)[tails])

        def summed(amounts: Floats, sides: Ints, zones: Ints) -> Floats:
            """For each arc, over the arcs whose given side is its given zone."""
            return np.bincount(sides, amounts, size)[zones] - (1 - WAY_BACK) * _opposite(amounts)

        pulls = shares = of_all_leaving(people * ~np.append(layout.zones["is_open"], True)[tails])
        for _ in range(_ROUNDS):
            entering = _ratio(people, summed(pulls, tails, heads))
            pulls = of_all_leaving(shares / (summed(entering, heads, tails) + 1e-9))
        return cls(shares, pulls, _ratio(np.ones(len(pulls)), summed(pulls, tails, heads)))

    def bound_for(self, arcs: Ints, series: RecentSteps) -> Table:
        """(steps, given arcs): the people who came in by other doors, to leave by each."""
        plans, parts = series.layout.arcs, self.parts.astype(np.float32)
        came = series.by_zone(series.flows, plans["head"], parts).take(plans["tail"][arcs], axis=1)
        came -= series.flows.take(arcs ^ 1, axis=1) * parts[arcs ^ 1]
        came *= self.pulls[arcs].astype(np.float32)
        return came


def _opposite(by_arc: Floats) -> Floats:
    """Each arc gets the figure of its door's other direction."""
    return by_arc.reshape(-1, 2)[:, ::-1].ravel()


def _ratio(dividends: Floats, divisors: Floats) -> Floats:
    ratios: Floats = np.divide(dividends, divisors, out=np.zeros(len(divisors)), where=divisors > 0)
    return ratios
