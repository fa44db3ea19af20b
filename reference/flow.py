"""The rules of the flow model that kernels implement: the drift filter, the simulation, the blend
of candidates, and the time of a passage. What is learnt from the counts is given to them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crowdmodel.forecast.timeline import NO_COLUMN, Timeline
from crowdmodel.venue.plan import CrowdType, Partition, Point
from reference.search import Plan, Question

TICK = 10


class DriftFilter:
    """The textbook Kalman filter of a zone's people and its counters' bias."""

    def __init__(self) -> None:
        self.mean, self.covariance = np.zeros(2), np.diag([0.0, 0.04**2])

    def count(self, entered: float, left: float) -> None:
        through = (entered + left) / 2
        motion = np.array([[1.0, -through], [0.0, 1.0]])
        noise = np.diag([0.05 * (entered + left), 1e-8 * through])
        self.mean = motion @ self.mean + (entered - left, 0.0)
        self.covariance = motion @ self.covariance @ motion.T + noise

    def observe(self, people: float, variance: float) -> None:
        """A surprise counts for three standard deviations at most."""
        total = self.covariance[0, 0] + variance
        gain, limit = self.covariance[0] / total, 3 * math.sqrt(total)
        self.mean = self.mean + gain * np.clip(people - self.mean[0], -limit, limit)
        self.covariance = self.covariance - np.outer(gain, self.covariance[0])


class Exit(NamedTuple):
    """One direction of a door. A zone is None for the outside."""

    door: int
    tail: int | None
    head: int | None
    pull: float
    delay: float
    """Seconds of walking to it: a tick or more."""
    hold: float
    """The mean seconds of the stay after that."""
    capacity: float
    """People a second."""


def choices(exits: Sequence[Exit], way_in: Exit) -> dict[Exit, float]:
    """The part of those who come in by one that takes each way out."""
    pulls = {
        each: each.pull * (0.002 if each.door == way_in.door else 1)
        for each in exits
        if each.tail == way_in.head and each.tail is not None
    }
    return {each: pull / sum(pulls.values()) for each, pull in pulls.items()}


def simulate(
    zones: int, exits: Sequence[Exit], arrivals: Sequence[Mapping[Exit, float]]
) -> list[list[float]]:
    """Each zone's population after each tick, from empty, given who comes in by each entrance."""
    walking: dict[Exit, dict[int, float]] = {each: defaultdict(float) for each in exits}
    staying, waiting, populations = dict.fromkeys(exits, 0.0), dict.fromkeys(exits, 0.0), []
    for tick, arriving in enumerate(arrivals):
        passed = dict(arriving)
        for each in (each for each in exits if each.tail is not None):
            staying[each] += walking[each].pop(tick, 0.0)
            leaving = staying[each] * TICK / (TICK + each.hold)
            passed[each] = min(waiting[each] + leaving, each.capacity * TICK)
            staying[each] -= leaving
            waiting[each] += leaving - passed[each]
        for way_in, people in passed.items():
            for each, part in choices(exits, way_in).items():
                ticks, late = divmod(each.delay / TICK, 1)
                walking[each][tick + int(ticks)] += people * part * (1 - late)
                walking[each][tick + int(ticks) + 1] += people * part * late
        bound = {e: sum(walking[e].values()) + staying[e] + waiting[e] for e in exits}
        populations.append([sum(bound[e] for e in exits if e.tail == z) for z in range(zones)])
    return populations


def blend(candidates: Sequence[float], errors: Sequence[float]) -> float:
    """Of the simulated, unchanged, recent, typical and usual populations. NaN is none."""
    doubt = 0.02 + 0.03 * abs(candidates[0] - candidates[1])
    rows = zip(candidates, errors, (0.7, 1.0, 1.1, 1.2, 0.9), strict=True)
    known = [
        (each, (error + doubt * prior) ** -6) for each, error, prior in rows if not math.isnan(each)
    ]
    return sum(each * weight for each, weight in known) / sum(weight for _, weight in known)


class FlowQuestion(Question):
    """Through two hours of a forecast of the flow model."""

    def __init__(
        self, plan: Plan, timeline: Timeline, start: Point, end: Point, depart: float, speed: float
    ) -> None:
        super().__init__(plan, None, start, end, depart, speed)
        self.origin, self.ticks = timeline.origin, timeline.ticks

    def costs(
        self, partition: Partition, end: str | Point, metres: float, time: float
    ) -> tuple[float, float]:
        """The longer of the walk and the wait. Contact is left out."""
        venue, lead, unhindered = self.plan.venue, time - self.origin, metres / self.speed
        index = venue.partition_index(partition.id)
        seconds = [self._walk(partition, index, lead, unhindered)]
        if (column := self.ticks.queue_columns[index]) != NO_COLUMN:
            seconds += [_at(self.ticks.waits, column, lead), self.ticks.short_stays[column]]
        if isinstance(end, str):
            arc = 2 * venue.door_index(end) + (self.plan.doors[end].from_side != partition.id)
            if (column := self.ticks.jam_columns[arc]) != NO_COLUMN:
                walk = unhindered * self.ticks.paces[index, 0]
                seconds.append(walk + _at(self.ticks.waits, column, lead + walk))
        return max(seconds), 0.0

    def _walk(self, partition: Partition, index: int, lead: float, unhindered: float) -> float:
        (pace, crowd_pace), capacity = self.ticks.paces[index], self.plan.venue.capacities[index]
        edges = [*range(0, 300, 10), *range(300, 1200, 30), *range(1200, 7200, 60)]
        for start, end in pairwise(edges):
            if end > lead:
                load = _at(self.ticks.populations, index, (start + end) / 2) / capacity
                power = 1 if partition.crowd is CrowdType.QUEUE else 2
                slowing = (1 + math.exp(min(load, 2) ** power)) / 2
                slowing *= pace + crowd_pace * min(load, 1)
                covered = (end - max(start, lead)) / slowing
                if covered >= unhindered:
                    return max(start, lead) + unhindered * slowing - lead
                unhindered -= covered
        return math.inf


def _at(table: np.ndarray, column: int, lead: float) -> float:
    row, later = divmod(min(lead, 7200) / TICK, 1)
    return float(table[int(row), column] * (1 - later) + table[int(row) + 1, column] * later)
