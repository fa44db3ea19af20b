"""Asks a model, and a blind guess, the questions of a world, and measures their errors."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from benchmarks.truth.world import World
from crowdmodel import Crowd, DoorId, Model, Preferences, Route, Router, Tally, Trip, Walker
from crowdmodel.arrays import Floats
from crowdmodel.instants import SECOND

Figures = dict[str, float]

_JAMMED = 1.5
"""A way is jammed while those on it take this many times as long as distance / speed."""


class _Means:
    """Running means by name."""

    def __init__(self) -> None:
        self._values: dict[str, list[float]] = defaultdict(list)

    def add(self, name: str, values: Floats) -> None:
        self._values[name] += np.ravel(values).tolist()

    def figures(self) -> Figures:
        return {name: float(np.mean(values)) for name, values in self._values.items() if values}


class Examiner:
    """Holds a world's truth. A model is shown only the reports up to each time asked."""

    def __init__(self, world: World) -> None:
        self.world = world
        times = np.array(world.asked_at)
        self.truth = {ahead: world.populations(times + ahead) for ahead in world.seconds_ahead}
        self.free_seconds = {way: self._metres(way) / Walker().speed for way in world.ways}

    def blind_guess(self) -> Figures:
        """Now: nobody is there. Ahead: the true present stays. Trips: distance / speed."""
        means, shortest = _Means(), min(self.world.rivals, key=self.free_seconds.get, default="")
        for ahead, truth in self.truth.items():
            means.add(people(ahead), abs(truth - (self.truth[0] if ahead else 0)))
        for time in self.world.asked_at:
            for way, durations, name in self._trips(time):
                means.add(name, abs(durations - self.free_seconds[way]))
            means.add("seconds lost by the choice", self._lost(time, shortest))
        return means.figures()

    def model(self, model: Model) -> Figures:
        world, means = self.world, _Means()
        venue = replace(world.venue, model=model)
        tally, router = Tally.empty(venue), Router(venue)
        for number, time in enumerate(world.asked_at):
            tally = tally.advanced(world.flows.between(tally.time, time * SECOND))
            crowd = Crowd(tally, events=world.events)
            for ahead, truth in self.truth.items():
                at = (time + ahead) * SECOND
                means.add(people(ahead), abs(crowd.populations(at) - truth[number]))
                if ahead == world.intervals_ahead:
                    _add_interval(means, "people", crowd.count_interval(at), truth[number])
            for way, durations, name in self._trips(time):
                route = self._route(router, crowd, time, way, only=True)
                means.add(name, abs(durations - route.duration))
                _add_interval(means, "trips", route.duration_interval(), durations)
            if world.rivals:
                route = self._route(router, crowd, time, world.rivals[0], only=False)
                taken = {venue.door_ids[door] for door in route.doors}
                chosen = max(world.rivals, key=lambda way: len(taken & {*world.ways[way]}))
                means.add("seconds lost by the choice", self._lost(time, chosen))
        return means.figures()

    def _durations(self, way: str, time: int) -> Floats:
        """Of those who set out in the report interval after `time`."""
        starts, durations = self.world.trips[way].T
        return durations[slice(*starts.searchsorted((time, time + self.world.report_interval)))]

    def _trips(self, time: int) -> Iterator[tuple[str, Floats, str]]:
        """Each way that somebody took, their durations, and the figure that they count in."""
        for way, free in self.free_seconds.items():
            if len(durations := self._durations(way, time)):
                state = "jammed" if durations.mean() > _JAMMED * free else "free"
                yield way, durations, f"seconds, {state} trips"

    def _lost(self, time: int, chosen: str) -> Floats:
        """For each who set out, how much longer the chosen rival took than the best one."""
        taken = {way: self._durations(way, time) for way in self.world.rivals}
        if not taken or not all(map(len, taken.values())):
            return np.empty(0)
        loss = taken[chosen].mean() - min(durations.mean() for durations in taken.values())
        return np.full(sum(map(len, taken.values())), loss)

    def _route(self, router: Router, crowd: Crowd, time: int, way: str, *, only: bool) -> Route:
        """Between the way's ends, and if `only`, through no other partitions than its own."""
        doors = self.world.ways[way]
        avoided = set(router.venue.partition_ids) - self._partitions(way) if only else ()
        preferences = Preferences(avoid_partitions=frozenset(avoided))
        trip = Trip(DoorId(doors[0]), DoorId(doors[-1]), preferences=preferences)
        route = router.route(crowd, trip, time * SECOND + self.world.report_interval * SECOND // 2)
        assert isinstance(route, Route), route
        return route

    def _partitions(self, way: str) -> set[str | None]:
        plan = self.world.plan
        doors = (plan.doors[plan.door_index(id_)] for id_ in self.world.ways[way])
        sides = [{door.from_side, door.to_side} for door in doors]
        return {side for before, after in pairwise(sides) for side in before & after}

    def _metres(self, way: str) -> float:
        plan = self.world.plan
        points = (plan.door_points[plan.door_index(id_)] for id_ in self.world.ways[way])
        return sum(math.dist(*leg) for leg in pairwise(points))


def people(ahead: int) -> str:
    """The name of the figure of populations so many seconds ahead."""
    if not ahead:
        return "people now"
    return f"people in {ahead // 60} min" if ahead >= 60 else f"people in {ahead} s"


def _add_interval(means: _Means, what: str, interval: tuple[Floats, Floats], truth: Floats) -> None:
    low, high = interval
    means.add(f"{what} in the 90% interval, %", 100 * ((low <= truth) & (truth <= high)))
    means.add(f"{what}: the interval's width", np.broadcast_to(high - low, truth.shape))
