"""Venues and their levels."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Self

import strawberry

from graphql_api.live.plan import Plan
from graphql_api.live.snapshot import Snapshot
from graphql_api.schema.arguments import DoorId, Info, Links, OnLevel, PartitionId, VenueId
from graphql_api.schema.describing import about, resolved, stored
from graphql_api.schema.enums import Coordinates
from graphql_api.schema.paging import After, Connection, First
from graphql_api.schema.scalars import GeoJSON, time_if_any
from graphql_api.schema.venues.closures import Closure
from graphql_api.schema.venues.features import level_plan
from graphql_api.schema.venues.places import Door, Partition

_Search = Annotated[
    str | None,
    about("Only those that match this text, the best first. Case and accents do not matter."),
]


@strawberry.type(description="A rectangle in the venue's coordinates.")
class Bounds:
    min_x: float = stored("The left or western edge.")
    min_y: float = stored("The lower or southern edge.")
    max_x: float = stored("The right or eastern edge.")
    max_y: float = stored("The upper or northern edge.")


@strawberry.type(description="One floor of a venue.")
class Level:
    venue_plan: strawberry.Private[Plan]

    ordinal: float = stored("Its number, which may be negative or fractional.")
    name: str = stored("What people call it.")

    @classmethod
    def of(cls, plan: Plan, ordinal: float) -> Self:
        return cls(venue_plan=plan, ordinal=ordinal, name=plan.venue.level_name(ordinal))

    @resolved
    def plan(self, links: Links = False) -> GeoJSON:
        """A FeatureCollection of its partitions (Polygons), and then its doors (Points).

        Each has the properties `feature` (`partition` or `door`), `id`, `name`, `level`,
        `stepFree` and `staffOnly`. A partition adds `category`, `crowd` (`random` or `queue`)
        and `anchor` ([x, y], inside it). A door adds `from`, `to` and `oneway`.
        """
        return level_plan(self.venue_plan, self.ordinal, links=links)


@strawberry.type(description="A building: its floor plan, and the state of its data.")
class Venue:
    snapshot: strawberry.Private[Snapshot]

    @property
    def _plan(self) -> Plan:
        return self.snapshot.plan

    @resolved
    def id(self) -> strawberry.ID:
        """Unique among venues."""
        return strawberry.ID(self._plan.venue.id)

    @resolved
    def name(self) -> str:
        """What people call it. Plain text, never markup."""
        return self._plan.venue.name

    @resolved
    def timezone(self) -> str:
        """An IANA name, such as `Europe/Copenhagen`."""
        return self._plan.venue.timezone

    @resolved
    def coordinates(self) -> Coordinates:
        """What x and y mean here."""
        return Coordinates[self._plan.venue.coordinates.name]

    @resolved
    def bounds(self) -> Bounds:
        """The smallest rectangle around all levels."""
        min_x, min_y, max_x, max_y = self._plan.bounds
        return Bounds(min_x=min_x, min_y=min_y, max_x=max_x, max_y=max_y)

    @resolved
    def plan_version(self) -> strawberry.ID:
        """Opaque. It changes whenever the floor plan does."""
        return strawberry.ID(self._plan.version)

    @resolved
    def data_time(self) -> datetime | None:
        """The time of its newest report. Null where it has none."""
        return time_if_any(self.snapshot.crowd.data_time)

    @resolved
    def horizon_end(self) -> datetime | None:
        """Where its forecast ends; later populations are held. Null where it has no report."""
        crowd = self.snapshot.crowd
        return time_if_any(crowd.data_time) and time_if_any(crowd.horizon_end)

    @resolved
    def levels(self) -> list[Level]:
        """From the lowest up."""
        return [Level.of(self._plan, ordinal) for ordinal in self._plan.venue.levels]

    @resolved
    def level(self, ordinal: Annotated[float, about("The level's number.")]) -> Level | None:
        """Null where there is none with this ordinal."""
        return Level.of(self._plan, ordinal) if ordinal in self._plan.venue.levels else None

    @resolved
    def categories(self) -> list[str]:
        """The categories of its partitions, in alphabetical order."""
        return sorted({partition.category for partition in self._plan.venue.partitions})

    @resolved
    def closures(self) -> list[Closure]:
        """Past, present and future: those of the venue file, and then those added since."""
        closures = (*self._plan.venue.closures, *self.snapshot.state.closures)
        return [Closure.of(self._plan, closure) for closure in closures]

    @resolved
    def partition(self, id: PartitionId) -> Partition | None:
        """Null where there is none with this id."""
        known = id in self._plan.venue.partition_indices
        return Partition.with_id(self._plan, id) if known else None

    @resolved
    def door(self, id: DoorId) -> Door | None:
        """Null where there is none with this id."""
        return Door.with_id(self._plan, id) if id in self._plan.venue.door_indices else None

    @resolved
    def partitions(
        self,
        first: First = None,
        after: After = None,
        level: OnLevel = None,
        search: _Search = None,
        category: Annotated[str | None, about("Only those of this category, in any case.")] = None,
    ) -> Connection[Partition]:
        """Its partitions, a page at a time."""
        plan, stated = self._plan, self._plan.venue.partitions
        found: Sequence[int] = plan.places.partitions(search) if search else range(len(stated))
        chosen = [
            Partition(plan=plan, index=index)
            for index in found
            if level in (None, stated[index].level)
            and (category is None or category.casefold() == stated[index].category.casefold())
        ]
        return Connection.of(chosen, lambda node: stated[node.index].id, first, after)

    @resolved
    def doors(
        self,
        first: First = None,
        after: After = None,
        level: OnLevel = None,
        search: _Search = None,
    ) -> Connection[Door]:
        """Its doors, a page at a time."""
        plan, stated = self._plan, self._plan.venue.doors
        found: Sequence[int] = plan.places.doors(search) if search else range(len(stated))
        chosen = [
            Door(plan=plan, index=index)
            for index in found
            if level in (None, stated[index].position.level)
        ]
        return Connection.of(chosen, lambda node: stated[node.index].id, first, after)


@strawberry.type
class VenueQueries:
    @resolved
    def venues(self, info: Info) -> list[Venue]:
        """All venues, in order of id."""
        return [Venue(snapshot=snapshot) for snapshot in info.context.snapshots()]

    @resolved
    def venue(self, info: Info, id: VenueId) -> Venue | None:
        """Null where there is none with this id."""
        snapshot = info.context.snapshot_if_any(id)
        return Venue(snapshot=snapshot) if snapshot else None
