"""How long people waited in a queue, worked out afterwards from its doors' counts."""

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.instants import SECOND, Millis
from crowdmodel.reports import FlowReports
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import CrowdType


class QueueCounts:
    """The people counted into and out of each queue, who are taken to leave in order."""

    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self.queues = [
            index for index, each in enumerate(venue.partitions) if each.crowd is CrowdType.QUEUE
        ]
        self._doors = [door for queue in self.queues for door in venue.partition_doors[queue]]
        self._batches: list[FlowReports] = []
        self._curves: dict[int, tuple[Ints, Floats, Floats] | None] = {}

    def add(self, flows: FlowReports) -> None:
        """Reports within the venue, in order of time. All must come before the first question."""
        self._batches.append(flows[np.isin(flows.place, self._doors)])

    def wait_ahead(self, queue: int, time: Millis, people: float) -> float:
        """Seconds until the `people` in the queue at `time` had left, or NaN if it is not known."""
        if (curves := self._curves_of(queue)) is None:
            return np.nan
        times, _, left = curves
        return (_time_of(float(np.interp(time, times, left)) + people, times, left) - time) / SECOND

    def wait_behind(self, queue: int, time: Millis, people: float) -> float:
        """Seconds for which the first of the `people` in the queue at `time` had been there."""
        if (curves := self._curves_of(queue)) is None:
            return np.nan
        times, entered, _ = curves
        ahead_of_them = float(np.interp(time, times, entered)) - people
        joined = -_time_of(-ahead_of_them, -times[::-1], -entered[::-1])
        return max(time - joined, 0) / SECOND if people else 0.0

    def _curves_of(self, queue: int) -> tuple[Ints, Floats, Floats] | None:
        """Times, and the people who had entered and left by each. None if a door is uncounted."""
        if queue not in self._curves:
            flows, doors = FlowReports.joined(self._batches), self._venue.partition_doors[queue]
            flows = flows[np.isin(flows.place, doors)]
            leads_out = self._venue.door_sides[flows.place] == queue
            times, steps = np.unique(flows.time, return_inverse=True)
            entered, left = (
                np.bincount(steps, np.nansum(flows.counts * ways, axis=1)).cumsum()
                for ways in (~leads_out, leads_out)
            )
            counted = len(flows) and np.isin(doors, flows.place).all()
            self._curves[queue] = (times, entered, left) if counted else None
        return self._curves[queue]


def _time_of(people: float, times: Ints, curve: Floats) -> float:
    """When a rising curve first reaches `people`, or NaN."""
    after = int(curve.searchsorted(people))
    if not 0 < after < len(curve):
        return np.nan
    return float(np.interp(people, curve[after - 1 : after + 1], times[after - 1 : after + 1]))
