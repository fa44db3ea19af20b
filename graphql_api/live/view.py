"""One question's look at a venue."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.crowd import Crowd
from crowdmodel.instants import NEVER, Millis
from crowdmodel.venue import OUTSIDE
from crowdmodel.waits import Wait
from graphql_api.live.plan import Plan

WaitPlace = tuple[int, int | None]
"""A partition, and the jammed door before which its people wait, unless it is a queue."""


@dataclass(eq=False)
class View:
    """The venue at the time `at`, as it was known at `as_of`."""

    plan: Plan
    crowd: Crowd
    at: Millis
    as_of: Millis
    crowd_then: Crowd
    """Tells what the populations rest on. With hindsight, it lacks the reports after `at`."""
    _intervals: dict[float, tuple[Floats, Floats]] = field(default_factory=dict, init=False)
    _waits: dict[float, dict[WaitPlace, Wait]] = field(default_factory=dict, init=False)

    @cached_property
    def stale(self) -> Flags:
        """By partition."""
        return self.crowd_then.stale_partitions(min(self.at, self.as_of))

    @cached_property
    def closed(self) -> Flags:
        """By partition."""
        return self.crowd.closed_partitions(self.at)

    @property
    def past_horizon(self) -> bool:
        return self.is_past_horizon(self.at)

    def is_past_horizon(self, time: Millis) -> bool:
        return self.crowd.data_time != NEVER and time > self.crowd.horizon_end

    def count_interval(self, coverage: float) -> tuple[Floats, Floats]:
        """The low and the high ends, by partition."""
        if coverage not in self._intervals:
            self._intervals[coverage] = self.crowd_then.count_interval(self.at, coverage=coverage)
        return self._intervals[coverage]

    def waits(self, coverage: float) -> dict[WaitPlace, Wait]:
        if coverage not in self._waits:
            waits = self.crowd_then.waits(self.at, coverage)
            self._waits[coverage] = {(wait.partition, wait.door): wait for wait in waits}
        return self._waits[coverage]

    def uncounted_outer_doors(self, partition: int) -> list[int]:
        """Those of its zone."""
        ledger = self.crowd_then.tally.ledger
        doors = self._uncounted_outer_doors
        of_zone = (ledger.zones.door_sides[doors] == ledger.zones.of[partition]).any(axis=1)
        found: list[int] = doors[of_zone].tolist()
        return found

    def filter_on(self, level: float | None) -> Callable[[int, int | None], bool]:
        """Whether a partition, and its door if one is given, are on the level and may be seen."""
        partitions, doors = set(self.plan.partitions_on(level).tolist()), self.plan.visible.doors
        return lambda partition, door: partition in partitions and (door is None or doors[door])

    @cached_property
    def _uncounted_outer_doors(self) -> Ints:
        is_outer = (self.plan.venue.door_sides == OUTSIDE).any(axis=1) & self.plan.visible.doors
        return np.flatnonzero(is_outer & ~self.crowd_then.tally.ledger.has_counter)
