"""The forecast's table of waits: a column for each queue, and then for each arc that may jam."""

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.forecast.flow.calibration import Calibration
from crowdmodel.forecast.flow.series import Table
from crowdmodel.forecast.flow.simulation.bottlenecks import CROWD, resumption
from crowdmodel.forecast.timeline import NO_COLUMN, TICK, Ticks, Timeline
from crowdmodel.waits import Waits

_SURE_SECONDS = 240.0
"""Until about then, a jam is made of people who are already inside."""


class WaitColumns:
    def __init__(self, calibration: Calibration) -> None:
        self._dynamics = dynamics = calibration.dynamics
        self._arcs, self._queues = calibration.ledger.layout.arcs, calibration.service.queues
        self._short_stays = calibration.service.short_stays
        self._before_jams = self._arcs["tail_partition"][dynamics.jams.arcs]
        self._rates = np.concatenate([calibration.service.now, dynamics.jams.rates])
        self._stopped_for = np.concatenate(
            [dynamics.stopped_for[self._queues], dynamics.jams.blocked_for]
        )

    def first_ticks(self, populations: Table, backlogs: Table) -> Ticks:
        """With the one row of the present."""
        served, arcs = len(self._queues), self._dynamics.jams.arcs
        queue_columns = np.full(populations.shape[1], NO_COLUMN, dtype=np.int32)
        queue_columns[self._queues] = np.arange(served)
        jam_columns = np.full(len(self._arcs), NO_COLUMN, dtype=np.int32)
        jam_columns[arcs] = served + np.arange(len(arcs))
        waits = self.rows(np.zeros(1), populations, backlogs, self._rates[None, :served])
        stays, paces = self._short_stays, self._dynamics.paces
        return Ticks(populations, waits, self._rates, stays, queue_columns, jam_columns, paces)

    def rows(self, leads: Floats, populations: Table, backlogs: Table, served: Floats) -> Table:
        """Seconds: the people ahead over the service rate, after whatever has stopped resumes.

        `served` is the (leads, queues) service rates.
        """
        seconds = np.hstack(
            [populations[:, self._queues] / served, backlogs / self._dynamics.jams.rates]
        )
        seconds += np.maximum(resumption(self._stopped_for) - leads[:, None], 0)
        return seconds.astype(np.float32)

    def blended(
        self, leads: Floats, backlogs: Table, populations: Table, simulated: Table
    ) -> Table:
        """Further ahead, a jam holds the people by whom the blend differs from the simulation."""
        partitions = self._before_jams
        more = (populations[:, partitions] - simulated[:, partitions]) / np.bincount(partitions)[
            partitions
        ]
        more *= np.minimum(leads / _SURE_SECONDS, 1)[:, None] ** 2
        has_jammed = self._dynamics.jams.jammed.any(axis=0)
        more = np.where(backlogs > 0, more, np.maximum(more - CROWD, 0) * has_jammed)
        return np.asarray(np.maximum(backlogs + more, 0), dtype=np.float32)

    def at(self, timeline: Timeline, time: float) -> Waits:
        """At a time in seconds since the epoch, for which the timeline is ready."""
        partitions, served = np.concatenate([self._queues, self._before_jams]), len(self._queues)
        people = timeline.populations(partitions, np.full(len(partitions), time))
        seconds, is_queue = timeline.waits(time), np.arange(len(partitions)) < served
        standing = np.maximum(resumption(self._stopped_for) - max(time - timeline.data_time, 0), 0)
        if time < timeline.data_time and len(timeline.past.seconds):
            standing *= timeline.data_time - time < self._stopped_for
            seconds = standing + is_queue * people / self._rates
        moving = np.maximum(seconds - standing, 0.0)
        people = np.where(is_queue, people, moving * self._rates)
        # A queue's rate changes ahead, and the table holds only what that makes of its people.
        is_telling = is_queue & (moving > 1) & (people > 1) & (time > timeline.data_time)
        rates = np.divide(people, moving, out=self._rates.copy(), where=is_telling)
        arcs = np.concatenate([np.full(served, -1), self._dynamics.jams.arcs])
        return Waits(partitions, arcs, people, rates, seconds, standing > 0)


def keep_in_order(waits: Table) -> None:
    """First in, first out: from one row to the next, no wait falls by more than a tick."""
    elapsed = TICK * np.arange(len(waits), dtype=np.float64)[:, None]
    waits[1:] = (np.maximum.accumulate(waits + elapsed, axis=0) - elapsed)[1:]
