"""The flows ahead. Only arrivals are free, and all other flows follow from them.

People who enter a zone choose an exit by the `Turns`, walk for that exit's `delay`, stay for a
random time whose mean is its `hold`, and wait before it if it cannot pass them all.
`reference/flow.py` has the same rules in plain Python.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.forecast.flow.series import Table
from crowdmodel.forecast.flow.simulation.network import KEPT_TICKS, FlowNetwork
from crowdmodel.forecast.flow.simulation.turns import WAY_BACK
from crowdmodel.forecast.timeline import TICK
from crowdmodel.kernels import inlined, kernel

_NOBODY, _ALL, _FORWARD = np.float32(0), np.float32(1), np.float32(1 - WAY_BACK)
_TRACE = np.float32(1e-12)
"""Fewer people are none, or they would fade into numbers that processors are slow with."""


class People(NamedTuple):
    """Where everybody is, by the exit that they will take. The simulation changes it in place."""

    started: Table
    """(exits, KEPT_TICKS): those whose walk began in a tick, by its number modulo that."""
    walking: Table
    staying: Table
    waiting: Table
    capacities: Table
    """The people who can pass in the tick under way."""
    passed: Table
    """By arc: those who have passed it in the tick under way, times its `Turns.parts`."""
    entering: Table
    """By zone, and for the outside: the sum of `passed`."""

    @classmethod
    def none(cls, network: FlowNetwork) -> People:
        exits = len(network.exits)
        shapes = [(exits, KEPT_TICKS), *4 * [exits], len(network.parts), len(network.exit_starts)]
        return cls._make(np.zeros(shape, dtype=np.float32) for shape in shapes)

    def copy(self) -> People:
        return People(*(array.copy() for array in self))

    def clear(self) -> None:
        for array in self:
            array.fill(0.0)


@kernel
def place(
    network: FlowNetwork, people: People, present: Table, flows: Table, step: int, jammed: Flags
) -> None:
    """Start from each zone's population, given the (steps of so many seconds, arcs) flows so far.

    Those who entered lately are still walking. The others wait at the `jammed` exits, or stay.
    """
    for ago in range(min(KEPT_TICKS - 1, len(flows) * step // TICK)):
        passing, part = flows[len(flows) - 1 - ago * TICK // step], np.float32(TICK / step)
        people.entering[:] = _NOBODY
        for arc in range(len(passing)):
            _pass(network, people, arc, network.heads[arc], passing[arc] * part)
        for number in range(len(network.exits)):
            exit_ = network.exits[number]
            people.started[number, (-1 - ago) % KEPT_TICKS] = came = _choosing(people, exit_)
            people.walking[number] += came * min(max(exit_.ticks + exit_.late_part - ago, 0), 1)
    people.passed[:] = _NOBODY
    for zone in range(len(present)):
        own = range(network.exit_starts[zone], network.exit_starts[zone + 1])
        seen = jams = stays = 0.0
        for number in own:
            seen += people.walking[number] * network.exits[number].present_part
            jams += jammed[number] * network.shares[number]
            stays += _stayers(network, number)
        scale, rest = min(present[zone] / max(seen, 1e-9), 1.0), max(present[zone] - seen, 0.0)
        for number in own:
            for kept in range(KEPT_TICKS if scale < 1 else 0):
                people.started[number, kept] *= scale
            people.walking[number] *= scale
            people.waiting[number] = rest * network.shares[number] / jams if jammed[number] else 0
            people.staying[number] = 0 if jams else rest * _stayers(network, number) / stays


@inlined
def _stayers(network: FlowNetwork, number: int) -> float:
    """In proportion to those who stay before they take an exit: its share times its hold."""
    ticks = 1 / max(network.exits[number].leaving, 1e-9) - 1
    return float(network.shares[number] * max(ticks, 1e-3))


@kernel
def simulate(
    network: FlowNetwork,
    people: People,
    first_tick: int,
    arrivals: Floats,
    capacities: Floats,
    closed: Ints,
    watched: Ints,
    populations: Table,
    backlogs: Table,
) -> None:
    """Run a tick for each row of the (ticks, sources) `arrivals`, in people a second.

    `capacities` is the (ticks, network.served) people a second that the queues' exits serve.
    After each tick it notes each zone's population, and the people who wait at each `watched`
    exit. Those who come to a `closed` exit turn back, and choose again.
    """
    for number in range(len(network.exits)):
        people.capacities[number] = network.capacities[number]
    for row in range(len(arrivals)):
        tick, present = first_tick + row, populations[row]
        people.entering[:] = present[:] = _NOBODY
        for column in range(len(network.served)):
            people.capacities[network.served[column]] = capacities[row, column] * TICK
        for number in closed:
            people.capacities[number] = _NOBODY
        for number in range(len(network.exits)):
            _leave(network, people, number, tick)
        for number in closed:
            _turn_back(network, people, number)
        for source in range(len(network.sources)):
            arc, passing = network.sources[source], np.float32(arrivals[row, source] * TICK)
            _pass(network, people, arc, network.heads[arc], passing)
        for number in range(len(network.exits)):
            exit_ = network.exits[number]
            people.started[number, tick % KEPT_TICKS] = came = _choosing(people, exit_)
            people.walking[number] = walking = max(people.walking[number] + came, _NOBODY)
            others = people.staying[number] + people.waiting[number]
            present[exit_.zone] += walking * exit_.present_part + others
        for column in range(len(watched)):
            backlogs[row, column] = people.waiting[watched[column]]


@inlined
def _leave(network: FlowNetwork, people: People, number: int, tick: int) -> None:
    exit_ = network.exits[number]
    due = people.started[number, (tick - exit_.ticks) % KEPT_TICKS] * (_ALL - exit_.late_part)
    due += people.started[number, (tick - exit_.ticks - 1) % KEPT_TICKS] * exit_.late_part
    people.walking[number] -= due
    ready = people.staying[number] + due
    ready = ready if ready > _TRACE else _NOBODY
    leaving = ready * exit_.leaving
    queued = people.waiting[number] + leaving
    passing = min(queued, people.capacities[number]) if tick >= exit_.opens_in else _NOBODY
    people.staying[number], people.waiting[number] = ready - leaving, queued - passing
    _pass(network, people, exit_.arc, exit_.head, passing)


@inlined
def _turn_back(network: FlowNetwork, people: People, number: int) -> None:
    zone = network.exits[number].zone
    for other in range(network.exit_starts[zone], network.exit_starts[zone + 1]):
        people.staying[other] += people.waiting[number] * network.shares[other]
    people.waiting[number] = _NOBODY


@inlined
def _pass(network: FlowNetwork, people: People, arc: int, head: int, passing: np.float32) -> None:
    people.passed[arc] = weighted = passing * network.parts[arc]
    people.entering[head] += weighted


@inlined
def _choosing(people: People, exit_: Any) -> np.float32:
    """Of those who have just entered its zone."""
    others = people.entering[exit_.zone] - _FORWARD * people.passed[exit_.arc ^ np.uint32(1)]
    return np.float32(exit_.pull * others)
