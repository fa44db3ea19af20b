"""Headings and turns. A heading is a complex number, and an angle is in degrees to the left."""

import cmath
import math
from collections.abc import Sequence
from enum import Enum

SLIGHT, FULL, SHARP, AROUND = 22.5, 60.0, 130.0, 160.0
"""The angle from which a turn is of each kind."""


class Side(Enum):
    LEFT = "LEFT"
    RIGHT = "RIGHT"

    @classmethod
    def of(cls, angle: float) -> "Side":
        return cls.LEFT if angle > 0 else cls.RIGHT


class Turn(Enum):
    STRAIGHT = "STRAIGHT"
    KEEP_LEFT = "KEEP_LEFT"
    KEEP_RIGHT = "KEEP_RIGHT"
    SLIGHT_LEFT = "SLIGHT_LEFT"
    SLIGHT_RIGHT = "SLIGHT_RIGHT"
    LEFT = "LEFT"
    RIGHT = "RIGHT"
    SHARP_LEFT = "SHARP_LEFT"
    SHARP_RIGHT = "SHARP_RIGHT"
    AROUND = "AROUND"

    @classmethod
    def of(cls, angle: float) -> "Turn":
        size, left = abs(angle), angle > 0
        if size < SLIGHT:
            return cls.STRAIGHT
        if size < FULL:
            return cls.SLIGHT_LEFT if left else cls.SLIGHT_RIGHT
        if size < SHARP:
            return cls.LEFT if left else cls.RIGHT
        if size < AROUND:
            return cls.SHARP_LEFT if left else cls.SHARP_RIGHT
        return cls.AROUND


def angle_between(before: complex, after: complex) -> float:
    """0 if either has no length."""
    # Adding 0 turns a -0, whose angle is a half turn, into a 0.
    return math.degrees(cmath.phase(after * before.conjugate() + 0j))


def bearing_of(heading: complex) -> float:
    """Degrees clockwise from north, which on a plan in metres is the direction of y."""
    return -angle_between(1j, heading) % 360


def simplified(line: Sequence[complex], corners: Sequence[int], tolerance: float) -> list[int]:
    """Those `corners` of a line that its shape needs, with both ends (Douglas and Peucker)."""
    kept, pending = [corners[0]], [(0, len(corners) - 1)]
    while pending:
        first, last = pending.pop()
        start, furthest, most = line[corners[first]], None, tolerance
        chord = line[corners[last]] - start
        length = abs(chord)
        to_axis = chord.conjugate() / length if length else 1
        for number in range(first + 1, last):
            point = (line[corners[number]] - start) * to_axis
            along = point.real
            off = abs(point if along < 0 else point - length if along > length else point.imag)
            if off > most:
                furthest, most = number, off
        if furthest is None:
            kept.append(corners[last])
        else:
            pending += [(furthest, last), (first, furthest)]
    return kept
