"""The passages that make up a route, and its line on each level."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from crowdmodel.instants import SECOND, Millis
from crowdmodel.level_of_service import LevelOfService, level_of_service
from crowdmodel.routing.ways import Stage
from crowdmodel.venue.geometry.interiors import Interiors
from crowdmodel.venue.plan import Point


@dataclass(slots=True)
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
    delay: float
    """The seconds of `duration` that a queue or a jam adds, at its end."""
    share: float
    """How much of the partition's passage it covers, from 0 to 1: less for part of a queue."""
    entry_wait: float
    exit_wait: float
    """Seconds at its first and last door, waiting for them to open."""
    stay: float
    """Seconds at the stop where it ends. This and the two waits are part of `duration`."""
    _interiors: Interiors = field(repr=False, compare=False)

    @property
    def density(self) -> float:
        return self.population / float(self._interiors.venue.areas[self.partition])

    @property
    def level_of_service(self) -> LevelOfService:
        return level_of_service(self.density)

    def points(self) -> tuple[Point, ...]:
        """The shortest line, which `distance` measures. Any change of level comes at its end."""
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
    doors = [None, *doors_between_legs(stages), None]
    number, elapsed = 0, 0.0
    for stage in stages:
        rows, start = stage.legs.tolist(), stage.start.point
        ends = stage.crossings or [interiors.venue.doors[row[1] // 2].position for row in rows[1:]]
        for row, end in zip(rows, [*ends, stage.end.point], strict=True):
            delay, distance, _, share, duration, contact, population, before, after = row[-9:]
            stay = stage.stay if row is rows[-1] else 0.0
            duration += stay
            yield Leg(
                row[0],
                doors[number],
                doors[number + 1],
                start,
                end,
                depart_at + round(elapsed * SECOND),
                distance,
                duration,
                contact,
                population,
                delay,
                share,
                before,
                after,
                stay,
                interiors,
            )
            number, elapsed, start = number + 1, elapsed + duration, end


def lines_through(points: Iterable[Point]) -> list[Line]:
    """One line for each stay on a level. The next starts straight above or below its end."""
    stays: list[list[Point]] = []
    for point in points:
        if not stays:
            stays.append([point])
            continue
        last = stays[-1][-1]
        if last.x != point.x or last.y != point.y:
            same = last.level == point.level
            stays[-1].append(point if same else Point(point.x, point.y, last.level))
        if last.level != point.level:
            stays.append([point])
    return [Line(line[0].level, tuple(line if len(line) > 1 else line * 2)) for line in stays]
