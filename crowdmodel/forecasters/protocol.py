"""What a forecaster must offer."""

from typing import Protocol, runtime_checkable
from zoneinfo import ZoneInfo

from crowdmodel.arrays import Floats
from crowdmodel.instants import Millis
from crowdmodel.reports.history import FlowHistory


@runtime_checkable
class Forecaster(Protocol):
    """Gives each door direction's rate λ. One instance serves every venue and thread."""

    def rates(self, history: FlowHistory, time: Millis, zone: ZoneInfo) -> Floats:
        """(doors, 2): the expected count of a report stamped about `time`. Finite, and >= 0."""
        ...

    def reach(self, history: FlowHistory) -> Millis:
        """How far ahead it knows anything. With 0, the venue's usual horizon holds."""
        ...


@runtime_checkable
class Replayable(Protocol):
    """A forecaster that can show how it would have done. Its errors then size its intervals."""

    def replay(self, history: FlowHistory, zone: ZoneInfo) -> Floats:
        """(doors, 10, 2): each of the door's last 10 reports, as forecast from those before it."""
        ...
