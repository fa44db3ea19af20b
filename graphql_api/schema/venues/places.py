"""Partitions, doors and points of interest."""

from __future__ import annotations

from urllib.parse import quote

import numpy as np
import strawberry

from crowdmodel.venue import OUTSIDE
from crowdmodel.venue import plan as model
from crowdmodel.venue.geometry import locating
from crowdmodel.venue.languages import check_language
from graphql_api.live.plan import Plan
from graphql_api.schema.arguments import Language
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

    def to_model(self) -> model.Point:
        return model.Point(self.x, self.y, self.level)


@strawberry.type(description="A text in one language.")
class Translation:
    language: str = stored("A BCP 47 tag, such as `de`.")
    text: str = stored("Plain text, never markup.")


@strawberry.type(description="One of the venue's own facts about a place, such as a phone number.")
class Property:
    name: str = stored("What the venue calls it.")
    value: str = stored("Plain text, never markup. Check an address before you link to it.")


@strawberry.type
class _Feature:
    plan: strawberry.Private[Plan]
    index: strawberry.Private[int]

    @property
    def _stated(self) -> model.Partition | model.Door | model.PointOfInterest:
        raise NotImplementedError

    @resolved
    def id(self) -> strawberry.ID:
        """Unique in the venue, among those of its kind."""
        return strawberry.ID(self._stated.id)

    @resolved
    def key(self) -> strawberry.ID:
        """Opaque, and unique across venues and kinds: for a client's cache."""
        venue = quote(self.plan.venue.id, safe="")
        return strawberry.ID(f"{venue}/{type(self).__name__}/{self._stated.id}")

    @resolved
    def name(self, language: Language = None) -> str | None:
        """What people call it. Plain text, never markup."""
        check_language(language)
        return self._stated.name_in(language)

    @resolved
    def names(self) -> list[Translation]:
        """Its name in each language that the venue has."""
        return [Translation(language=tag, text=text) for tag, text in self._stated.names.items()]

    @resolved
    def other_names(self) -> list[str]:
        """Short, former or informal names. Plain text, never markup."""
        return list(self._stated.other_names)

    @resolved
    def ref(self) -> str | None:
        """The number or code on its sign, such as `B12`. Plain text, never markup."""
        return self._stated.ref

    @resolved
    def keywords(self) -> list[str]:
        """Words by which a search also finds it. Plain text, never markup."""
        return list(self._stated.keywords)

    @resolved
    def properties(self) -> list[Property]:
        """The venue's own facts about it."""
        return [Property(name=name, value=text) for name, text in self._stated.properties.items()]

    @resolved
    def staff_only(self) -> bool:
        """Whether only staff may use it."""
        return self._stated.staff_only


@strawberry.type
class _Place(_Feature):
    @property
    def _stated(self) -> model.Partition | model.Door:
        raise NotImplementedError

    @resolved
    def opening_hours(self) -> str | None:
        """Local hours such as `Mo-Fr 08:00-18:00`. Null where it is always open."""
        return hours.text if (hours := self._stated.opening_hours) else None


@strawberry.type(description="A room, corridor, stair, lift or queue.")
class Partition(_Place):
    @staticmethod
    def with_id(plan: Plan, id_: str) -> Partition:
        return Partition(plan=plan, index=plan.visible.partition_index(id_))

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
    def pass_through(self) -> bool:
        """False where a route crosses it only if there is no reasonable other way."""
        return self._stated.allows_passing_through

    @resolved
    def longest_stay(self) -> float | None:
        """Seconds that anybody stays at most, where the venue states it."""
        return self._stated.longest_stay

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
        return [Door(plan=self.plan, index=door) for door in doors if self.plan.visible.doors[door]]

    @resolved
    def points_of_interest(self) -> list[PointOfInterest]:
        """Those in it."""
        inside = np.flatnonzero((self.plan.places.hosts == self.index) & self.plan.visible_points)
        return [PointOfInterest(plan=self.plan, index=index) for index in inside.tolist()]


@strawberry.type(description="Joins two partitions, or one partition and the outside.")
class Door(_Place):
    @staticmethod
    def with_id(plan: Plan, id_: str) -> Door:
        return Door(plan=plan, index=plan.visible.door_index(id_))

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

    @resolved
    def width(self) -> float | None:
        """Metres, where the venue states it."""
        return self._stated.width

    @resolved
    def service_rate(self) -> float | None:
        """People a second that it can pass, where the venue states it."""
        return self._stated.service_rate

    @resolved
    def sign(self) -> str | None:
        """The sign that leads through it from `from` to `to`. Plain text, never markup."""
        return self._stated.sign

    @resolved
    def reverse_sign(self) -> str | None:
        """The same for the other way."""
        return self._stated.reverse_sign

    def _side(self, side: int) -> Partition | None:
        index = int(self.plan.venue.door_sides[self.index, side])
        return None if index == OUTSIDE else Partition(plan=self.plan, index=index)


@strawberry.type(description="Something to find that has no floor of its own, such as a desk.")
class PointOfInterest(_Feature):
    @property
    def _stated(self) -> model.PointOfInterest:
        return self.plan.venue.points_of_interest[self.index]

    @resolved
    def category(self) -> str:
        """`atm`, `information`, `defibrillator`, or any other word."""
        return self._stated.category

    @resolved
    def position(self) -> Point:
        """Where it is."""
        return Point.of(self._stated.position)

    @resolved
    def partition(self) -> Partition | None:
        """Where one stands at it. Null if no floor is within 3 m, and then no route leads there."""
        index = int(self.plan.places.hosts[self.index])
        return None if index < 0 else Partition(plan=self.plan, index=index)


@strawberry.type(description="A position that was asked about, and where on the floor it was put.")
class Snap:
    asked: Point = stored("As it was given.")
    point: Point = stored("On the floor.")
    distance: float = stored("Metres between the two.")
    partition: Partition = stored("The one in which `point` lies.")

    @staticmethod
    def of(plan: Plan, snap: locating.Snap) -> Snap:
        return Snap(
            asked=Point.of(snap.asked),
            point=Point.of(snap.point),
            distance=snap.distance,
            partition=Partition(plan=plan, index=snap.partition),
        )
