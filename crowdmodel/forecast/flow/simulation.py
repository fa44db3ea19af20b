"""The flows ahead. Only arrivals are free, and all other flows follow from them.

People who enter a zone walk for its `delay`, stay for a random time whose mean is its `hold`,
split by the turning shares, and wait before any door that cannot pass them all.
`reference/flow.py` has the same rules in plain Python.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints, Records, starts_of
from crowdmodel.forecast.flow.series import Table
from crowdmodel.forecast.timeline import TICK
from crowdmodel.kernels import kernel
from crowdmodel.populations.flow.layout import FlowLayout

_SLOTS = 16
LONGEST_DELAY = float((_SLOTS - 2) * TICK)

_ZONE = np.dtype([("ticks", "i8"), ("late_part", "f8"), ("present_part", "f8"), ("leaving", "f8")])
"""A walk takes `ticks`, and one more for the `late_part` of the people. One that is shorter than
a tick is made to take one, in which only the `present_part` count as being there. `leaving` is
the part of those who stay that leaves in each tick."""

_EXIT = np.dtype(
    [("arc", "i8"), ("head", "i8"), ("share", "f8"), ("capacity", "f8"), ("opens_in", "f8")]
)
"""`capacity` is in people a tick, and `opens_in` in ticks."""


class FlowNetwork(NamedTuple):
    zones: Records
    exits: Records
    """In order of their zone."""
    exit_starts: Ints
    sources: Ints
    """The arcs whose flows are free: from the outside, or from a zone that is open to it."""
    source_heads: Ints
    served: Ints
    """The exits of served queues, whose capacities change over time."""

    @classmethod
    def of(
        cls,
        layout: FlowLayout,
        shares: Floats,
        capacities: Floats,
        opens_in: Floats,
        delays: Floats,
        holds: Floats,
        is_served: Flags,
    ) -> FlowNetwork:
        """`delays` and `holds` are by zone and the others by arc, in people and seconds."""
        plans, size = layout.arcs, len(layout.zones)
        zones = np.empty(size, dtype=_ZONE)
        zones["ticks"], zones["late_part"] = np.divmod(np.maximum(delays / TICK, 1), 1)
        zones["present_part"] = np.minimum(delays / TICK, 1)
        arcs = np.flatnonzero(shares > 0)
        arcs = arcs[np.argsort(plans["tail"][arcs], kind="stable")]
        sizes = np.bincount(plans["tail"][arcs], minlength=size)
        zones["leaving"] = TICK / (TICK + holds) * ((sizes > 0) | layout.zones["is_open"])
        exits = np.empty(len(arcs), dtype=_EXIT)
        exits["arc"], exits["head"], exits["share"] = arcs, plans["head"][arcs], shares[arcs]
        exits["capacity"], exits["opens_in"] = capacities[arcs] * TICK, opens_in[arcs] / TICK
        is_free = np.append(layout.zones["is_open"], True)[plans["tail"]]
        sources = np.flatnonzero(plans["is_counted"] & is_free & (plans["head"] < size))
        served = np.flatnonzero(is_served[arcs])
        return cls(zones, exits, starts_of(sizes), sources, plans["head"][sources], served)

    def exits_of(self, arcs: Ints) -> Ints:
        order = np.argsort(self.exits["arc"])
        found: Ints = order[self.exits["arc"][order].searchsorted(arcs)]
        return found


class People(NamedTuple):
    """Where everybody is. The simulation changes it in place."""

    walking: Floats
    """(_SLOTS, zones): those whose walk ends in a tick, by its number modulo `_SLOTS`."""
    walkers: Floats
    """By zone: the sum of `walking`."""
    staying: Floats
    waiting: Floats
    """By exit."""
    entering: Floats
    """By zone, and for the outside: those who enter in the tick under way."""
    capacities: Floats
    """By exit: the people who can pass in the tick under way."""

    @classmethod
    def none(cls, network: FlowNetwork) -> People:
        zones = len(network.zones)
        shapes = [(_SLOTS, zones), (zones,), (zones,), (len(network.exits),), (zones + 1,)]
        return cls._make([*(np.zeros(shape) for shape in shapes), network.exits["capacity"].copy()])

    def copy(self) -> People:
        return People(*(array.copy() for array in self))

    def clear(self) -> None:
        for array in (self.walking, self.walkers, self.staying, self.waiting):
            array.fill(0.0)


@kernel
def place(
    network: FlowNetwork, people: People, present: Table, entered: Table, step: int, jammed: Flags
) -> None:
    """Start from each zone's population, given its entries in steps of so many seconds.

    Those who entered lately are still walking. The others wait at the `jammed` exits, or stay.
    """
    for index in range(len(network.zones)):
        zone, walkers = network.zones[index], 0.0
        for slot in range(_SLOTS):
            ago = zone.ticks - slot
            on_time = (1 - zone.late_part) * _entered_in(entered, index, ago - 1, step)
            walking = on_time + zone.late_part * _entered_in(entered, index, ago, step)
            people.walking[slot, index], walkers = walking, walkers + walking
        seen = walkers * zone.present_part
        scale = present[index] / seen if seen > present[index] else 1.0
        for slot in range(_SLOTS):
            people.walking[slot, index] *= scale
        people.walkers[index], rest = walkers * scale, max(present[index] - seen, 0.0)
        first, end, jams = network.exit_starts[index], network.exit_starts[index + 1], 0.0
        for exit_ in range(first, end):
            jams += jammed[exit_] * network.exits[exit_].share
        for exit_ in range(first, end):
            share = network.exits[exit_].share
            people.waiting[exit_] = rest * share / jams if jammed[exit_] else 0.0
        people.staying[index] = 0.0 if jams else rest


@kernel
def _entered_in(entered: Table, zone: int, ticks_ago: int, step: int) -> float:
    row = len(entered) - 1 - ticks_ago * TICK // step
    return entered[row, zone] * TICK / step if ticks_ago >= 0 and row >= 0 else 0.0


@kernel
def simulate(
    network: FlowNetwork,
    people: People,
    first_tick: int,
    arrivals: Floats,
    capacities: Floats,
    is_open: Flags,
    watched: Ints,
    populations: Table,
    backlogs: Table,
) -> None:
    """Run a tick for each row of the (ticks, sources) `arrivals`, in people a second.

    `capacities` is the (ticks, network.served) people a second that the queues' exits serve, and
    `is_open` is by arc. After each tick it notes each zone's population, and the people who wait
    at each `watched` exit.
    """
    for row in range(len(arrivals)):
        tick = first_tick + row
        due = people.walking[tick % _SLOTS]
        for column in range(len(network.served)):
            people.capacities[network.served[column]] = capacities[row, column] * TICK
        for index in range(len(network.zones)):
            ready = people.staying[index] + due[index]
            people.walkers[index] -= due[index]
            due[index] = 0.0
            leaving, waiting = ready * network.zones[index].leaving, 0.0
            for number in range(network.exit_starts[index], network.exit_starts[index + 1]):
                exit_ = network.exits[number]
                if not is_open[exit_.arc]:
                    # They turn back, and choose again.
                    ready += leaving * exit_.share + people.waiting[number]
                    people.waiting[number] = 0.0
                    continue
                queued = people.waiting[number] + leaving * exit_.share
                passing = min(queued, people.capacities[number]) if tick >= exit_.opens_in else 0.0
                people.entering[exit_.head] += passing
                people.waiting[number], waiting = queued - passing, waiting + queued - passing
            people.staying[index] = ready - leaving
            populations[row, index] = people.staying[index] + waiting
        for source in range(len(network.sources)):
            if is_open[network.sources[source]]:
                people.entering[network.source_heads[source]] += arrivals[row, source] * TICK
        for index in range(len(network.zones)):
            zone, entering = network.zones[index], people.entering[index]
            people.entering[index] = 0.0
            people.walking[(tick + zone.ticks) % _SLOTS, index] += entering * (1 - zone.late_part)
            people.walking[(tick + zone.ticks + 1) % _SLOTS, index] += entering * zone.late_part
            people.walkers[index] += entering
            populations[row, index] += max(people.walkers[index], 0.0) * zone.present_part
        for column in range(len(watched)):
            backlogs[row, column] = people.waiting[watched[column]]
