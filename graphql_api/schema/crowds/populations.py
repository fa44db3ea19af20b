"""How many people are in each partition at one time."""

from datetime import datetime
from typing import Annotated

import numpy as np
import strawberry

from crowdmodel import crowd as model
from crowdmodel.arrays import Floats, Ints
from crowdmodel.instants import to_datetime
from crowdmodel.level_of_service import level_of_service
from graphql_api.live.view import View
from graphql_api.schema.arguments import AsOf, At, ByEstimator, Info, OnLevel, VenueId
from graphql_api.schema.crowds.intervals import USUAL_COVERAGE, Coverage, Interval, check_coverage
from graphql_api.schema.describing import about, resolved, stored
from graphql_api.schema.enums import Basis, CrowdMeasure, Estimator, LevelOfService
from graphql_api.schema.paging import page_size
from graphql_api.schema.scalars import time_if_any
from graphql_api.schema.venues.places import Door, Partition

COUNT = "People. It may be fractional."
DENSITY = "People per square metre."
LOAD = "People as a share of capacity: 1 is full."
STALE = "Whether it rests on a counter that has gone silent."
PAST_HORIZON = "Whether the time is beyond the forecast, whose last populations are then held."

_Partitions = Annotated[
    list[strawberry.ID] | None, about("Only these, in this order. Default: all.")
]


@strawberry.type(description="The people in one partition at one time.")
class Population:
    view: strawberry.Private[View]

    partition: Partition = stored("Where.")
    time: datetime = stored("When.")
    count: float = stored(COUNT)
    density: float = stored(DENSITY)
    load: float = stored(LOAD)

    @resolved
    def count_interval(self, coverage: Coverage = USUAL_COVERAGE) -> Interval:
        """The range in which the true count is expected."""
        check_coverage(coverage)
        low, high = (ends[self.partition.index] for ends in self.view.count_interval(coverage))
        # An approximate estimator's count may lie outside the range around the exact one.
        return Interval(low=min(low, self.count), high=max(high, self.count))

    @resolved
    def level_of_service(self) -> LevelOfService:
        """The density as a grade."""
        return LevelOfService[level_of_service(self.density).name]

    @resolved
    def basis(self) -> Basis:
        """Where the count comes from."""
        return Basis[self.view.crowd_then.basis(self.partition.index).name]

    @resolved
    def estimated(self) -> bool:
        """Whether the counters cannot tell the count, so that it is only an estimate."""
        return bool(self.view.crowd_then.estimated[self.partition.index])

    @resolved
    def uncounted_outer_doors(self) -> list[Door]:
        """The doors to the outside by which its people can come and go without being counted."""
        doors = self.view.uncounted_outer_doors(self.partition.index)
        return [Door(plan=self.view.plan, index=door) for door in doors]

    @resolved
    def stale(self) -> bool:
        """Whether the count rests on a counter that has gone silent."""
        return bool(self.view.stale[self.partition.index])

    @resolved
    def data_time(self) -> datetime | None:
        """The time of the newest report used. Null where the venue has none."""
        return time_if_any(self.view.crowd.data_time)

    @resolved
    def past_horizon(self) -> bool:
        """Whether the time is beyond the forecast, whose last populations are then held."""
        return self.view.past_horizon


def populations_of(view: View, partitions: Ints, counts: Floats) -> list[Population]:
    venue, time = view.plan.venue, to_datetime(view.at)
    return [
        Population(
            view=view,
            partition=Partition(plan=view.plan, index=index),
            time=time,
            count=count,
            density=count / venue.areas[index],
            load=count / venue.capacities[index],
        )
        for index, count in zip(partitions.tolist(), counts.tolist(), strict=True)
    ]


@strawberry.type
class PopulationQueries:
    @resolved
    def populations(
        self,
        info: Info,
        venue: VenueId,
        at: At = None,
        as_of: AsOf = None,
        level: OnLevel = None,
        partitions: _Partitions = None,
        estimator: ByEstimator = Estimator.GLOBAL,
    ) -> list[Population]:
        """The people in each partition. For a whole venue, `heatMap` is much quicker."""
        view = info.context.view(venue, info.context.instant(at), as_of)
        chosen = view.plan.partitions_on(level)
        if partitions is not None:
            named = np.array([*map(view.plan.visible.partition_index, partitions)], dtype=np.int64)
            chosen = named[np.isin(named, chosen)]
        counts = view.crowd.populations(view.at, chosen, model.Estimator[estimator.name])
        return populations_of(view, chosen, counts)

    @resolved
    def most_crowded(
        self,
        info: Info,
        venue: VenueId,
        first: Annotated[int, about("How many partitions.")] = 10,
        by: Annotated[CrowdMeasure, about("What to rank by.")] = CrowdMeasure.DENSITY,
        at: At = None,
        as_of: AsOf = None,
        level: OnLevel = None,
    ) -> list[Population]:
        """The most crowded partitions, the worst first."""
        view = info.context.view(venue, info.context.instant(at), as_of)
        chosen, stated = view.plan.partitions_on(level), view.plan.venue
        counts = view.crowd.populations(view.at, chosen)
        per = {CrowdMeasure.DENSITY: stated.areas, CrowdMeasure.LOAD: stated.capacities}.get(by)
        measure = counts if per is None else counts / per[chosen]
        worst = np.argsort(-measure, kind="stable")[: page_size(first)]
        return populations_of(view, chosen[worst], counts[worst])
