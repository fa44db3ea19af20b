"""The recent past that the forecast learns from, step by step and oldest first."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from crowdmodel.arrays import Floats, Ints
from crowdmodel.instants import SECOND
from crowdmodel.populations.flow.layout import FlowLayout
from crowdmodel.populations.flow.ledger import FlowLedger

Table: TypeAlias = NDArray[np.float32]
"""Times on axis 0."""


@dataclass(frozen=True, eq=False)
class RecentSteps:
    """The last row is the present."""

    layout: FlowLayout
    ends: Floats
    """When each step ends, in seconds since the epoch."""
    flows: Table
    """(steps, arcs): people who passed."""
    populations: Table
    """(steps, partitions)."""
    reports: Ints

    @classmethod
    def of(cls, ledger: FlowLedger) -> RecentSteps:
        state, step = ledger.state, ledger.layout.step
        clock, size = state.venue[0], len(state.reports)
        steps = state.closed_steps()
        if not len(steps) or state.reports[clock["step"] % size]:
            steps = np.append(steps, clock["step"])
        populations = np.maximum(state.populations[steps % size], 0)
        populations[-1] = ledger.populations
        ends = ledger.time / SECOND - step * np.arange(len(steps), dtype=np.float64)[::-1]
        rows = steps % size
        flows = _with_those_due(state.flows[rows], steps, ledger)
        return cls(ledger.layout, ends, flows, populations, state.reports[rows])

    def __len__(self) -> int:
        return len(self.ends)

    @cached_property
    def entered(self) -> Table:
        """(steps, zones)."""
        return self.by_zone(self.flows, self.layout.arcs["head"])

    @cached_property
    def left(self) -> Table:
        return self.by_zone(self.flows, self.layout.arcs["tail"])

    @cached_property
    def people(self) -> Table:
        return self.by_zone(self.populations, self.layout.partitions["zone"])

    @cached_property
    def mean_populations(self) -> Table:
        mean: Table = self.populations.mean(axis=0)
        return mean

    def entered_within(self, zones: Ints, seconds: Floats) -> Floats:
        """(steps, given zones): the people who entered each in its seconds before a step's end."""
        totals = np.zeros((len(self) + 1, len(zones)))
        np.cumsum(self.entered[:, zones], axis=0, out=totals[1:])
        since = np.maximum(np.arange(1, len(self) + 1)[:, None] - seconds / self.layout.step, 0)
        row, column = np.minimum(since.astype(np.int64), len(self) - 1), np.arange(len(zones))
        before = totals[row, column] + (since - row) * self.entered[row, zones]
        within: Floats = totals[1:] - before
        return within

    def by_zone(self, table: Table, zones: Ints, weights: Table | None = None) -> Table:
        """(steps, zones): the sum of the columns that belong to each."""
        size, columns = len(self.layout.zones), np.arange(len(zones))
        weights = np.ones(len(zones), dtype=np.float32) if weights is None else weights
        summing = csr_array((weights, (zones, columns)), shape=(size + 1, len(zones)))
        return np.ascontiguousarray((summing @ table.T)[:size].T)


def _with_those_due(flows: Table, steps: Ints, ledger: FlowLedger) -> Table:
    """A door whose next report is not yet due is taken to go on as in its last one."""
    arcs, step = ledger.state.arcs, ledger.layout.step
    is_on_time = ledger.time / SECOND - arcs["heard_at"] <= 1.5 * np.fmax(arcs["interval"], step)
    columns = np.flatnonzero(is_on_time & (arcs["heard_at"] > (steps[0] - 1) * step))
    told = np.ceil(arcs["heard_at"][columns] / step).astype(np.int64) - steps[0]
    for row in range(told.min(initial=len(steps)) + 1, len(steps)):
        due = columns[told < row]
        flows[row, due] = flows[row - 1, due]
    return flows
