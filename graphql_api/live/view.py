"""One question's look at a venue."""

from dataclasses import dataclass
from functools import cached_property

from crowdmodel.arrays import Flags
from crowdmodel.crowd import Crowd
from crowdmodel.instants import NEVER, Millis
from graphql_api.live.plan import Plan


@dataclass(eq=False)
class View:
    """The venue at the time `at`, as it was known at `as_of`."""

    plan: Plan
    crowd: Crowd
    at: Millis
    as_of: Millis
    crowd_then: Crowd
    """Tells what the populations rest on. With hindsight, it lacks the reports after `at`."""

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
