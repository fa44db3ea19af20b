"""The zones' exits, with all that the simulation needs to know of each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints, Records, starts_of
from crowdmodel.forecast.flow.series import Table
from crowdmodel.forecast.flow.simulation.turns import Turns
from crowdmodel.forecast.timeline import TICK
from crowdmodel.populations.flow.layout import FlowLayout

KEPT_TICKS = 16
"""For which the simulation remembers who set out. A longer walk counts as a stay."""
LONGEST_DELAY = float((KEPT_TICKS - 2) * TICK)

_EXIT = np.dtype(
    [(name, "u4") for name in ("arc", "zone", "head", "ticks")]
    + [(name, "f4") for name in ("pull", "late_part", "present_part", "leaving", "opens_in")]
)
"""The walk to it takes `ticks`, and one more for the `late_part` of the people. One that is
shorter than a tick is made to take one, in which only the `present_part` count as being there.
`leaving` is the part of those who stay that leaves in each tick, and `opens_in` is in ticks.
Fields are small, since a large venue's simulation is as fast as they can be fetched."""


class Passages(NamedTuple):
    """In seconds, by arc and then by zone. A zone's figures are for those who leave it unseen."""

    delays: Floats
    holds: Floats


class FlowNetwork(NamedTuple):
    exits: Records
    """In order of their zone. A zone with no turns has one, whose arc is after the last."""
    exit_starts: Ints
    shares: Floats
    capacities: Table
    """Both by exit, and the second in people a tick."""
    heads: Ints
    parts: Table
    exit_numbers: Ints
    """These three are by arc. A number is -1 where the arc is no exit."""
    sources: Ints
    """The arcs whose flows are free: from the outside, or from a zone that is open to it."""
    served: Ints
    """The exits of served queues, whose capacities change over time."""

    @classmethod
    def of(
        cls,
        layout: FlowLayout,
        turns: Turns,
        passages: Passages,
        capacities: Floats,
        opens_in: Floats,
        is_served: Flags,
    ) -> FlowNetwork:
        """The last three are by arc, in people and seconds."""
        plans, size, unseen = layout.arcs, len(layout.zones), len(layout.arcs)
        has_turns = np.bincount(plans["tail"], turns.shares, size + 1) > 0
        ways = np.flatnonzero(np.append(turns.shares > 0, ~has_turns[:size]))
        zones = np.append(plans["tail"], np.arange(size))[ways]
        ways = ways[np.argsort(zones, kind="stable")]
        arcs, delays = np.minimum(ways, unseen), passages.delays[ways] / TICK
        exits = np.empty(len(ways), dtype=_EXIT)
        exits["arc"], exits["head"] = arcs, np.append(plans["head"], size)[arcs]
        exits["zone"], exits["pull"] = np.sort(zones), np.append(turns.pulls, 1.0)[arcs]
        exits["ticks"], exits["late_part"] = np.divmod(np.maximum(delays, 1), 1)
        exits["present_part"] = np.minimum(delays, 1)
        can_leave = np.append(np.ones(unseen), layout.zones["is_open"])[ways]
        exits["leaving"] = TICK / (TICK + passages.holds[ways]) * can_leave
        exits["opens_in"] = np.append(opens_in, 0.0)[arcs] / TICK
        parts = np.append(np.where(has_turns[plans["head"]], turns.parts, 1.0), (0.0, 0.0))
        is_free = np.append(layout.zones["is_open"], True)[plans["tail"]]
        sources = np.flatnonzero(plans["is_counted"] & is_free & (plans["head"] < size))
        numbers = np.full(unseen + 1, -1)
        numbers[arcs] = np.arange(len(arcs))
        return cls(
            exits,
            starts_of(np.bincount(zones, minlength=size)),
            np.append(turns.shares, 1.0)[arcs],
            (np.append(capacities, np.inf)[arcs] * TICK).astype(np.float32),
            plans["head"].copy(),
            parts.astype(np.float32),
            numbers,
            sources,
            np.flatnonzero(np.append(is_served, False)[arcs]),
        )

    def exits_of(self, arcs: Ints) -> Ints:
        """Leaves out the arcs that nobody is expected to leave by."""
        found: Ints = self.exit_numbers[arcs]
        return found[found >= 0]
