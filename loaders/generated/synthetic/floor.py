"""One floor of 1368 m × 1368 m, with the paper's 141 partitions and 216 doors.

Four corridors each way (16 crossings and 24 stretches) frame nine blocks. The eight outer blocks
hold 12 rooms each. The middle one holds a hall and four staircases.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

_SIDE = 1368.0
_CORRIDOR = 9.0
_PITCH = (_SIDE - _CORRIDOR) / 3
_BLOCK = _PITCH - _CORRIDOR
_ROOMS_A_ROW = 6
_ROOM_WIDTH, _ROOM_DEPTH = _BLOCK / _ROOMS_A_ROW, _BLOCK / 2
_STAIRCASE = 20.0
STAIRWAY_LENGTH = 20.0


class Box(NamedTuple):
    name: str
    category: str
    west: float
    south: float
    width: float
    depth: float

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.west, self.south, self.west + self.width, self.south + self.depth


class Doorway(NamedTuple):
    first: Box
    second: Box
    along: float = 0.5
    """Where it is on the wall that the two share, from 0 to 1."""

    @property
    def position(self) -> tuple[float, float]:
        pairs = list(zip(self.first.bounds, self.second.bounds, strict=True))
        (west, south), (east, north) = map(max, pairs[:2]), map(min, pairs[2:])
        return west + self.along * (east - west), south + self.along * (north - south)


def openings() -> Iterator[Doorway]:
    """Every door of the floor. Each partition is a side of some."""
    for line, stretch in product(range(4), range(3)):
        for end in (stretch, stretch + 1):
            yield Doorway(_crossing(end, line), _street(stretch, line))
            yield Doorway(_crossing(line, end), _avenue(line, stretch))
    for column, row in product(range(3), repeat=2):
        yield from _middle_block() if column == row == 1 else _block_of_rooms(column, row)


def stairways() -> Iterator[Doorway]:
    """Each staircase, and beside it the stairway that leads to the same one a floor up."""
    for east, north in product((0, 1), repeat=2):
        staircase = _staircase(east, north)
        south = staircase.south + (-STAIRWAY_LENGTH if north else _STAIRCASE)
        name = f"stairway{east}{north}"
        stairway = Box(name, "stairs", staircase.west, south, _STAIRCASE, STAIRWAY_LENGTH)
        yield Doorway(staircase, stairway)


def _block_of_rooms(column: int, row: int) -> Iterator[Doorway]:
    """Two rows, back to back. Each room opens onto its corridor and into the room behind it."""

    def room(place: int, north: int) -> Box:
        west = _block_edge(column) + place * _ROOM_WIDTH
        south = _block_edge(row) + north * _ROOM_DEPTH
        name = f"room{column}{row}{north}{place}"
        return Box(name, "room", west, south, _ROOM_WIDTH, _ROOM_DEPTH)

    for place in range(_ROOMS_A_ROW):
        yield Doorway(_street(column, row), room(place, 0))
        yield Doorway(_street(column, row + 1), room(place, 1))
        yield Doorway(room(place, 0), room(place, 1))
    yield Doorway(room(1, 0), room(2, 0))
    yield Doorway(room(3, 1), room(4, 1))


def _middle_block() -> Iterator[Doorway]:
    edge = _block_edge(1)
    hall = Box("hall", "room", edge + _STAIRCASE, edge, _BLOCK - 2 * _STAIRCASE, _BLOCK)
    for east, north in product((0, 1), repeat=2):
        yield Doorway(_street(1, 1 + north), hall, along=0.75 if east else 0.25)
        yield Doorway(_street(1, 1 + north), _staircase(east, north))


def _staircase(east: int, north: int) -> Box:
    west, south = (_block_edge(1) + far * (_BLOCK - _STAIRCASE) for far in (east, north))
    return Box(f"staircase{east}{north}", "landing", west, south, _STAIRCASE, _STAIRCASE)


def _crossing(column: int, row: int) -> Box:
    name = f"crossing{column}{row}"
    return Box(name, "corridor", column * _PITCH, row * _PITCH, _CORRIDOR, _CORRIDOR)


def _street(column: int, row: int) -> Box:
    """A stretch of corridor from west to east."""
    name = f"street{column}{row}"
    return Box(name, "corridor", _block_edge(column), row * _PITCH, _BLOCK, _CORRIDOR)


def _avenue(column: int, row: int) -> Box:
    """A stretch of corridor from south to north."""
    name = f"avenue{column}{row}"
    return Box(name, "corridor", column * _PITCH, _block_edge(row), _CORRIDOR, _BLOCK)


def _block_edge(index: int) -> float:
    return index * _PITCH + _CORRIDOR
