"""Which of a venue's places a client may see."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from crowdmodel.arrays import Flags
from crowdmodel.errors import NotFoundError
from crowdmodel.venue import OUTSIDE, Venue


@dataclass(frozen=True, eq=False)
class Visibility:
    """To the client, a place that it may not see does not exist."""

    venue: Venue
    partitions: Flags
    doors: Flags

    @classmethod
    def for_staff(cls, venue: Venue) -> Self:
        partitions, doors = len(venue.partitions), len(venue.doors)
        return cls(venue, np.ones(partitions, dtype=np.bool_), np.ones(doors, dtype=np.bool_))

    @classmethod
    def for_visitors(cls, venue: Venue) -> Self:
        """Without what is for staff only, and without the doors of such partitions."""
        partitions = np.array([not each.staff_only for each in venue.partitions], dtype=np.bool_)
        doors = np.array([not each.staff_only for each in venue.doors], dtype=np.bool_)
        sides = venue.door_sides
        return cls(venue, partitions, doors & (partitions[sides] | (sides == OUTSIDE)).all(axis=1))

    def partition_index(self, partition_id: str) -> int:
        if not self.partitions[index := self.venue.partition_index(partition_id)]:
            raise NotFoundError(f"venue {self.venue.id!r} has no partition {partition_id!r}")
        return index

    def door_index(self, door_id: str) -> int:
        if not self.doors[index := self.venue.door_index(door_id)]:
            raise NotFoundError(f"venue {self.venue.id!r} has no door {door_id!r}")
        return index
