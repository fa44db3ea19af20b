"""Venues and their levels."""

from contextlib import suppress
from datetime import datetime
from itertools import compress
from typing import Annotated, Any

import strawberry

from crowdmodel import routing
from crowdmodel.arrays import Ints
from crowdmodel.errors import NotFoundError
from crowdmodel.venue.languages import check_language, translated
from graphql_api.live.places import PlaceKind
from graphql_api.live.plan import Plan
from graphql_api.live.snapshot import Snapshot
from graphql_api.schema.arguments import (
    DoorId,
    Info,
    Language,
    Links,
    OnLevel,
    PartitionId,
    SnapWithin,
    VenueId,
)
from graphql_api.schema.describing import about, resolved, stored
from graphql_api.schema.enums import Coordinates, Model
from graphql_api.schema.paging import After, Connection, First, page_size
from graphql_api.schema.scalars import GeoJSON, time_if_any
from graphql_api.schema.venues.closures import Closure
from graphql_api.schema.venues.features import level_plan
from graphql_api.schema.venues.places import Door, Partition, PointInput, PointOfInterest, Snap

_FORGIVING = "Case, accents, the order of words and a typing mistake do not matter."
_Search = Annotated[
    str | None, about(f"Only those that match this text, the best first. {_FORGIVING}")
]
_Category = Annotated[str | None, about("Only those of this category, in any case.")]

