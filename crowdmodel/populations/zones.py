"""Partitions joined by doors with no counter form a zone, whose people are counted together."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crowdmodel.arrays import Flags, Floats, Indices, Ints, Records, starts_of
from crowdmodel.kernels import inlined, kernel
from crowdmodel.reachability import label_components
from crowdmodel.venue import OUTSIDE, Venue

_SHARE = np.dtype(
    [("zone", "i8"), ("head_count", "f8"), ("zone_head_count", "f8"), ("part_of_rest", "f8")]
)


@dataclass(frozen=True, eq=False)
class Zones:
    """With a counter on every door, each partition is its own zone, as in the paper."""

    venue: Venue
    of: Indices
    """Each partition's zone."""

    @classmethod
    def one_each(cls, venue: Venue) -> Zones:
        return cls(venue, np.arange(len(venue.partitions), dtype=np.int32))

    @classmethod
    def between_counters(cls, venue: Venue, has_counter: Flags) -> Zones:
        sides = venue.door_sides
        openings = sides[~has_counter & (sides != OUTSIDE).all(axis=1)]
        if len(openings) == 0 or not has_counter.any():
            return cls.one_each(venue)
        joined = cls(venue, label_components(len(venue.partitions), openings))
        # Nobody is seen to enter a zone with no counter on its border: there is nothing to share.
        border = joined.door_sides[has_counter]
        metered = np.isin(joined.of, border[border[:, 0] != border[:, 1]])
        labels = np.where(metered, joined.of, joined.count + np.arange(len(metered)))
        return cls(venue, np.unique(labels, return_inverse=True)[1].astype(np.int32))

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.of)

    @property
    def count(self) -> int:
        return len(self.sizes)

    @property
    def any_shared(self) -> bool:
        return self.count < len(self.of)

    @cached_property
    def shared(self) -> Flags:
        """Which partitions share their zone with another."""
        return self.sizes[self.of] > 1

    @cached_property
    def members(self) -> tuple[Ints, Ints]:
        """The partitions in order of their zone, and where each zone's start."""
        return np.argsort(self.of, kind="stable"), starts_of(self.sizes)

    @cached_property
    def door_sides(self) -> Indices:
        """(doors, 2): the zone on each side, where `count` is the outside.

        A door within one zone moves nobody in or out, so it is given the outside on both sides.
        """
        sides = np.append(self.of, np.int32(self.count))[self.venue.door_sides]
        sides[sides[:, 0] == sides[:, 1]] = self.count
        return sides

    def total(self, by_partition: Floats | Flags) -> Floats:
        return np.bincount(self.of, by_partition).astype(np.float64, copy=False)

    def with_any(self, doors: Flags) -> Flags:
        """Which partitions lie in a zone that one of these doors leads into or out of."""
        touched = np.zeros(self.count + 1, dtype=np.bool_)
        touched[self.door_sides[doors]] = True
        return touched[self.of]

    def shares(self, head_counts: Floats, weights: Floats) -> Records:
        """How each partition takes its part of its zone, given recent head counts or NaN."""
        counted = self.shared & ~np.isnan(head_counts)
        all_counted = (self.total(counted) == self.sizes)[self.of]
        weights = np.where(counted & ~all_counted, 0.0, weights)
        shares = np.empty(len(self.of), dtype=_SHARE)
        shares["zone"] = self.of
        shares["head_count"] = np.where(counted, head_counts, 0.0)
        shares["zone_head_count"] = self.total(shares["head_count"])[self.of]
        shares["part_of_rest"] = weights / self.total(weights)[self.of]
        return shares


def share_out(shares: Records, zone_populations: Floats) -> Floats:
    """(times, partitions), from the (times, zones) populations."""
    populations = np.empty((len(zone_populations), len(shares)))
    _share_each(shares, np.ascontiguousarray(zone_populations), populations)
    return populations


@inlined
def share_of(share: Any, zone_population: float) -> float:
    """Head counts are served first, and the rest of the zone is spread by weight."""
    rest: float = zone_population - share.zone_head_count
    if rest < 0:
        return float(share.head_count * zone_population / share.zone_head_count)
    return float(share.head_count + rest * share.part_of_rest)


@kernel
def _share_each(shares: Records, zone_populations: Floats, populations: Floats) -> None:
    for time in range(len(populations)):
        for partition in range(len(shares)):
            share = shares[partition]
            populations[time, partition] = share_of(share, zone_populations[time, share.zone])
