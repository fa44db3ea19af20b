"""The end of a venue's history, held in memory: the newest checkpoint and the reports since."""

from __future__ import annotations

from dataclasses import dataclass

from crowdmodel.instants import Millis
from crowdmodel.populations.tally import Tally
from graphstore.history.batch import Batch
from graphstore.history.checkpoints import Checkpoint


@dataclass(frozen=True, eq=False)
class Window:
    checkpoint: Checkpoint
    recent: Batch
    tally: Tally

    @classmethod
    def at(cls, checkpoint: Checkpoint) -> Window:
        return cls(checkpoint, Batch(), checkpoint.tally)

    @property
    def newest(self) -> Millis:
        return max(self.checkpoint.time, self.recent.last)

    def checksum(self) -> int:
        return self.checkpoint.checksum_with(self.recent)

    def extended(self, later: Batch) -> Window:
        if not len(later):
            return self
        tally = self.tally.advanced(later.flows, later.head_counts)
        return Window(self.checkpoint, self.recent + later, tally)

    def until(self, time: Millis) -> Window:
        """Without the reports after a time, which may not lie before the checkpoint."""
        if time >= self.newest:
            return self
        return Window.at(self.checkpoint).extended(self.recent.between(until=time))

    def settled(self, time: Millis) -> Window:
        """With the checkpoint moved up to a time."""
        if time <= self.checkpoint.time:
            return self
        checkpoint = self.checkpoint.advanced(self.recent.between(until=time), time)
        return Window(checkpoint, self.recent.between(after=time), self.tally)
