"""How much the flow model's crowd slows a walker in each partition, spell by spell."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Floats, Indices, Records
from crowdmodel.forecast.timeline import TICK, Timeline
from crowdmodel.kernels import inlined
from crowdmodel.routing.search.costs import slowings_of

_SPELL_ENDS = np.concatenate(
    [np.arange(10, 300, 10), np.arange(300, 1200, 30), np.arange(1200, 7200, 60)], dtype=np.float64
)
"""Seconds ahead. Further on, the forecast does not know one tick from the next."""

_LONGEST_SPELL = 300.0


class Slowings(NamedTuple):
    """Empty on the paper's model."""

    ends: Floats
    """Of each spell, in seconds after the timeline's origin. The last is infinity."""
    spells: Indices
    """By tick from the origin on: its spell."""
    factors: NDArray[np.float32]
    """(partitions, spells): Equation 2's ρ / 2, times the pace that the counters have shown."""

    @classmethod
    def of(cls, timeline: Timeline, partitions: Records, lags: Floats) -> Slowings:
        ticks, past = timeline.ticks, timeline.past
        if not len(ticks.paces):
            return NO_SLOWINGS
        last = float(min(timeline.ready - 1, timeline.horizon))
        further = np.arange(_SPELL_ENDS[-1] + _LONGEST_SPELL, last, _LONGEST_SPELL)
        edges = np.concatenate([[0.0], _SPELL_ENDS[last > _SPELL_ENDS], further, [last]])
        # After the last edge, and without a past before the first, the crowd stays as it is.
        rows, later = np.divmod(np.append((edges[:-1] + edges[1:]) / 2, last) / TICK, 1)
        ahead = ticks.populations[rows.astype(np.int64)]
        ahead += later[:, None].astype(np.float32) * (
            ticks.populations[np.ceil(rows + later).astype(np.int64)] - ahead
        )
        known = past.seconds < timeline.origin
        before = past.populations[known] if known.any() else ticks.populations[:1]
        populations = np.concatenate([before, ahead, np.zeros_like(ahead[:1])], dtype=np.float32)
        emptied = timeline.emptied if last == timeline.horizon else np.inf
        ends = np.concatenate([past.seconds[known][1:] - timeline.origin, edges, [emptied, np.inf]])
        loads = np.divide(populations.T, partitions["capacity"][:, None], dtype=np.float32)
        pace, crowd_pace = ticks.paces.T[:, :, None].astype(np.float32)
        factors = slowings_of(loads, partitions["is_queue"], lags)
        factors *= pace + crowd_pace * np.minimum(loads, 1)
        spells = ends.searchsorted(np.arange(0, last + 1, TICK), side="right").astype(np.int32)
        return cls(ends, spells, np.ascontiguousarray(factors))


NO_SLOWINGS = Slowings(np.empty(0), np.empty(0, dtype=np.int32), np.empty((0, 0), np.float32))


@inlined
def walking_seconds(slowings: Slowings, partition: int, lead: float, unhindered: float) -> float:
    """Of a walk that starts `lead` seconds after the origin, and is slowed in each spell by that
    spell's crowd. So whoever starts later never ends earlier."""
    spell = slowings.spells[int(min(lead / TICK, len(slowings.spells) - 1))] if lead > 0 else 0
    while slowings.ends[spell] <= lead:
        spell += 1
    left, spent = unhindered, 0.0
    while True:
        factor, seconds = slowings.factors[partition, spell], slowings.ends[spell] - lead - spent
        if left * factor <= seconds:
            return float(spent + left * factor)
        left, spent, spell = left - seconds / factor, spent + seconds, spell + 1
