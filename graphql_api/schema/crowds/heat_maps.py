"""The populations of a whole venue or level, as parallel lists."""

from datetime import datetime
from typing import Self

import numpy as np
import strawberry

from crowdmodel import crowd as model
from crowdmodel.arrays import Floats, Ints
from crowdmodel.instants import to_datetime
from graphql_api.execution.columns import column, enum_column
from graphql_api.live.view import View
from graphql_api.schema.arguments import AsOf, At, Info, Links, OnLevel, VenueId
from graphql_api.schema.crowds.populations import PAST_HORIZON, Population, populations_of
from graphql_api.schema.describing import resolved, stored
from graphql_api.schema.enums import Basis
from graphql_api.schema.scalars import time_if_any

_DECIMALS = 4
_BASIS_NAMES = np.empty(max(basis.value for basis in model.Basis) + 1, dtype=object)
_BASIS_NAMES[[basis.value for basis in model.Basis]] = [basis.name for basis in model.Basis]


@strawberry.type(description="Many populations in compact form: item i of each list is one's.")
class HeatMap:
    view: strawberry.Private[View]
    partitions: strawberry.Private[Ints]
    people: strawberry.Private[Floats]

    time: datetime = stored("When.")
    data_time: datetime | None = stored("The time of the newest report used, if there is one.")
    past_horizon: bool = stored(PAST_HORIZON)
    plan_version: strawberry.ID = stored("As on `Venue`. When it changes, fetch the plan again.")

    @classmethod
    def of(cls, view: View, level: float | None, *, links: bool) -> Self:
        partitions = view.plan.partitions_on(level, links=links)
        return cls(
            view=view,
            partitions=partitions,
            people=view.crowd.populations(view.at, partitions),
            time=to_datetime(view.at),
            data_time=time_if_any(view.crowd.data_time),
            past_horizon=view.past_horizon,
            plan_version=strawberry.ID(view.plan.version),
        )

    def shows_the_same(self, other: Self) -> bool:
        return (
            self.view.crowd is other.view.crowd
            and self.past_horizon == other.past_horizon
            and np.array_equal(self.people, other.people)
            and np.array_equal(self.view.stale, other.view.stale)
            and np.array_equal(self.view.closed, other.view.closed)
        )

    @resolved
    def partition_ids(self) -> list[strawberry.ID]:
        """The partitions. They and their order change only with `planVersion`."""
        return column(self.view.plan.partition_ids[self.partitions])

    @resolved
    def counts(self) -> list[float]:
        """People, to four decimals."""
        return column(self.people.round(_DECIMALS))

    @resolved
    def densities(self) -> list[float]:
        """People per square metre, to four decimals."""
        return self._per(self.view.plan.venue.areas)

    @resolved
    def loads(self) -> list[float]:
        """People as a share of capacity, to four decimals: 1 is full."""
        return self._per(self.view.plan.venue.capacities)

    @resolved
    def bases(self) -> list[Basis]:
        """Where each count comes from."""
        return enum_column(Basis, _BASIS_NAMES[self.view.crowd_then.bases[self.partitions]])

    @resolved
    def estimated(self) -> list[bool]:
        """Whether each count is only an estimate, as on `Population`."""
        return column(self.view.crowd_then.estimated[self.partitions])

    @resolved
    def stale(self) -> list[bool]:
        """Whether each count rests on a counter that has gone silent."""
        return column(self.view.stale[self.partitions])

    @resolved
    def closed(self) -> list[bool]:
        """Whether each partition is shut, by a closure or by its opening hours."""
        return column(self.view.closed[self.partitions])

    @resolved
    def populations(self) -> list[Population]:
        """The same as objects, which are handier and much slower."""
        return populations_of(self.view, self.partitions, self.people)

    def _per(self, amounts: Floats) -> list[float]:
        return column((self.people / amounts[self.partitions]).round(_DECIMALS))


@strawberry.type
class HeatMapQueries:
    @resolved
    def heat_map(
        self,
        info: Info,
        venue: VenueId,
        at: At = None,
        as_of: AsOf = None,
        level: OnLevel = None,
        links: Links = False,
    ) -> HeatMap:
        """The people in each partition, in compact form."""
        return HeatMap.of(
            info.context.view(venue, info.context.instant(at), as_of), level, links=links
        )
