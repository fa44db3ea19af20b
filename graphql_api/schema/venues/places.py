"""Partitions and doors."""

from __future__ import annotations

import strawberry

from crowdmodel.venue import OUTSIDE
from crowdmodel.venue import plan as model
from graphql_api.live.plan import Plan
from graphql_api.schema.describing import resolved, stored
from graphql_api.schema.enums import CrowdType
from graphql_api.schema.scalars import GeoJSON
from graphql_api.schema.venues.features import polygon

_X = "Metres, or degrees of longitude in a WGS84 venue."
_Y = "Metres, or degrees of latitude in a WGS84 venue."
_LEVEL = "The level's ordinal, which may be negative or fractional."


@strawberry.type(description="A position in the venue's coordinates.")
class Point:
    x: float = stored(_X)
    y: float = stored(_Y)
    level: float = stored(_LEVEL)

    @staticmethod
    def of(point: model.Point) -> Point:
        return Point(x=point.x, y=point.y, level=point.level)


@strawberry.input(description="A position in the venue's coordinates.")
class PointInput:
    x: float = stored(_X)
    y: float = stored(_Y)
    level: float = stored(_LEVEL)


@strawberry.type
class _Place:
    plan: strawberry.Private[Plan]
    index: strawberry.Private[int]

    @property
    def _stated(self) -> model.Partition | model.Door:
        raise NotImplementedError

    @resolved
    def id(self) -> strawberry.ID:
        """Unique in the venue, among those of its kind."""
        return strawberry.ID(self._stated.id)

    @resolved
    def name(self) -> str | None:
        """What people call it. Plain text, never markup."""
        return self._stated.name

    @resolved
    def staff_only(self) -> bool:
        """Whether only staff may use it."""
        return self._stated.staff_only

    @resolved
    def opening_hours(self) -> str | None:
        """Local hours such as `Mo-Fr 08:00-18:00`. Null where it is always open."""
        return hours.text if (hours := self._stated.opening_hours) else None


@strawberry.type(description="A room, corridor, stair, lift or queue.")
class Partition(_Place):
    @staticmethod
    def with_id(plan: Plan, id_: str) -> Partition:
        return Partition(plan=plan, index=plan.venue.partition_index(id_))

    @property
    def _stated(self) -> model.Partition:
        return self.plan.venue.partitions[self.index]

    @resolved
    def category(self) -> str:
        """`room`, `corridor`, `stairs`, `escalator`, `elevator`, `ramp`, or any other word."""
        return self._stated.category

    @resolved
    def level(self) -> float:
        """The ordinal of its own level. Stairs and lifts have doors on others too."""
        return self._stated.level

    @resolved
    def crowd(self) -> CrowdType:
        """How the people in it move."""
        return CrowdType[self._stated.crowd.name]

    @resolved
    def area(self) -> float:
        """Square metres."""
        return float(self.plan.venue.areas[self.index])

    @resolved
    def capacity(self) -> float:
        """People that it holds when full."""
        return float(self.plan.venue.capacities[self.index])

    @resolved
    def step_free(self) -> bool:
        """Whether a step-free walker may use it."""
        return not self._stated.has_steps

    @resolved
    def geometry(self) -> GeoJSON | None:
        """Its outline, a Polygon."""
        return polygon(self._stated)

    @resolved
    def anchor(self) -> Point:
        """A point inside it: where a route to it ends, and a good place for a label."""
        return Point.of(self.plan.router.anchor(self.index))

    @resolved
    def doors(self) -> list[Door]:
        """The doors into and out of it."""
        doors = self.plan.venue.partition_doors[self.index]
        return [Door(plan=self.plan, index=door) for door in doors]


@strawberry.type(description="Joins two partitions, or one partition and the outside.")
class Door(_Place):
    @staticmethod
    def with_id(plan: Plan, id_: str) -> Door:
        return Door(plan=plan, index=plan.venue.door_index(id_))

    @property
    def _stated(self) -> model.Door:
        return self.plan.venue.doors[self.index]

    @resolved
    def position(self) -> Point:
        """Where it is."""
        return Point.of(self._stated.position)

    @resolved
    def from_(self) -> Partition | None:
        """The side that forward flows leave. Null is the outside."""
        return self._side(0)

    @resolved
    def to(self) -> Partition | None:
        """The side that forward flows enter. Null is the outside."""
        return self._side(1)

    @resolved
    def oneway(self) -> bool:
        """Whether it is passable only from `from` to `to`."""
        return self._stated.oneway

    @resolved
    def step_free(self) -> bool:
        """Whether a step-free walker may use it."""
        return self._stated.step_free

    @resolved
    def report_interval(self) -> float | None:
        """Seconds between its counter's reports, where the venue states it."""
        return self._stated.report_interval

    def _side(self, side: int) -> Partition | None:
        index = int(self.plan.venue.door_sides[self.index, side])
        return None if index == OUTSIDE else Partition(plan=self.plan, index=index)
