"""Which doors have counters, and the zones that those enclose."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.instants import NEVER
from crowdmodel.populations.tally import Tally
from crowdmodel.populations.zones import Zones
from crowdmodel.venue import OUTSIDE, Venue

_NAMED_PARTITIONS = 3

_CRUSH_DENSITY = 4.0
"""People per m². A real queue behind a blocked gate stays below it."""


@dataclass(frozen=True, eq=False)
class CountedZones:
    """Arrays by zone have one more row, the last, for the outside."""

    venue: Venue
    has_counter: Flags

    @classmethod
    def of(cls, tally: Tally) -> CountedZones:
        stated = ~np.isnan(tally.venue.report_intervals)
        return cls(tally.venue, stated | (tally.history.last_times != NEVER))

    @cached_property
    def zones(self) -> Zones:
        return Zones.between_counters(self.venue, self.has_counter)

    @cached_property
    def uncounted_exits(self) -> Flags:
        """The doors to the outside that have no counter."""
        exits: Flags = (self.venue.door_sides == OUTSIDE).any(axis=1) & ~self.has_counter
        return exits

    @cached_property
    def enclosed(self) -> Flags:
        """The zones that nobody can enter or leave without passing a counter."""
        return ~self.beside(~self.has_counter) & (
            np.arange(self.zones.count + 1) < self.zones.count
        )

    @cached_property
    def most_people(self) -> Floats:
        """More than each zone holds even in a crush."""
        return self.total(np.maximum(_CRUSH_DENSITY * self.venue.areas, 2 * self.venue.capacities))

    def beside(self, doors: Flags) -> Flags:
        """The zones that one of these doors leads into or out of."""
        touched = np.zeros(self.zones.count + 1, np.bool_)
        touched[self.zones.door_sides[doors]] = True
        return touched

    def border(self, zone: int) -> Ints:
        """The counted doors that lead into or out of a zone."""
        return np.flatnonzero((self.zones.door_sides == zone).any(axis=1) & self.has_counter)

    def entering(self, people: NDArray[Any]) -> Floats:
        """From (doors, ..., 2) people forward and backward, to (zones, ...) people coming in."""
        entered = np.zeros((self.zones.count + 1, *people.shape[1:-1]))
        np.add.at(entered, self.zones.door_sides[:, 1], people[..., 0].astype(np.float64))
        np.add.at(entered, self.zones.door_sides[:, 0], people[..., 1].astype(np.float64))
        return entered

    def leaving(self, people: NDArray[Any]) -> Floats:
        return self.entering(people[..., ::-1])

    def total(self, by_partition: Floats) -> Floats:
        return np.append(self.zones.total(by_partition), 0)

    def partitions(self, zone: int) -> Ints:
        """The largest first."""
        members = np.flatnonzero(self.zones.of == zone)
        return members[np.argsort(-self.venue.areas[members], kind="stable")]

    def name(self, zone: int) -> str:
        partitions = [self.venue.partitions[index] for index in self.partitions(zone)]
        names = [repr(each.name or each.id) for each in partitions[:_NAMED_PARTITIONS]]
        if len(names) == 1:
            return names[0]
        others = len(partitions) - len(names)
        last = f"{others} more" if others else names.pop()
        return f"the zone of {', '.join(names)} and {last}"
