"""The line that a route's legs draw, as one list of corners."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from crowdmodel.routing.legs import Leg
from crowdmodel.venue.geometry.clearance import ClearPath
from crowdmodel.venue.plan import Point


class Track:
    """Corners are numbered. One at a door belongs to the leg that starts there."""

    def __init__(self, legs: Sequence[Leg], paths: Sequence[ClearPath]) -> None:
        self.legs = legs
        self.points: list[Point] = [point for path in paths for point in path.points[:-1]]
        self.points.append(paths[-1].points[-1])
        self.metres: list[complex] = [point for path in paths for point in path.metres[:-1]]
        self.metres.append(paths[-1].metres[-1])
        self.starts = [0, *accumulate(len(path.points) - 1 for path in paths)]
        """The first corner of each leg, and then the last corner of all."""
        self.leg_at = [leg for leg, path in enumerate(paths) for _ in path.points[1:]]
        """The leg of each corner."""
        self.leg_at.append(len(legs) - 1)
        self.along = [0.0, *accumulate(abs(b - a) for a, b in pairwise(self.metres))]
        """Metres of line before each corner."""
        self._totals = [(0.0, 0.0, 0.0)]
        for leg in legs:
            distance, duration, contact = self._totals[-1]
            self._totals.append(
                (distance + leg.distance, duration + leg.duration - leg.stay, contact + leg.contact)
            )

    def heading(self, start: int, end: int) -> complex:
        return self.metres[end] - self.metres[start]

    def legs_ending(self, after: int, until: int) -> Sequence[Leg]:
        """Those that end after one corner, up to and at another."""
        return self.legs[self.leg_at[after] : bisect_right(self.starts, until) - 1]

    def totals_at(self, corner: int) -> tuple[float, float, float]:
        """The distance, duration and contact of all that comes before a corner."""
        number = bisect_right(self.starts, corner) - 1
        distance, duration, contact = self._totals[number]
        first = self.starts[number]
        if corner == first:
            return distance, duration, contact
        leg, length = self.legs[number], self.along[self.starts[number + 1]] - self.along[first]
        part = (self.along[corner] - self.along[first]) / length if length else 0.0
        walking = leg.duration - leg.entry_wait - leg.exit_wait - leg.stay - leg.delay
        return (
            distance + part * leg.distance,
            duration + leg.entry_wait + part * walking,
            contact + part * leg.contact,
        )
