"""The passages that make up a route, and its line on each level."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from crowdmodel.geometry.interiors import Interiors
from crowdmodel.instants import SECOND, Millis
from crowdmodel.level_of_service import LevelOfService, level_of_service
from crowdmodel.plan import Point
from crowdmodel.routing.planner import Stage


@dataclass(frozen=True, slots=True)
class Leg:
    """One passage through one partition. A door of `None` is a start, a stop or an end."""

    partition: int
    entry: int | None
    exit: int | None
    start: Point
    end: Point
    enter_at: Millis
    distance: float
    duration: float
    contact: float
    population: float
    _interiors: Interiors = field(repr=False, compare=False)

    @property
    def density(self) -> float:
        return self.population / float(self._interiors.venue.areas[self.partition])

    @property
    def level_of_service(self) -> LevelOfService:
        return level_of_service(self.density)

    def points(self) -> tuple[Point, ...]:
        """The line walked. Any change of level comes at its end."""
        return self._interiors.line(self.partition, self.start, self.end)


class Line(NamedTuple):
    level: float
    points: tuple[Point, ...]


def doors_between_legs(stages: Sequence[Stage]) -> list[int | None]:
    """`None` at a stop, unless that is a door and the route goes through it."""
    doors: list[int | None] = []
    for before, stage in zip((None, *stages), stages, strict=False):
        if before:
            doors.append(None if before.end.partition == stage.start.partition else before.end.door)
        doors += [arc // 2 for arc in stage.legs["entry_arc"][1:].tolist()]
    return doors


def legs_of(stages: Sequence[Stage], depart_at: Millis, interiors: Interiors) -> Iterator[Leg]:
    doors, sides = interiors.venue.doors, pairwise([None, *doors_between_legs(stages), None])
    elapsed = 0.0
    for stage in stages:
        passed = [doors[arc // 2].position for arc in stage.legs["entry_arc"][1:].tolist()]
        ends = pairwise([stage.start.point, *passed, stage.end.point])
        for partition, *_, distance, _, duration, contact, population in stage.legs.tolist():
            enter_at = depart_at + round(elapsed * SECOND)
            figures = distance, duration, contact, population
            yield Leg(partition, *next(sides), *next(ends), enter_at, *figures, interiors)
            elapsed += duration


def lines_of(legs: Iterable[Leg]) -> list[Line]:
    """One line for each stay on a level. The next starts straight above or below its end."""
    points: list[Point] = []
    for leg in legs:
        *across, end = leg.points()
        points += [*across, Point(end.x, end.y, leg.start.level), end]
    lines = []
    for level, on_level in groupby(points, key=lambda point: point.level):
        line = tuple(point for point, _ in groupby(on_level))
        lines.append(Line(level, line if len(line) > 1 else line * 2))
    return lines
