"""Copies of one floor, joined by stairways."""

from collections import Counter
from collections.abc import Iterator
from random import Random

import shapely

from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, CrowdType, Door, Partition, Point
from loaders.generated.synthetic.floor import STAIRWAY_LENGTH, Box, openings, stairways

_QUEUES_A_FLOOR = 14
_MOST_UNIT_INTERVALS = 5


def synthetic_venue(floors: int = 5, *, unit_interval: int = 10, seed: int = 0) -> Venue:
    """Each counter reports every 1 to 5 times `unit_interval` seconds, the paper's TI.

    With one seed, a taller venue has the same lower floors.
    """
    plan = _FloorPlan(unit_interval, Random(seed))
    parts = [part for level in range(floors) for part in plan.parts(level)]
    return Venue(
        id="synthetic",
        name="Synthetic venue",
        partitions=tuple(part for part in parts if isinstance(part, Partition)),
        doors=tuple(part for part in parts if isinstance(part, Door)),
        coordinates=Coordinates.LOCAL,
        max_density=1.0,
    )


class _FloorPlan:
    def __init__(self, unit_interval: int, random: Random) -> None:
        self._unit_interval, self._random = unit_interval, random
        self._doors = [(each.first, each.second, each.position) for each in openings()]
        door_counts = Counter(box for *sides, _ in self._doors for box in sides)
        self._outlines = {box: shapely.box(*box.bounds) for box in door_counts}
        self._may_queue = [box for box, doors in door_counts.items() if doors == 2]

    def parts(self, level: int) -> Iterator[Partition | Door]:
        """A floor, and the stairways that come up to it."""
        queues = set(self._random.sample(self._may_queue, _QUEUES_A_FLOOR))
        for box, outline in self._outlines.items():
            crowd = CrowdType.QUEUE if box in queues else CrowdType.RANDOM
            yield Partition(
                id=_id(box, level), level=level, outline=outline, category=box.category, crowd=crowd
            )
        for number, (first, second, position) in enumerate(self._doors):
            sides = _id(first, level), _id(second, level)
            yield self._door(f"{level}-door{number}", *sides, Point(*position, level))
        if level:
            yield from self._stairways(level - 1)

    def _stairways(self, lower: int) -> Iterator[Partition | Door]:
        for opening in stairways():
            staircase, stairway = opening.first, opening.second
            id_ = _id(stairway, lower)
            yield Partition(
                id=id_,
                level=lower,
                outline=shapely.box(*stairway.bounds),
                category=stairway.category,
                length_per_level=STAIRWAY_LENGTH,
            )
            for end, level in (("foot", lower), ("head", lower + 1)):
                position = Point(*opening.position, level)
                yield self._door(f"{id_}-{end}", _id(staircase, level), id_, position)

    def _door(self, id_: str, from_side: str, to_side: str, position: Point) -> Door:
        interval = self._unit_interval * self._random.randint(1, _MOST_UNIT_INTERVALS)
        return Door(
            id=id_,
            position=position,
            from_side=from_side,
            to_side=to_side,
            report_interval=interval,
        )


def _id(box: Box, level: int) -> str:
    return f"{level}-{box.name}"
