"""The closed doors that stand in a trip's way."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.routing.search.graph import NOWHERE
from crowdmodel.routing.ways import Way
from crowdmodel.venue.closed_intervals import ClosedIntervals

_MOST_WAYS = 64


class Obstacle(NamedTuple):
    """An arc that is closed when a way reaches it. Times are seconds since the epoch."""

    way: Way
    passing: int
    """Its place among the way's `passings`."""
    arc: int
    row: int
    """Of its span among the closed intervals."""
    reached: float
    closed_from: float
    opens: float
    waited_at: "Obstacle | None"
    """The first closed door before it, if the walker waits for one."""

    @property
    def to_beat(self) -> "Obstacle":
        """The door to pass before it closes. After a wait, leaving earlier only makes it longer."""
        return self.waited_at or self

    @property
    def too_late_by(self) -> float:
        return self.to_beat.reached - self.to_beat.closed_from

    @property
    def too_early_by(self) -> float:
        return self.opens - self.reached


def least_obstacle(
    way_despite: Callable[[ClosedIntervals], Way | None],
    closed: ClosedIntervals,
    depart: float,
    size: Callable[[Obstacle], float],
) -> Obstacle | None:
    """Each way has a worst obstacle, by `size`. This is the least of those.

    It starts with everything open, and closes the worst obstacle of each way found, until the
    best way meets none or there is no way left.
    """
    heeded = np.zeros_like(closed.spans)
    worst: list[Obstacle] = []
    while len(heeded) and len(worst) < _MOST_WAYS:
        way = way_despite(closed._replace(spans=heeded))
        met = _obstacles(way, closed, heeded, depart) if way else ()
        if (obstacle := max(met, key=size, default=None)) is None:
            break
        heeded[obstacle.row] = closed.spans[obstacle.row]
        worst.append(obstacle)
    return min(worst, key=size, default=None)


def passings(way: Way, depart: float) -> Iterator[tuple[int, float]]:
    """Each arc that a way passes, and when it gets there."""
    time = depart
    for stage in way.stages:
        if (first := int(stage.legs["entry_arc"][0])) != NOWHERE:
            yield first, time
        for arc, duration, wait in stage.legs[["exit_arc", "duration", "exit_wait"]].tolist():
            time += duration
            if arc != NOWHERE:
                yield arc, time - wait
        time += stage.stay


def _obstacles(
    way: Way, closed: ClosedIntervals, heeded: Floats, depart: float
) -> Iterator[Obstacle]:
    """Those not yet heeded, each where the way first meets it. At the others, the way waits."""
    first_wait: Obstacle | None = None
    met: set[int] = set()
    for number, (arc, time) in enumerate(passings(way, depart)):
        waited_at = first_wait
        for row in range(closed.starts[arc], closed.starts[arc + 1]):
            start, end = closed.spans[row].tolist()
            if start <= time < end and row not in met:
                met.add(row)
                obstacle = Obstacle(way, number, arc, row, time, start, end, waited_at)
                if heeded[row].any():
                    first_wait = first_wait or obstacle
                else:
                    yield obstacle