Place = Annotated[
    Partition | PointOfInterest | Door,
    strawberry.union("Place", description="Anything that a search finds."),
]
_TYPES: dict[PlaceKind, type[Partition | PointOfInterest | Door]] = {
    PlaceKind.PARTITION: Partition,
    PlaceKind.POINT_OF_INTEREST: PointOfInterest,
    PlaceKind.DOOR: Door,
}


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

    @resolved
    def name(self, language: Language = None) -> str:
        """What people call it."""
        check_language(language)
        return routing.level_name(self.venue_plan.venue, self.ordinal, language)

    @resolved
    def plan(
        self,
        links: Links = False,
        points_of_interest: Annotated[bool, about("Add those, after the doors.")] = False,
        language: Language = None,
    ) -> GeoJSON:
        """A FeatureCollection of its partitions (Polygons), and then its doors (Points).

        Each has the properties `feature` (`partition` or `door`), `id`, `name`, `level`,
        `stepFree` and `staffOnly`. A partition adds `category`, `crowd` (`random` or `queue`)
        and `anchor` ([x, y], inside it). A door adds `from`, `to` and `oneway`. A point of
        interest has `feature` (`poi`), `id`, `name`, `level`, `staffOnly` and `category`.
        """
        return level_plan(
            self.venue_plan, self.ordinal, links=links, points=points_of_interest, language=language
        )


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
    def name(self, language: Language = None) -> str:
        """What people call it. Plain text, never markup."""
        check_language(language)
        return translated(self._plan.venue.names, language) or self._plan.venue.name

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
        return [
            Level(venue_plan=self._plan, ordinal=ordinal) for ordinal in self._plan.venue.levels
        ]

    @resolved
    def level(self, ordinal: Annotated[float, about("The level's number.")]) -> Level | None:
        """Null where there is none with this ordinal."""
        return (
            Level(venue_plan=self._plan, ordinal=ordinal)
            if ordinal in self._plan.venue.levels
            else None
        )

    @resolved
    def model(self) -> Model:
        """How its populations, forecasts and passage times are derived."""
        return Model[self._plan.venue.model.name]

    @resolved
    def languages(self) -> list[str]:
        """The BCP 47 tags of those in which directions can be given."""
        return list(routing.languages())

    @resolved
    def categories(self) -> list[str]:
        """The categories of its partitions, in alphabetical order."""
        shown = compress(self._plan.venue.partitions, self._plan.visible.partitions)
        return sorted({partition.category for partition in shown})

    @resolved
    def point_of_interest_categories(self) -> list[str]:
        """The categories of its points of interest, in alphabetical order."""
        shown = compress(self._plan.venue.points_of_interest, self._plan.visible_points)
        return sorted({point.category for point in shown})

    @resolved
    def closures(self) -> list[Closure]:
        """Past, present and future: those of the venue file, and then those added since."""
        plan, added = self._plan, self.snapshot.state.closures
        closures = (
            each for each in (*plan.venue.closures, *added) if Closure.is_visible(plan, each)
        )
        return [Closure.of(plan, closure) for closure in closures]

    @resolved
    def partition(self, id: PartitionId) -> Partition | None:
        """Null where there is none with this id."""
        with suppress(NotFoundError):
            return Partition.with_id(self._plan, id)
        return None

    @resolved
    def door(self, id: DoorId) -> Door | None:
        """Null where there is none with this id."""
        with suppress(NotFoundError):
            return Door.with_id(self._plan, id)
        return None

    @resolved
    def point_of_interest(
        self, id: Annotated[strawberry.ID, about("The point of interest's id.")]
    ) -> PointOfInterest | None:
        """Null where there is none with this id."""
        with suppress(NotFoundError):
            return PointOfInterest(plan=self._plan, index=self._plan.point_of_interest_index(id))
        return None

    @resolved
    def locate(
        self, point: Annotated[PointInput, about("A position.")], snap: SnapWithin = 0
    ) -> Snap | None:
        """The partition in which a route from this point would start. Null where there is none."""
        asked = routing.Preferences(snap=snap, hide_staff_places=self._plan.hides_staff_places)
        found = self._plan.router.snap(point.to_model(), asked)
        return found and Snap.of(self._plan, found)

    @resolved
    def search(
        self,
        text: Annotated[str, about(f"What someone has typed. {_FORGIVING}")],
        first: Annotated[int, about("The most places wanted.")] = 20,
        level: OnLevel = None,
    ) -> list[Place]:
        """The partitions, points of interest and doors that match a text, the best first."""
        found = self._find(list(PlaceKind), text, level)
        return [self._place(number) for number in found[: page_size(first)].tolist()]

    @resolved
    def partitions(
        self,
        first: First = None,
        after: After = None,
        level: OnLevel = None,
        search: _Search = None,
        category: _Category = None,
    ) -> Connection[Partition]:
        """Its partitions, a page at a time. A search also finds one by its points of interest."""
        kinds = [PlaceKind.PARTITION, PlaceKind.POINT_OF_INTEREST]
        found = self._find(
            kinds if search and category is None else kinds[:1], search, level, category
        )
        return self._page(self._plan.places.partitions_holding(found), first, after)

    @resolved
    def doors(
        self,
        first: First = None,
        after: After = None,
        level: OnLevel = None,
        search: _Search = None,
    ) -> Connection[Door]:
        """Its doors, a page at a time."""
        return self._page(self._find([PlaceKind.DOOR], search, level), first, after)

    @resolved
    def points_of_interest(
        self,
        first: First = None,
        after: After = None,
        level: OnLevel = None,
        search: _Search = None,
        category: _Category = None,
    ) -> Connection[PointOfInterest]:
        """Its points of interest, a page at a time."""
        return self._page(
            self._find([PlaceKind.POINT_OF_INTEREST], search, level, category), first, after
        )

    def _find(
        self,
        kinds: list[PlaceKind],
        text: str | None,
        level: float | None,
        category: str | None = None,
    ) -> Ints:
        plan, staff = self._plan, not self._plan.hides_staff_places
        return plan.places.find(
            kinds, plan.visible, staff=staff, text=text, level=level, category=category
        )

    def _page(self, numbers: Ints, first: int | None, after: str | None) -> Connection[Any]:
        id_of = self._plan.places.id_of
        return Connection.made_from(numbers.tolist(), self._place, id_of, first, after)

    def _place(self, number: int) -> Partition | PointOfInterest | Door:
        kind, index = self._plan.places.kind_and_index(number)
        return _TYPES[kind](plan=self._plan, index=index)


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
